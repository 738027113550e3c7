"""
Finds and proves the global optimum of nonconvex quadratically constrained quadratic programs:

    minimise or maximise   ½xᵀQx + cᵀx + r
    subject to             lowerₖ ≤ ½xᵀQₖx + aₖᵀx ≤ upperₖ,   l ≤ x ≤ u,   some xⱼ integer.

Make a [`Problem`](@ref) or call [`read_problem`](@ref), add rows with [`add_constraint!`](@ref),
and call [`solve`](@ref) or [`solve_dual`](@ref). In JuMP, use [`CanDual.Optimizer`](@ref).
"""
module CanDual

using LibGit2: LibGit2
using Libdl: Libdl
using LinearAlgebra: Symmetric, UniformScaling
using SparseArrays: findnz, sparse, sparsevec

export CanDualError, Problem, read_problem, write_problem
export add_constraint!, add_constraints!, set_objective!, set_bounds!, set_integer!, set_binary!
export set_start!, set_variable_names!, set_formula!
export solve, solve_dual, check_proof, dual_value, equilibrium

include("origin.jl")
include("build.jl")
include("library.jl")
include("calls.jl")
include("arrays.jl")
include("problem.jl")
include("variables.jl")
include("query.jl")
include("formula.jl")
include("named.jl")
include("result.jl")
include("callbacks.jl")
include("solve.jl")
include("proof.jl")
include("optimizer.jl")

end
