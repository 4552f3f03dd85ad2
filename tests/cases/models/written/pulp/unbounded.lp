\* k *\
Maximize
OBJ: 31 a + 17 b + 44 c + 9 d + 26 e
Subject To
_C1: 12 a + 7 b + 20 c + 5 d + 11 e <= 30
Bounds
 0 <= a
 0 <= b
 0 <= c
 0 <= d
 0 <= e
Generals
a
b
c
d
e
End
