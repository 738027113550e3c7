# MathOptInterface's own tests. None is excluded, but they skip what a solver does not support.

# The solver has no simplex basis to report.
const MISSING_ATTRIBUTES = Any[MOI.ConstraintBasisStatus, MOI.VariableBasisStatus]

# Values are compared to within the default gap.
const CONFIGURATION = MOI.Test.Config(atol = 1e-4, rtol = 1e-4, exclude = MISSING_ATTRIBUTES)

MOI.Test.runtests(new_model(), CONFIGURATION)
