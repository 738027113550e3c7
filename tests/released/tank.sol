# Objective value = 10.348469228349535
"tank\u{20}width" 2.4494897427831783
count 2.0
