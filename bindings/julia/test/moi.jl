# The tests of `CanDual.Optimizer`. They need MathOptInterface on the load path, and JuMP for the
# manual's example. Arguments choose among the topics.

if Base.find_package("MathOptInterface") === nothing
    println("NOT RUN: the MathOptInterface tests, because MathOptInterface is not installed.")
    exit()
end

using CanDual
using MathOptInterface: MathOptInterface
using SparseArrays
using Test

const MOI = MathOptInterface
const CHECKOUT = normpath(@__DIR__, "..", "..", "..")

if VERSION < v"1.9"
    include("../ext/CanDualMathOptInterfaceExt/CanDualMathOptInterfaceExt.jl")
end

# The layers that JuMP puts in front of a solver.
function new_model(options::Pair{String}...)
    cache = MOI.Utilities.UniversalFallback(MOI.Utilities.Model{Float64}())
    bridged = MOI.instantiate(CanDual.Optimizer; with_bridge_type = Float64)
    model = MOI.Utilities.CachingOptimizer(cache, bridged)
    MOI.set(model, MOI.Silent(), true)
    for (name, value) in options
        MOI.set(model, MOI.RawOptimizerAttribute(name), value)
    end
    return model
end

term(head::Symbol, arguments...) = MOI.ScalarNonlinearFunction(head, Any[arguments...])

add_box(model::MOI.ModelLike, n::Int, lower::Real, upper::Real) =
    [first(MOI.add_constrained_variable(model, MOI.Interval{Float64}(lower, upper))) for _ in 1:n]

# Solves with this objective, and returns the status.
function optimize(model::MOI.ModelLike, f::MOI.AbstractScalarFunction, sense = MOI.MIN_SENSE)
    MOI.set(model, MOI.ObjectiveSense(), sense)
    MOI.set(model, MOI.ObjectiveFunction{typeof(f)}(), f)
    MOI.optimize!(model)
    return MOI.get(model, MOI.TerminationStatus())
end

value(model::MOI.ModelLike) = MOI.get(model, MOI.ObjectiveValue())
point(model::MOI.ModelLike, x, result::Int = 1) = MOI.get(model, MOI.VariablePrimal(result), x)

const TOPICS = isempty(ARGS) ? ["models", "endings", "duals", "jump", "suite"] : ARGS

@testset "CanDual.Optimizer" begin
    @testset "$topic" for topic in TOPICS
        include(joinpath("moi", "$topic.jl"))
    end
end
