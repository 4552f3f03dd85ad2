\* Problem: range *\

Maximize
 gain: + 31 a + 17 b + 44 c + 9 d + 26 e

Subject To
 room: + 12 a + 7 b + 20 c + 5 d + 11 e - ~r_2 = 0

Bounds
 0 <= ~r_2 <= 30
 0 <= a <= 1
 0 <= b <= 1
 0 <= c <= 1
 0 <= d <= 1
 0 <= e <= 1

Generals
 a
 b
 c
 d
 e

End
