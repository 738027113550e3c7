* One problem in three formats
NAME
OBJSENSE
    MAX
ROWS
 N  profit
 L  supply
 G  band
 E  disc
COLUMNS
    make      profit    3              supply    1
    make      band      1
    buy       profit    -1.5e+00       supply    2
    buy       band      -1
    MARKER    'MARKER'                 'INTORG'
    open      supply    2.5e-01
    lots      disc      1
    MARKER    'MARKER'                 'INTEND'
RHS
    rhs       profit    -7             supply    10
    rhs       band      -1             disc      2
RANGES
    range     band      5
BOUNDS
 LO bound     make      -2
 UP bound     make      5
 FR bound     buy
 UP bound     lots      8
QUADOBJ
    make      make      4
    make      buy       -3
QCMATRIX      disc
    make      make      1
    buy       lots      1.5
    lots      buy       1.5
ENDATA
