\ Integers near a valley, with a sign s that a row confines to two values.
minimize
 - 7.3 x + 3.1 y + s + [ 4 x ^2 - 6 x * y + 4 y ^2 + 2 s * x ] / 2
subject to
 sign: [ s ^2 ] = 1
 load: 3 x + 5 y <= 11
bounds
 -9 <= x <= 9
 -9 <= y <= 9
 s free
general
 x y
end
