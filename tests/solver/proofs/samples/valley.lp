\ A convex form, whose squares get names.
minimize
 - 7.3 x + 3.1 y - z + [ 4 x ^2 - 6 x * y + 4 y ^2 + 2 y * z + 6 z ^2 ] / 2
subject to
 load: 3 x + 5 y + 2 z <= 11
bounds
 -9 <= x <= 9
 -9 <= y <= 9
 z free
general
 x y
end
