* Problem:    integer
* Class:      MIP
* Rows:       2
* Columns:    5 (5 integer, 5 binary)
* Non-zeros:  10
* Format:     Fixed MPS
*
NAME          integer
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
 UP BND1      a                    1
 UP BND1      b                    1
 UP BND1      c                    1
 UP BND1      d                    1
 UP BND1      e                    1
ENDATA
