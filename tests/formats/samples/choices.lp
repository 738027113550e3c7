\ Every kind of either-or constraint. The optimum is 17.5, at (0, 3, 4, 0, 0, 5, 0).
Maximize
 gain: 2 a + b + 3 c + 0.5 d - heat + 0.5 lots + on
Subject To
 hot: on = 1 -> heat - a >= 1.5
 total: a + b + c + lots <= 12.5
 cold: on = 0 -> -1 <= a + d <= 0.5
Bounds
 a <= 4
 b <= 3
 c <= 4
 -2 <= d <= 2
 2 <= heat <= 6
 3 <= lots <= 8
Generals
 lots
Binaries
 on
Semi-Continuous
 heat lots
SOS
 curve: S2:: a:1 c:3.5 b:2
 pick: S1:: c:1 d:2
End
