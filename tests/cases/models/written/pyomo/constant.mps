* Source:     Pyomo MPS Writer
* Format:     Free MPS
*
NAME unknown
OBJSENSE
 MAX
ROWS
 N  gain
 L  c_u_room_
 E  c_e_ONE_VAR_CONSTANT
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
     ONE_VAR_CONSTANT gain 100
     ONE_VAR_CONSTANT c_e_ONE_VAR_CONSTANT 1
RHS
     RHS c_u_room_ 30
     RHS c_e_ONE_VAR_CONSTANT 1
BOUNDS
 LI BOUND x(a) 0
 UI BOUND x(a) 1
 LI BOUND x(b) 0
 UI BOUND x(b) 1
 LI BOUND x(c) 0
 UI BOUND x(c) 1
 LI BOUND x(d) 0
 UI BOUND x(d) 1
 LI BOUND x(e) 0
 UI BOUND x(e) 1
ENDATA
