\ A dense problem in a cube, which the dual alone does not close.
minimize
 x1 + [
  + 4 x1 * x2 + 12 x1 * x3 + 10 x1 * x4 - 8 x1 * x5 + 6 x1 * x6 - 14 x1 * x7 - 18 x1 * x8
  - 18 x2 * x3 - 2 x2 * x4 + 12 x2 * x5 - 12 x2 * x6 - 14 x2 * x7 + 18 x2 * x8
  + 8 x3 * x4 + 2 x3 * x5 + 12 x3 * x6 + 6 x3 * x7 - 18 x3 * x8
  + 16 x4 * x5 - 18 x4 * x6 - 12 x4 * x7 - 16 x4 * x8
  + 14 x5 * x6 - 18 x5 * x7 + 16 x5 * x8
  - 16 x6 * x7 - 16 x6 * x8
  - 12 x7 * x8 ] / 2
bounds
 -1 <= x1 <= 1
 -1 <= x2 <= 1
 -1 <= x3 <= 1
 -1 <= x4 <= 1
 -1 <= x5 <= 1
 -1 <= x6 <= 1
 -1 <= x7 <= 1
 -1 <= x8 <= 1
end
