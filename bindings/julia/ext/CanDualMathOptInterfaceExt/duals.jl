# Duals. The library fits λ and μ to ±∇f + Σλₖ∇gₖ + μ = 0, with minus when maximising, and they
# are positive at an upper limit. MathOptInterface's duals are −λ and −μ in either sense.

# What the fit may leave over, relative to ∇f or 1: as much as the default gap leaves of f.
const STATIONARITY_TOLERANCE = 1e-4

# A fit always exists, but multipliers need not: at a cone's apex, say, or after an early stop.
function dual_status(instance::Instance, result::CanDual.Result)
    if result.multipliers === nothing || result.ray !== nothing || has_integers(instance)
        return MOI.NO_SOLUTION
    end
    x, multipliers = result.x, result.multipliers
    residual = zero(x)
    add_gradient!(residual, instance.objective, x, instance.sense == MOI.MAX_SENSE ? -1.0 : 1.0)
    scale = max(1.0, norm(residual, Inf))
    for (row, λ) in zip(instance.rows, multipliers)
        iszero(λ) || add_gradient!(residual, row, x, λ)
    end
    residual += multipliers[(length(instance.rows) + 1):end]
    is_stationary = norm(residual, Inf) / scale <= STATIONARITY_TOLERANCE
    return is_stationary ? MOI.FEASIBLE_POINT : MOI.UNKNOWN_RESULT_STATUS
end

has_integers(instance::Instance) = !isempty(CanDual.integers(instance.problem))

function MOI.get(model::Optimizer, attribute::MOI.DualStatus)
    model.result !== nothing && attribute.result_index == 1 || return MOI.NO_SOLUTION
    return model.dual_status
end

function MOI.get(model::Optimizer, attribute::MOI.DualObjectiveValue)
    MOI.check_result_index_bounds(model, attribute)
    return MOI.get(model, MOI.ObjectiveBound())
end

function MOI.get(model::Optimizer, attribute::MOI.ConstraintDual, index::MOI.ConstraintIndex)
    MOI.check_result_index_bounds(model, attribute)
    if MOI.get(model, MOI.DualStatus(attribute.result_index)) == MOI.NO_SOLUTION
        throw(MOI.GetAttributeNotAllowed(attribute, "This result has no duals."))
    end
    return dual(model.instance, model.result, index)
end

dual(::Instance, result::CanDual.Result, index::MOI.ConstraintIndex{<:RowFunction}) =
    0.0 - result.multipliers[index.value]

# A variable's two bounds share one multiplier, whose sign says which of them it belongs to.
function dual(
    instance::Instance, result::CanDual.Result, index::MOI.ConstraintIndex{MOI.VariableIndex,S},
) where {S}
    both = 0.0 - result.multipliers[length(instance.rows) + index.value]
    return S <: MOI.LessThan ? min(both, 0.0) : S <: MOI.GreaterThan ? max(both, 0.0) : both
end

# From the row ‖u‖ − t ≤ 0 comes λ·(1, −u/‖u‖).
function dual(
    instance::Instance, result::CanDual.Result, index::MOI.ConstraintIndex{<:ConeFunction,S},
) where {S}
    u = Float64[leaf_value(entry, result.x) for entry in instance.cones[index.value]]
    y = result.multipliers[index.value] * [1.0; iszero(u) ? u : -u / norm(u)]
    return S == MOI.SecondOrderCone ? y : [y[1] + y[2]; (y[1] - y[2]) / 2; y[3:end]]
end
