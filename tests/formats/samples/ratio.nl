g3 1 1 0	# minimise x^2 y / z subject to x + y + z = 5
 3 1 1 0 1	# variables, constraints, objectives, ranges, equalities
 0 1	# nonlinear constraints and objectives
 0 0	# network constraints
 0 3 0	# variables that are nonlinear in constraints, objectives, both
 0 0 0 1	# network variables, functions, arithmetic, flags
 0 0 0 0 0	# binary, integer, and nonlinear integer variables
 3 3	# linear terms in constraints and objectives
 5 1	# the longest names
 0 0 0 0 1	# defined variables
C0	#total
n0
V3 0 2	#x squared
o5
v0
n2
O0 0	#ratio
o3
o2
v3
v1
v2
r
4 5
b
0 1 2
0 1 2
0 1 2
k2
1
2
J0 3
0 1
1 1
2 1
G0 3
0 0
1 0
2 0
