\ The same problem as disc.mps. Its optimum is at width = sqrt(6), count = 2.
Maximize
 area: [ 2 width * count ] / 2
Subject To
 disc: [ width ^ 2 + count ^ 2 ] <= 10
Bounds
 width <= 5
 count <= 5
General
 count
End
