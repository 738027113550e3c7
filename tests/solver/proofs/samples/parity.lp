\ No integers lie on this thin strip.
minimize
 x
subject to
 low: 7 x - 7 y + 3 z >= 1
 high: 7 x - 7 y + 3 z <= 2
 few: z + [ x * y ] <= 40
bounds
 x <= 6
 y <= 6
 z <= 1
general
 x y z
end
