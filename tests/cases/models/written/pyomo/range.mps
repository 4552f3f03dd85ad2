* Source:     Pyomo MPS Writer
* Format:     Free MPS
*
NAME unknown
OBJSENSE
 MAX
ROWS
 N  gain
 G  r_l_room_
 L  r_u_room_
COLUMNS
     x(a) gain 31
     x(a) r_l_room_ 12
     x(a) r_u_room_ 12
     x(b) gain 17
     x(b) r_l_room_ 7
     x(b) r_u_room_ 7
     x(c) gain 44
     x(c) r_l_room_ 20
     x(c) r_u_room_ 20
     x(d) gain 9
     x(d) r_l_room_ 5
     x(d) r_u_room_ 5
     x(e) gain 26
     x(e) r_l_room_ 11
     x(e) r_u_room_ 11
RHS
     RHS r_l_room_ 0
     RHS r_u_room_ 30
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
