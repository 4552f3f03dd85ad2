* Problem:    idle
* Class:      MIP
* Rows:       3
* Columns:    5 (5 integer, 5 binary)
* Non-zeros:  15
* Format:     Free MPS
*
NAME idle
ROWS
 N gain
 L room
 L every
COLUMNS
 M0000001 'MARKER' 'INTORG'
 a gain 31 room 12
 a every 1
 b gain 17 room 7
 b every 1
 c gain 44 room 20
 c every 1
 d gain 9 room 5
 d every 1
 e gain 26 room 11
 e every 1
 M0000002 'MARKER' 'INTEND'
RHS
 RHS1 room 30 every 5
BOUNDS
 UP BND1 a 1
 UP BND1 b 1
 UP BND1 c 1
 UP BND1 d 1
 UP BND1 e 1
ENDATA
