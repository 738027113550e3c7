# From a model of MathOptInterface to a `CanDual.Problem`.

function MOI.copy_to(model::Optimizer, source::MOI.ModelLike)
    MOI.empty!(model)
    check_support(model, source)
    variables = MOI.get(source, MOI.ListOfVariableIndices())
    instance, indices = Instance(length(variables)), MOI.Utilities.IndexMap()
    for (j, variable) in enumerate(variables)
        indices[variable] = MOI.VariableIndex(j)
    end
    copy_names_and_starts(instance, source, variables)
    copy_objective(instance, source, indices)
    for (F, S) in MOI.get(source, MOI.ListOfConstraintTypesPresent())
        copy_constraints(instance, source, indices, F, S)
    end
    model.instance = instance
    return indices
end

# Attributes that can be left out without changing the problem.
const Hint = Union{MOI.Name,MOI.ConstraintName,MOI.ConstraintPrimalStart,MOI.ConstraintDualStart}

function check_support(model::Optimizer, source::MOI.ModelLike)
    check(attributes, index_type...) = for attribute in attributes
        attribute isa Hint || MOI.supports(model, attribute, index_type...) ||
            throw(MOI.UnsupportedAttribute(attribute))
    end
    check(MOI.get(source, MOI.ListOfModelAttributesSet()))
    check(MOI.get(source, MOI.ListOfVariableAttributesSet()), MOI.VariableIndex)
    for (F, S) in MOI.get(source, MOI.ListOfConstraintTypesPresent())
        MOI.supports_constraint(model, F, S) || throw(MOI.UnsupportedConstraint{F,S}())
        check(MOI.get(source, MOI.ListOfConstraintAttributesSet{F,S}()), MOI.ConstraintIndex{F,S})
    end
end

function copy_names_and_starts(instance::Instance, source::MOI.ModelLike, variables::Vector)
    present = MOI.get(source, MOI.ListOfVariableAttributesSet())
    if MOI.VariableName() in present
        names = MOI.get(source, MOI.VariableName(), variables)
        CanDual.set_variable_names!(instance.problem, names)
    end
    MOI.VariablePrimalStart() in present || return nothing
    for (j, variable) in enumerate(variables)
        start = MOI.get(source, MOI.VariablePrimalStart(), variable)
        start === nothing || (instance.starts[j] = start)
    end
end

function copy_objective(instance::Instance, source::MOI.ModelLike, indices::MOI.IndexMap)
    instance.sense = MOI.get(source, MOI.ObjectiveSense())
    instance.sense == MOI.FEASIBILITY_SENSE && return nothing
    F = MOI.get(source, MOI.ObjectiveFunctionType())
    f = MOI.Utilities.map_indices(indices, MOI.get(source, MOI.ObjectiveFunction{F}()))
    instance.objective = f isa MOI.VariableIndex ? convert(Affine, f) : f
    Q, c, constant = coefficients(instance.objective)
    sense = instance.sense == MOI.MAX_SENSE ? :max : :min
    CanDual.set_objective!(instance.problem, Q, c; constant = constant, sense = sense)
    f isa Nonlinear && set_formula(f, instance.problem)
end

function copy_constraints(
    instance::Instance, source::MOI.ModelLike, indices::MOI.IndexMap, ::Type{F}, ::Type{S},
) where {F,S}
    for index in MOI.get(source, MOI.ListOfConstraintIndices{F,S}())
        f = MOI.Utilities.map_indices(indices, MOI.get(source, MOI.ConstraintFunction(), index))
        row = add_row(instance, f, MOI.get(source, MOI.ConstraintSet(), index))
        indices[index] = MOI.ConstraintIndex{F,S}(row)
    end
end

function copy_constraints(
    instance::Instance, source::MOI.ModelLike, indices::MOI.IndexMap, F::Type{MOI.VariableIndex},
    ::Type{S},
) where {S}
    lower, upper = CanDual.bounds(instance.problem)
    integers = Int[]
    for index in MOI.get(source, MOI.ListOfConstraintIndices{F,S}())
        j = indices[MOI.get(source, MOI.ConstraintFunction(), index)].value
        low, high = limits(MOI.get(source, MOI.ConstraintSet(), index))
        lower[j], upper[j] = admissible(instance, max(lower[j], low), min(upper[j], high))
        S <: Limits || push!(integers, j)
        indices[index] = MOI.ConstraintIndex{F,S}(j)
    end
    CanDual.set_bounds!(instance.problem, lower, upper)
    CanDual.set_integer!(instance.problem, integers)
end

limits(set::MOI.LessThan) = (-Inf, set.upper)
limits(set::MOI.GreaterThan) = (set.lower, Inf)
limits(set::MOI.EqualTo) = (set.value, set.value)
limits(set::MOI.Interval) = (set.lower, set.upper)
limits(::MOI.Integer) = (-Inf, Inf)
limits(::MOI.ZeroOne) = (0.0, 1.0)

# The library refuses an empty interval as a mistake, but here it makes the model infeasible.
# So it gives way to the row 0 ≥ 1.
function admissible(instance::Instance, lower::Float64, upper::Float64)
    lower > upper || lower == Inf || upper == -Inf || return lower, upper
    add_row(instance, zero(Affine), MOI.GreaterThan(1.0))
    return -Inf, Inf
end

function add_row(instance::Instance, f::RowFunction, set::Limits)
    Q, a, constant = coefficients(f)
    isfinite(constant) || CanDual.refuse(:value, "a constraint has the constant $constant")
    lower, upper = admissible(instance, (limits(set) .- constant)...)
    row = CanDual.add_constraint!(instance.problem, Q, a; lower = lower, upper = upper)
    f isa Nonlinear && set_formula(f, instance.problem, row)
    push!(instance.rows, f)
    return row
end

# As ‖u‖ − t ≤ 0. In squares, a tolerance of 1e-6 would let ‖u‖ be 1e-3 where t is zero.
function add_row(instance::Instance, f::ConeFunction, cone::Cone)
    entries = Affine[entry for entry in MOI.Utilities.scalarize(f)]
    if cone isa MOI.RotatedSecondOrderCone
        # 2pq = (p + q/2)² − (p − q/2)². Halving is exact, unlike the bridge's division by √2.
        p, q = entries
        entries[1:2] = [p + 0.5q, p - 0.5q]
    end
    t, u = entries[1], entries[2:end]
    squares = Nonlinear(:+, Any[Nonlinear(:^, Any[entry, 2]) for entry in u])
    excess = Nonlinear(:-, Any[Nonlinear(:sqrt, Any[squares]), t])
    row = add_row(instance, excess, MOI.LessThan(0.0))
    instance.cones[row] = u
    return row
end

# Q, c and r of ½xᵀQx + cᵀx + r. A nonlinear function is all formula.
coefficients(::Nonlinear) = (nothing, nothing, 0.0)
coefficients(f::Affine) = (nothing, linear_part(f.terms), f.constant)

function coefficients(f::Quadratic)
    rows, columns, values = Int[], Int[], Float64[]
    for term in f.quadratic_terms
        i, j = term.variable_1.value, term.variable_2.value
        # A term off the diagonal stands for both of its entries.
        for (row, column) in (i == j ? ((i, j),) : ((i, j), (j, i)))
            push!(rows, row)
            push!(columns, column)
            push!(values, term.coefficient)
        end
    end
    return (rows, columns, values), linear_part(f.affine_terms), f.constant
end

linear_part(terms::Vector{MOI.ScalarAffineTerm{Float64}}) =
    ([term.variable.value for term in terms], [term.coefficient for term in terms])

function set_formula(f::Nonlinear, problem::CanDual.Problem, row::Int...)
    try
        CanDual.set_formula!(problem, row..., formula(f))
    catch failure
        failure isa CanDual.CanDualError && failure.code == :unsupported || rethrow()
        # The operators have been checked, so what is left to refuse is an exponent.
        throw(MOI.UnsupportedNonlinearOperator(:^, failure.message))
    end
end
