\* Problem: idle *\

Maximize
 gain: + 31 a + 17 b + 44 c + 9 d + 26 e

Subject To
 room: + 12 a + 7 b + 20 c + 5 d + 11 e <= 30
 every: + a + b + c + d + e <= 5

Bounds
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
