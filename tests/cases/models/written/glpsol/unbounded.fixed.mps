* Problem:    unbounded
* Class:      MIP
* Rows:       2
* Columns:    5 (5 integer, 0 binary)
* Non-zeros:  10
* Format:     Fixed MPS
*
NAME          unbounde
ROWS
 N  gain
 L  room
COLUMNS
    M0000001  'MARKER'                 'INTORG'
    a         gain                31   room                12
    b         gain                17   room                 7
    c         gain                44   room                20
    d         gain                 9   room                 5
    e         gain                26   room                11
    M0000002  'MARKER'                 'INTEND'
RHS
    RHS1      room                30
BOUNDS
 PL BND1      a       
 PL BND1      b       
 PL BND1      c       
 PL BND1      d       
 PL BND1      e       
ENDATA
