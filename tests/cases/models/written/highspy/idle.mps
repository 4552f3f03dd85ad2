NAME        
OBJSENSE
  MAX
ROWS
 N  Obj     
 L  r0      
 L  r1      
COLUMNS
    MARK0000  'MARKER'                 'INTORG'
    a         Obj       31
    a         r0        12
    a         r1        1
    b         Obj       17
    b         r0        7
    b         r1        1
    c         Obj       44
    c         r0        20
    c         r1        1
    d         Obj       9
    d         r0        5
    d         r1        1
    e         Obj       26
    e         r0        11
    e         r1        1
    MARK0001  'MARKER'                 'INTEND'
RHS
    RHS_V     r0        30
    RHS_V     r1        5
BOUNDS
 BV BOUND     a       
 BV BOUND     b       
 BV BOUND     c       
 BV BOUND     d       
 BV BOUND     e       
ENDATA
