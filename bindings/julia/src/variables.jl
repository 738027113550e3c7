# The variables' bounds, kinds, names and starting point.

"""
    set_bounds!(problem, lower, upper)
    set_bounds!(problem, j, lower, upper)

Set the bounds of all variables, or of variable `j`. A bound may be infinite.
"""
function set_bounds!(problem::Problem, lower, upper)
    n = num_variables(problem)
    lower, upper = intervals(lower, upper, n)
    @checked candual_problem_set_bounds(
        problem::Ptr{Cvoid}, lower::Ptr{Float64}, upper::Ptr{Float64}, n::Int64,
    )
    return problem
end

function set_bounds!(problem::Problem, j, lower, upper)
    @checked candual_problem_set_variable_bounds(
        problem::Ptr{Cvoid}, offset("the variable", j, num_variables(problem))::Int64,
        as_float("lower", lower)::Float64, as_float("upper", upper)::Float64,
    )
    return problem
end

"""
    set_integer!(problem, which, integer = true)

Make variables integer, or continuous again. `which` is an index, indices, a mask, or `:` for all.
"""
function set_integer!(problem::Problem, which, integer::Bool = true)
    for j in selection("integer", which, num_variables(problem))
        @checked candual_problem_set_integer(problem::Ptr{Cvoid}, j::Int64, integer::Int32)
    end
    return problem
end

"""
    set_binary!(problem, which)

Make variables integer and narrow their bounds to [0, 1]. `which` is as for [`set_integer!`](@ref).
"""
function set_binary!(problem::Problem, which)
    lower, upper = bounds(problem)
    chosen = selection("binary", which, length(lower)) .+ 1
    lower[chosen], upper[chosen] = max.(lower[chosen], 0), min.(upper[chosen], 1)
    return set_integer!(set_bounds!(problem, lower, upper), chosen)
end

"""
    set_start!(problem, x)

Give a point to start from, which need not be feasible. `nothing` removes it.
"""
function set_start!(problem::Problem, x)
    start, count = x === nothing ? (C_NULL, 0) : (floats("start", x), length(x))
    @checked candual_problem_set_start(problem::Ptr{Cvoid}, start::Ptr{Float64}, count::Int64)
    return problem
end

"""
    set_variable_names!(problem, names)

Name all variables, for messages and files.
"""
function set_variable_names!(problem::Problem, names::AbstractVector)
    n = num_variables(problem)
    length(names) == n || refuse(:length, "there are $(length(names)) names for $n variables")
    for (j, name) in zip(0:(n - 1), map(as_name, names))
        @checked candual_problem_set_variable_name(problem::Ptr{Cvoid}, j::Int64, name::Cstring)
    end
    return problem
end
