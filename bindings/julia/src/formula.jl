# Formulas: what the objective or a constraint has beyond its quadratic part.

row_of(problem::Problem, k) = offset("the constraint", k, num_constraints(problem))

"""
    set_formula!(problem, formula)
    set_formula!(problem, k, formula)

Add a formula such as `"x1^2 * x2 / x3"` to the objective or to constraint `k`, in place of any
earlier one. `""` removes it. A formula has numbers, the variables `x1`, `x2` and so on, `+ - * / ^`,
`sqrt`, `abs`, `min` and `max`. An exponent is a whole number or a half of one.
"""
set_formula!(problem::Problem, formula::AbstractString) =
    store_formula(problem, OBJECTIVE_ROW, formula)
set_formula!(problem::Problem, k, formula::AbstractString) =
    store_formula(problem, row_of(problem, k), formula)

function store_formula(problem::Problem, row::Integer, formula::AbstractString)
    @checked candual_problem_set_formula(problem::Ptr{Cvoid}, row::Int64, formula::Cstring)
    return problem
end

"The formula of a [`Problem`](@ref)'s objective or of constraint `k`, or `\"\"` if it has none."
formula(problem::Problem) = fetch_formula(problem, OBJECTIVE_ROW)
formula(problem::Problem, k) = fetch_formula(problem, row_of(problem, k))

fetch_formula(problem::Problem, row::Integer) = fetch_text() do buffer, capacity, stored
    @checked candual_problem_get_formula(
        problem::Ptr{Cvoid}, row::Int64, buffer::Ptr{UInt8}, capacity::Int64, stored::Ref{Int64},
    )
end

"""
    CanDual.lift(problem)

A [`Problem`](@ref) without formulas that has the same optimum, for [`dual_value`](@ref) and
[`equilibrium`](@ref). The variables and constraints of `problem` come first. A solve lifts by itself.
"""
lift(problem::Problem) = new_problem() do place
    @checked candual_problem_lift(problem::Ptr{Cvoid}, place::Ref{Ptr{Cvoid}})
end
