\ Never edited. The optimum is -2 at (1, 0), with sigma = (1.5, 0, 0), G = diag(1, 5), F = (1, 0).
Minimize
 obj: - u + [ -2 u ^2 + 2 v ^2 ] / 2
Subject To
 disc: [ u ^2 + v ^2 ] <= 1
Bounds
 -2 <= u <= 2
 -2 <= v <= 2
End
