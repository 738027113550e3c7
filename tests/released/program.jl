# A program written against the Julia package of candual 0.1.0. Never edited, only added to.

using CanDual
using LinearAlgebra
using Test

near(values, wanted) = isapprox(values, wanted; atol = 1e-2)

function code_of(call)
    try
        call()
    catch failure
        failure isa CanDualError && !isempty(failure.message) && return failure.code
        rethrow()
    end
end

# The problem of disc.lp.
disc = Problem(
    Diagonal([-2, 2]), [-1, 0]; constant = 0, sense = :min, lower = -2, upper = [2, 2],
    integer = Int[], binary = Int[], start = [0, 0], name = "disc", variable_names = ["u", "v"],
)
add_constraint!(disc, 2I; upper = 1, name = "disc")

@testset "CanDual 0.1.0" begin
    lines = String[]
    result = solve(
        disc; gap = 1e-6, threads = 2, node_engine = :lp, cutoff = nothing,
        log = line -> push!(lines, line), interrupt = () -> false,
    )
    @test result isa CanDual.Result && result.status == :optimal && !isempty(lines)
    @test near([result.objective, result.bound, result.gap], [-2, -2, 0])
    @test near([result.x; result.multipliers], [1, 0, 1.5, 0, 0])
    @test result.rigorous && result.ray === nothing && result.sigma === nothing

    result = solve_dual(disc; verbose = false, perturbation = [0, 0])
    @test near([result.sigma; result.x_bar; result.g_condition], [1.5, 0, 0, 1, 0, 5])
    G, F = equilibrium(disc, result.sigma)
    @test near(G, [1 0; 0 5]) && near(F, [1, 0]) && near(dual_value(disc, result.sigma), -2)

    options = Dict(o.name => (o.default, o.help) for o in CanDual.options())
    fields = Dict(f.name => f.help for f in CanDual.fields())
    for (role, name) in split.(readlines("names.txt")[2:end])
        @test haskey(role == "option" ? options : fields, Symbol(name))
        @test role == "option" || hasproperty(result, Symbol(name))
    end
    @test CanDual.version() >= v"0.1.0"

    write_problem("out.qplib", read_problem("tank.qplib"))
    tank = read_problem("out.qplib")
    @test (CanDual.num_variables(tank), CanDual.num_constraints(tank)) == (2, 2)
    @test CanDual.objective(tank) == (Q = [0 1; 1 0], c = [1, 0], constant = 3, sense = :max)
    @test CanDual.constraint(tank, 1) == (Q = [2 0; 0 2], a = [0, 0])
    @test CanDual.bounds(tank) == (lower = [0.5, 0], upper = [5, 4])
    @test CanDual.constraint_bounds(tank) == (lower = [-Inf, 1], upper = [10, 6])
    @test CanDual.variable_names(tank) == ["tank width", "count"]
    @test CanDual.constraint_names(tank) == ["disc", "band"] && CanDual.integers(tank) == [2]
    @test CanDual.evaluate(tank, [2, 3]) == (objective = 11, max_violation = 3)
    @test near(solve(tank).x, [√6, 2])

    # Maximise x₁x₂ + x₃ + 1 subject to x₁ + x₂ ≤ 4.5 and x₂ = 2x₃.
    built = Problem(3)
    set_objective!(built, ([1], [2], [2]), ([3], [1]); constant = 1, sense = :max)
    @test add_constraints!(built, [1 1 0]; upper = 4.5) == 1:1
    @test add_constraint!(built, [0, 1, -2]; lower = 0, upper = 0) == 2
    set_bounds!(built, 0, 5)
    set_integer!(built, 1)
    set_binary!(built, [3])
    set_start!(built, nothing)
    set_variable_names!(built, ["a", "b", "c"])
    narrow = copy(built)
    set_bounds!(narrow, 1, 5, 5)
    @test near(solve(built).x, [2, 2, 1]) && solve(narrow).status == :infeasible

    @test code_of(() -> set_bounds!(built, 1, 1, 0)) == :value
    @test code_of(() -> set_start!(built, [0])) == :length
    @test code_of(() -> solve(built; no_such_option = 1)) == :option
    @test code_of(() -> read_problem("absent.lp")) == :io
end
