\ The maximum cut of a complete graph.
maximize
 6 x1 + 6 x2 + 6 x3 + 6 x4 + 6 x5 + 6 x6 + 6 x7
 + [ - 4 x1 * x2 - 4 x1 * x3 - 4 x1 * x4 - 4 x1 * x5 - 4 x1 * x6 - 4 x1 * x7
   - 4 x2 * x3 - 4 x2 * x4 - 4 x2 * x5 - 4 x2 * x6 - 4 x2 * x7
   - 4 x3 * x4 - 4 x3 * x5 - 4 x3 * x6 - 4 x3 * x7
   - 4 x4 * x5 - 4 x4 * x6 - 4 x4 * x7
   - 4 x5 * x6 - 4 x5 * x7
   - 4 x6 * x7 ] / 2
bounds
 x1 <= 1
 x2 <= 1
 x3 <= 1
 x4 <= 1
 x5 <= 1
 x6 <= 1
 x7 <= 1
end
