"""Schemes that the paper cites: Kellerer and Pferschy's, the PTAS and the bicriteria FPTAS.

They may import the model and `paper`, and none of the fast machinery.
"""
