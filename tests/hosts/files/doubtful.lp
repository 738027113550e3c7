\ Gives two warnings, at lines 3 and 7. The second names n%d.
Minimize
 [ x ^ 2 ] + n%d
Bounds
 n%d <= 5
Integers
 n%d
End
