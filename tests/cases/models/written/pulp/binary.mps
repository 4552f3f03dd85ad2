*SENSE:Maximize
NAME          k
ROWS
 N  OBJ
 L  _C1
COLUMNS
    MARK      'MARKER'                 'INTORG'
    a         _C1        1.200000000000e+01
    a         OBJ        3.100000000000e+01
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    b         _C1        7.000000000000e+00
    b         OBJ        1.700000000000e+01
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    c         _C1        2.000000000000e+01
    c         OBJ        4.400000000000e+01
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    d         _C1        5.000000000000e+00
    d         OBJ        9.000000000000e+00
    MARK      'MARKER'                 'INTEND'
    MARK      'MARKER'                 'INTORG'
    e         _C1        1.100000000000e+01
    e         OBJ        2.600000000000e+01
    MARK      'MARKER'                 'INTEND'
RHS
    RHS       _C1        3.000000000000e+01
BOUNDS
 BV BND       a       
 BV BND       b       
 BV BND       c       
 BV BND       d       
 BV BND       e       
ENDATA
