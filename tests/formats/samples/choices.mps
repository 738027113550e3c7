* The problem of choices.lp
NAME
OBJSENSE
    MAX
ROWS
 N  gain
 G  hot
 L  total
 G  cold
COLUMNS
    a         gain      2              hot       -1
    a         total     1              cold      1
    b         gain      1              total     1
    c         gain      3              total     1
    d         gain      0.5            cold      1
    heat      gain      -1             hot       1
    lots      gain      0.5            total     1
    on        gain      1
RHS
    rhs       hot       1.5            total     12.5
    rhs       cold      -1
RANGES
    range     cold      1.5
BOUNDS
 UP bound     a         4
 UP bound     b         3
 UP bound     c         4
 LO bound     d         -2
 UP bound     d         2
 LO bound     heat      2
 SC bound     heat      6
 LO bound     lots      3
 SI bound     lots      8
 BV bound     on
SOS
 S2 curve
    a         1
    c         3.5
    b         2
 S1 pick
    c         1
    d         2
INDICATORS
 IF hot       on        1
 IF cold      on        0
ENDATA
