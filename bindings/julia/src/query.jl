# Reading a problem back, and evaluating it and its canonical dual.

const OBJECTIVE_ROW = -1

function sizes(problem::Problem)
    n, m = Ref{Int64}(0), Ref{Int64}(0)
    @checked candual_problem_get_size(problem::Ptr{Cvoid}, n::Ref{Int64}, m::Ref{Int64})
    return Int(n[]), Int(m[])
end

"The number of variables of a [`Problem`](@ref)."
num_variables(problem::Problem) = sizes(problem)[1]

"The number of constraints of a [`Problem`](@ref). Bounds do not count."
num_constraints(problem::Problem) = sizes(problem)[2]

function sense_of(problem::Problem)
    sense = Ref{Int32}(0)
    @checked candual_problem_get_sense(problem::Ptr{Cvoid}, sense::Ref{Int32})
    return sense[] == SENSES.min ? :min : :max
end

function fetch_limits(problem, getter, count)
    lower, upper = zeros(count), zeros(count)
    @checked $getter(problem::Ptr{Cvoid}, lower::Ptr{Float64}, upper::Ptr{Float64}, count::Int64)
    return (lower = lower, upper = upper)
end

"The bounds of a [`Problem`](@ref)'s variables, as `(lower, upper)`."
bounds(problem::Problem) =
    fetch_limits(problem, :candual_problem_get_bounds, num_variables(problem))

"The limits of a [`Problem`](@ref)'s constraints, as `(lower, upper)`."
constraint_bounds(problem::Problem) =
    fetch_limits(problem, :candual_problem_get_constraint_bounds, num_constraints(problem))

"The indices of a [`Problem`](@ref)'s integer and binary variables."
function integers(problem::Problem)
    n = num_variables(problem)
    flags = zeros(Int32, n)
    @checked candual_problem_get_integers(problem::Ptr{Cvoid}, flags::Ptr{Int32}, n::Int64)
    return findall(!iszero, flags)
end

fetch_names(problem, getter, count) = map(0:(count - 1)) do k
    fetch_text() do buffer, capacity, stored
        @checked $getter(
            problem::Ptr{Cvoid}, k::Int64, buffer::Ptr{UInt8}, capacity::Int64, stored::Ref{Int64},
        )
    end
end

"The names of a [`Problem`](@ref)'s variables. The defaults are `x1`, `x2` and so on."
variable_names(problem::Problem) =
    fetch_names(problem, :candual_problem_get_variable_name, num_variables(problem))

"The names of a [`Problem`](@ref)'s constraints. The defaults are `c1`, `c2` and so on."
constraint_names(problem::Problem) =
    fetch_names(problem, :candual_problem_get_constraint_name, num_constraints(problem))

"Where the file that a [`Problem`](@ref) was read from may mean something else, as lines of text."
function warnings(problem::Problem)
    count = Ref{Int64}(0)
    @checked candual_problem_get_warning_count(problem::Ptr{Cvoid}, count::Ref{Int64})
    return Vector{String}(fetch_names(problem, :candual_problem_get_warning, count[]))
end

function fetch_row(problem, row)
    n, products, slopes = num_variables(problem), Ref{Int64}(0), Ref{Int64}(0)
    @checked candual_problem_get_nonzeros(
        problem::Ptr{Cvoid}, row::Int64, products::Ref{Int64}, slopes::Ref{Int64},
    )
    i, j, q = zeros(Int64, products[]), zeros(Int64, products[]), zeros(products[])
    @checked candual_problem_get_quadratic(
        problem::Ptr{Cvoid}, row::Int64, i::Ptr{Int64}, j::Ptr{Int64}, q::Ptr{Float64},
        products[]::Int64,
    )
    k, a = zeros(Int64, slopes[]), zeros(slopes[])
    @checked candual_problem_get_linear(
        problem::Ptr{Cvoid}, row::Int64, k::Ptr{Int64}, a::Ptr{Float64}, slopes[]::Int64,
    )
    return (Q = sparse(i .+ 1, j .+ 1, q, n, n), a = sparsevec(k .+ 1, a, n))
end

"The objective of a [`Problem`](@ref), as `(Q, c, constant, sense)` with `Q` sparse and symmetric."
function objective(problem::Problem)
    Q, c = fetch_row(problem, OBJECTIVE_ROW)
    constant = Ref(0.0)
    @checked candual_problem_get_constant(problem::Ptr{Cvoid}, constant::Ref{Float64})
    return (Q = Q, c = c, constant = constant[], sense = sense_of(problem))
end

"Constraint `k` of a [`Problem`](@ref), as the sparse `(Q, a)` of `½xᵀQx + aᵀx`."
constraint(problem::Problem, k) = fetch_row(problem, row_of(problem, k))

"A [`Problem`](@ref)'s value and its largest violation at `x`, as `(objective, max_violation)`."
function evaluate(problem::Problem, x)
    value, violation = Ref(0.0), Ref(0.0)
    @checked candual_problem_evaluate(
        problem::Ptr{Cvoid}, floats("x", x)::Ptr{Float64}, length(x)::Int64,
        value::Ref{Float64}, violation::Ref{Float64},
    )
    return (objective = value[], max_violation = violation[])
end

"""
    G, F = equilibrium(problem, σ)

The two sides of the canonical equilibrium equation `G(σ)x = F(σ)`. `σ` has one entry for each
constraint and then one for each variable's box.
"""
function equilibrium(problem::Problem, σ)
    n = num_variables(problem)
    G, F = Matrix{Float64}(undef, n, n), zeros(n)
    @checked candual_problem_equilibrium(
        problem::Ptr{Cvoid}, floats("σ", σ)::Ptr{Float64}, length(σ)::Int64,
        G::Ptr{Float64}, length(G)::Int64, F::Ptr{Float64}, n::Int64,
    )
    return (G = Symmetric(G), F = F)
end

"""
    dual_value(problem, σ)

The canonical dual function `Pᵈ(σ)`, with `σ` as for [`equilibrium`](@ref). It is infinite where `σ`
gives no bound.
"""
function dual_value(problem::Problem, σ)
    value = Ref(0.0)
    @checked candual_problem_dual_value(
        problem::Ptr{Cvoid}, floats("σ", σ)::Ptr{Float64}, length(σ)::Int64, value::Ref{Float64},
    )
    return value[]
end

function Base.show(io::IO, problem::Problem)
    problem.handle.pointer == C_NULL && return print(io, "Problem(freed)")
    name = fetch_text() do buffer, capacity, stored
        @checked candual_problem_get_name(
            problem::Ptr{Cvoid}, buffer::Ptr{UInt8}, capacity::Int64, stored::Ref{Int64},
        )
    end
    n, m = sizes(problem)
    print(io, "Problem(", isempty(name) ? "" : repr(name) * ", ", sense_of(problem), ", ")
    return print(io, "variables: $n, integer: $(length(integers(problem))), constraints: $m)")
end
