\* Source Pyomo model name=unknown *\

max 
gain:
+31 x(a)
+17 x(b)
+44 x(c)
+9 x(d)
+26 x(e)

s.t.

r_l_room_:
+12 x(a)
+7 x(b)
+20 x(c)
+5 x(d)
+11 x(e)
>= 0

r_u_room_:
+12 x(a)
+7 x(b)
+20 x(c)
+5 x(d)
+11 x(e)
<= 30

bounds
   0 <= x(a) <= 1
   0 <= x(b) <= 1
   0 <= x(c) <= 1
   0 <= x(d) <= 1
   0 <= x(e) <= 1
general
  x(a)
  x(b)
  x(c)
  x(d)
  x(e)
end
