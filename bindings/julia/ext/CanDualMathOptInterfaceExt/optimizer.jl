# The optimizer and what it takes. It receives a whole model at once, so MathOptInterface keeps a
# cache in front of it for changes.

const Affine = MOI.ScalarAffineFunction{Float64}
const Quadratic = MOI.ScalarQuadraticFunction{Float64}
const Nonlinear = MOI.ScalarNonlinearFunction
const RowFunction = Union{Affine,Quadratic,Nonlinear}
const ConeFunction = Union{MOI.VectorOfVariables,MOI.VectorAffineFunction{Float64}}
const Limits = Union{
    MOI.LessThan{Float64},MOI.GreaterThan{Float64},MOI.EqualTo{Float64},MOI.Interval{Float64},
}
const Cone = Union{MOI.SecondOrderCone,MOI.RotatedSecondOrderCone}

# A model in candual's numbering. A constraint's index is that of its row, or of its variable.
mutable struct Instance
    problem::CanDual.Problem
    sense::MOI.OptimizationSense
    objective::RowFunction
    rows::Vector{RowFunction}
    # For the row of each cone ‖u‖ ≤ t, the entries of u.
    cones::Dict{Int,Vector{Affine}}
    starts::Dict{Int,Float64}
end

Instance(n::Int) =
    Instance(CanDual.Problem(n), MOI.FEASIBILITY_SENSE, zero(Affine), [], Dict(), Dict())

mutable struct Optimizer <: MOI.AbstractOptimizer
    instance::Union{Nothing,Instance}
    result::Union{Nothing,CanDual.Result}
    dual_status::MOI.ResultStatusCode
    options::Dict{Symbol,Any}
    silent::Bool
end

CanDual.Optimizer() = Optimizer(nothing, nothing, MOI.NO_SOLUTION, Dict(), false)

Base.summary(io::IO, ::Optimizer) = print(io, "CanDual.Optimizer")

MOI.get(::Optimizer, ::MOI.SolverName) = "candual"
MOI.get(::Optimizer, ::MOI.SolverVersion) = string(CanDual.version())

MOI.get(model::Optimizer, ::MOI.RawSolver) = MOI.is_empty(model) ? nothing : model.instance.problem
MOI.Utilities.map_indices(::F, problem::CanDual.Problem) where {F<:Function} = problem

MOI.is_empty(model::Optimizer) = model.instance === nothing

function MOI.empty!(model::Optimizer)
    model.instance = model.result = nothing
    return nothing
end

MOI.supports(::Optimizer, ::MOI.ObjectiveSense) = true
MOI.supports(::Optimizer, ::MOI.ObjectiveFunction{<:Union{MOI.VariableIndex,RowFunction}}) = true

MOI.supports(
    ::Optimizer, ::Union{MOI.VariableName,MOI.VariablePrimalStart}, ::Type{MOI.VariableIndex},
) = true

MOI.supports_constraint(
    ::Optimizer, ::Type{MOI.VariableIndex}, ::Type{<:Union{Limits,MOI.Integer,MOI.ZeroOne}},
) = true
MOI.supports_constraint(::Optimizer, ::Type{<:RowFunction}, ::Type{<:Limits}) = true
MOI.supports_constraint(::Optimizer, ::Type{<:ConeFunction}, ::Type{<:Cone}) = true

function MOI.optimize!(model::Optimizer)
    model.result = nothing
    if model.instance === nothing
        model.instance = Instance(0)
    end
    instance = model.instance
    CanDual.set_start!(instance.problem, start_point(instance))
    result = CanDual.solve(instance.problem; solve_keywords(model)...)
    model.dual_status = dual_status(instance, result)
    model.result = result
    return nothing
end

# The library takes a whole point, so a variable without a start gets its value nearest to zero.
function start_point(instance::Instance)
    isempty(instance.starts) && return nothing
    lower, upper = CanDual.bounds(instance.problem)
    return [get(instance.starts, j, clamp(0.0, lower[j], upper[j])) for j in eachindex(lower)]
end
