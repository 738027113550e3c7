# `CanDual.Optimizer`, for JuMP and MathOptInterface. Julia loads this along with MathOptInterface.
module CanDualMathOptInterfaceExt

import CanDual
import MathOptInterface
using LinearAlgebra: dot, norm

const MOI = MathOptInterface

include("optimizer.jl")
include("options.jl")
include("formula.jl")
include("copy.jl")
include("results.jl")
include("gradient.jl")
include("duals.jl")

end
