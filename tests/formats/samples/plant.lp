\ One problem in three formats
Maximize
 profit: 3 make - 1.5e+00 buy + [ 4 make ^2 - 6 make * buy ] / 2 + 7
Subject To
 supply: make + 2 buy + 2.5e-01 open <= 10
 band: -1 <= make - buy <= 4
 disc: lots + [ make ^2 + 3 buy * lots ] = 2
Bounds
 -2 <= make <= 5
 buy free
 lots <= 8
Generals
 lots
Binaries
 open
End
