# How a solve ended, and its points. Nothing is called optimal or a bound unless that is proven for
# the whole space.

const ENDINGS = (
    optimal = MOI.OPTIMAL, infeasible = MOI.INFEASIBLE, unbounded = MOI.DUAL_INFEASIBLE,
    gap_open = MOI.SLOW_PROGRESS, cutoff = MOI.OTHER_LIMIT, time_limit = MOI.TIME_LIMIT,
    node_limit = MOI.NODE_LIMIT, memory_limit = MOI.MEMORY_LIMIT, interrupted = MOI.INTERRUPTED,
)

function MOI.get(model::Optimizer, ::MOI.TerminationStatus)
    result = model.result
    result === nothing && return MOI.OPTIMIZE_NOT_CALLED
    result.status == :optimal && !result.rigorous && return MOI.LOCALLY_SOLVED
    return get(ENDINGS, result.stop_reason, MOI.OTHER_ERROR)
end

function MOI.get(model::Optimizer, ::MOI.RawStatusString)
    result = model.result
    result === nothing && return "not solved"
    facts = [String(result.stop_reason)]
    if result.radius !== nothing
        push!(facts, "the bound $(result.bound) is proven only within the radius $(result.radius)")
    end
    names = something(result.needs_bounds, "")
    isempty(string(names)) || push!(facts, "these need bounds: $names")
    return join(facts, "; ")
end

function solved(model::Optimizer, attribute::MOI.AbstractModelAttribute)
    model.result === nothing || return model.result
    return throw(MOI.GetAttributeNotAllowed(attribute, "The model has not been solved."))
end

MOI.get(model::Optimizer, attribute::MOI.SolveTimeSec) = solved(model, attribute).seconds
MOI.get(model::Optimizer, attribute::MOI.NodeCount) = solved(model, attribute).nodes

# The bound that says nothing.
infinite_bound(model::Optimizer) = model.instance.sense == MOI.MAX_SENSE ? Inf : -Inf

function MOI.get(model::Optimizer, attribute::MOI.ObjectiveBound)
    result = solved(model, attribute)
    return result.rigorous ? something(result.bound, infinite_bound(model)) : infinite_bound(model)
end

function MOI.get(model::Optimizer, attribute::MOI.RelativeGap)
    result = solved(model, attribute)
    return result.rigorous ? something(result.gap, Inf) : Inf
end

# An unbounded model has two results: the ray, and then the feasible point at which it starts.
function MOI.get(model::Optimizer, ::MOI.ResultCount)
    model.result === nothing && return 0
    return count(!isnothing, (model.result.ray, model.result.x))
end

is_ray(model::Optimizer, result_index::Int) = result_index == 1 && model.result.ray !== nothing

function MOI.get(model::Optimizer, attribute::MOI.PrimalStatus)
    1 <= attribute.result_index <= MOI.get(model, MOI.ResultCount()) || return MOI.NO_SOLUTION
    is_ray(model, attribute.result_index) && return MOI.INFEASIBILITY_CERTIFICATE
    return MOI.FEASIBLE_POINT
end

function MOI.get(model::Optimizer, attribute::MOI.VariablePrimal, variable::MOI.VariableIndex)
    MOI.check_result_index_bounds(model, attribute)
    point = is_ray(model, attribute.result_index) ? model.result.ray : model.result.x
    variable.value in eachindex(point) || throw(MOI.InvalidIndex(variable))
    return point[variable.value]
end

function MOI.get(model::Optimizer, attribute::MOI.ObjectiveValue)
    MOI.check_result_index_bounds(model, attribute)
    is_ray(model, attribute.result_index) || return model.result.objective
    # Of a ray, MathOptInterface wants the objective's slope, which only an affine one has.
    model.instance.objective isa Affine || return infinite_bound(model)
    variables, slopes = linear_part(model.instance.objective.terms)
    return dot(slopes, model.result.ray[variables])
end
