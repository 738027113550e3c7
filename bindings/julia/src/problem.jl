# Making and changing a problem.

"""
    Problem(Q, c = nothing; constant = 0, sense = :min, lower = -Inf, upper = Inf,
            integer = [], binary = [], start = nothing, name = "", variable_names = nothing)
    Problem(n; ...)

The problem of minimising (`:min`) or maximising (`:max`) `½xᵀQx + cᵀx + constant` over
`lower ≤ x ≤ upper`. The second form has `n` variables and no quadratic or linear term.

`Q` is any real matrix (dense, sparse, `Symmetric`, `Diagonal`, …), a multiple of `I`, a tuple
`(rows, columns, values)`, or `nothing` for zero. It need not be definite or symmetric: it stands
for `(Q + Qᵀ)/2`. `c` is any real vector, a tuple `(indices, values)`, or `nothing`. A bound is a
vector, or one number for all variables. `integer` and `binary` are indices, a mask, or `:` for all.
`start` is a point to start from, which need not be feasible. Everything is copied.

```julia
problem = Problem([0 1; 1 0], [1, 0]; lower = -1, upper = 1)
add_constraint!(problem, [2 0; 0 2], nothing; upper = 1)
solve(problem).x
```
"""
struct Problem
    handle::Handle
    Problem(handle::Handle) = new(handle)
end

Base.cconvert(::Type{Ptr{Cvoid}}, problem::Problem) = problem.handle

new_problem(create) = Problem(new_handle(create, :candual_problem_free))

function Problem(
    n::Integer;
    constant = 0, sense = :min, lower = -Inf, upper = Inf, integer = Int[], binary = Int[],
    start = nothing, name = "", variable_names = nothing,
)
    problem = new_problem(place -> @checked candual_problem_new(n::Int64, place::Ref{Ptr{Cvoid}}))
    @checked candual_problem_set_name(problem::Ptr{Cvoid}, as_name(name)::Cstring)
    variable_names === nothing || set_variable_names!(problem, variable_names)
    set_objective!(problem, nothing, nothing; constant = constant, sense = sense)
    set_bounds!(problem, lower, upper)
    set_integer!(problem, integer)
    set_binary!(problem, binary)
    return set_start!(problem, start)
end

function Problem(Q, c = nothing; constant = 0, keywords...)
    if !(Q isa AbstractMatrix || c isa AbstractArray)
        refuse(:length, "neither Q nor c has a size: use Problem(n) and set_objective!")
    end
    problem = Problem(Q isa AbstractMatrix ? size(Q, 1) : length(c); keywords...)
    return set_objective!(problem, Q, c; constant = constant)
end

Base.copy(problem::Problem) = new_problem() do place
    @checked candual_problem_copy(problem::Ptr{Cvoid}, place::Ref{Ptr{Cvoid}})
end

# The default would copy the pointer, and leave it dangling once the original is collected.
Base.deepcopy_internal(problem::Problem, seen::IdDict) = get!(() -> copy(problem), seen, problem)

"""
    read_problem(path; warn = true)

Read a [`Problem`](@ref), with its names, from a QPLIB, LP, MPS or .nl file, which may be gzipped.
Each of its [`CanDual.warnings`](@ref) is logged with `@warn`, unless `warn` is `false`.
"""
function read_problem(path::AbstractString; warn::Bool = true)
    problem = new_problem() do place
        @checked candual_problem_read(path::Cstring, place::Ref{Ptr{Cvoid}})
    end
    warn && foreach(warning -> @warn("$path: $warning"), warnings(problem))
    return problem
end

"""
    write_problem(path, problem)

Write the problem to a `.qplib` file, or its canonical dual to a `.dat-s` file in SDPA's format.
A write that fails leaves an existing file whole.
"""
write_problem(path::AbstractString, problem::Problem) =
    @checked candual_problem_write(problem::Ptr{Cvoid}, path::Cstring)

const SENSES = (min = Int32(1), max = Int32(-1))

"""
    set_objective!(problem, Q, c = nothing; constant = 0, sense)

Replace the objective by `½xᵀQx + cᵀx + constant`, with `Q` and `c` as for [`Problem`](@ref).
The sense stays as it is unless you give one.
"""
function set_objective!(problem::Problem, Q, c = nothing; constant = 0, sense = sense_of(problem))
    sense in keys(SENSES) || refuse(:value, "sense must be :min or :max, not $(repr(sense))")
    n = num_variables(problem)
    @checked candual_problem_set_objective(
        problem::Ptr{Cvoid}, as_matrix("Q", Q, n)::Ptr{MatrixView},
        as_vector("c", c, n)::Ptr{MatrixView}, as_float("constant", constant)::Float64,
    )
    @checked candual_problem_set_sense(problem::Ptr{Cvoid}, SENSES[sense]::Int32)
    return problem
end

"""
    add_constraint!(problem, Q, a = nothing; lower = -Inf, upper = Inf, name = "")
    add_constraint!(problem, a::AbstractVector; ...)

Add `lower ≤ ½xᵀQx + aᵀx ≤ upper`, or the linear `lower ≤ aᵀx ≤ upper`, and return its index. `Q`
and `a` are as for [`Problem`](@ref). Given as tuples, their cost does not grow with the problem's
size. Equal limits make an equality.
"""
function add_constraint!(
    problem::Problem, Q, a = nothing; lower = nothing, upper = nothing, name = "",
)
    lower, upper = limits(lower, upper)
    label = as_name(name)
    n, k = sizes(problem)
    @checked candual_problem_add_constraint(
        problem::Ptr{Cvoid}, as_matrix("Q", Q, n)::Ptr{MatrixView},
        as_vector("a", a, n)::Ptr{MatrixView},
        as_float("lower", lower)::Float64, as_float("upper", upper)::Float64,
    )
    @checked candual_problem_set_constraint_name(problem::Ptr{Cvoid}, k::Int64, label::Cstring)
    return k + 1
end

add_constraint!(problem::Problem, a::AbstractVector; keywords...) =
    add_constraint!(problem, nothing, a; keywords...)

"""
    add_constraints!(problem, A; lower = -Inf, upper = Inf)

Add the linear constraints `lower ≤ Ax ≤ upper`, all or none, and return their indices. A limit is a
vector, or one number for all rows.
"""
function add_constraints!(problem::Problem, A::AbstractMatrix; lower = nothing, upper = nothing)
    (n, before), rows = sizes(problem), size(A, 1)
    lower, upper = intervals(limits(lower, upper)..., rows)
    @checked candual_problem_add_linear_constraints(
        problem::Ptr{Cvoid}, as_matrix("A", A, n)::Ptr{MatrixView},
        lower::Ptr{Float64}, upper::Ptr{Float64}, rows::Int64,
    )
    return (before + 1):(before + rows)
end

function limits(lower, upper)
    lower === upper === nothing && refuse(:value, "a constraint needs lower, upper or both")
    return something(lower, -Inf), something(upper, Inf)
end

# The library takes one length for both arrays, so it cannot see that one of them is short.
function intervals(lower, upper, count)
    return map(("lower", "upper"), (lower, upper)) do what, limit
        entries = spread(what, limit, count)
        given = length(entries)
        given == count || refuse(:length, "$what has $given entries, not $count")
        entries
    end
end
