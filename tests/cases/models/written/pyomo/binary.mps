* Source:     Pyomo MPS Writer
* Format:     Free MPS
*
NAME unknown
OBJSENSE
 MAX
ROWS
 N  gain
 L  c_u_room_
COLUMNS
     x(a) gain 31
     x(a) c_u_room_ 12
     x(b) gain 17
     x(b) c_u_room_ 7
     x(c) gain 44
     x(c) c_u_room_ 20
     x(d) gain 9
     x(d) c_u_room_ 5
     x(e) gain 26
     x(e) c_u_room_ 11
RHS
     RHS c_u_room_ 30
BOUNDS
 BV BOUND x(a)
 BV BOUND x(b)
 BV BOUND x(c)
 BV BOUND x(d)
 BV BOUND x(e)
ENDATA
