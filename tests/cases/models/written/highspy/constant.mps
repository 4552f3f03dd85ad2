NAME        
OBJSENSE
  MAX
ROWS
 N  Obj     
 L  r0      
COLUMNS
    MARK0000  'MARKER'                 'INTORG'
    a         Obj       31
    a         r0        12
    b         Obj       17
    b         r0        7
    c         Obj       44
    c         r0        20
    d         Obj       9
    d         r0        5
    e         Obj       26
    e         r0        11
    MARK0001  'MARKER'                 'INTEND'
RHS
    RHS_V     Obj       -100
    RHS_V     r0        30
BOUNDS
 BV BOUND     a       
 BV BOUND     b       
 BV BOUND     c       
 BV BOUND     d       
 BV BOUND     e       
ENDATA
