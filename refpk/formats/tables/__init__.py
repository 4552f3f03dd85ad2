"""Items as CSV, TSV or a workbook: their headings, numbers and summary rows."""
