* The same problem as disc.lp.
NAME disc
OBJSENSE
    MAX
ROWS
 N  area
 L  disc
COLUMNS
    width     area      0
    MARKER    'MARKER'  'INTORG'
    count     area      0
    MARKER    'MARKER'  'INTEND'
RHS
    rhs       disc      10
BOUNDS
 UP bnd       width     5
 UP bnd       count     5
QUADOBJ
    width     count     1
QCMATRIX disc
    width     width     1
    count     count     1
ENDATA
