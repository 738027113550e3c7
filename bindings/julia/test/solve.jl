# What the solves return.

@testset "every kind of row" begin
    result = solve(small_problem())
    @test result.status == :optimal
    @test result.x ≈ [2, 1, 1] atol = 1e-6
    @test result.multipliers ≈ [1, 0, 2, 1, 0, 0, 0] atol = 1e-6
    @test result.nodes isa Int64 && result.rigorous === true && result.ray === nothing
    @test refused(() -> result.objectiv, :field, "objective")
    @test occursin(r"^CanDual.Result: optimal\n  objective +-[78]", repr("text/plain", result))
    @test startswith(repr(result), "Result(optimal")
end

@testset "the canonical dual of g07" begin
    problem = example("g07")
    result = solve_dual(problem)
    @test result.sigma[1:6] ≈ [1.7165, 0.4745, 1.3759, 0.0205, 0.3120, 0.2870] atol = 1e-3
    @test result.g_condition ≈ 7 atol = 1e-4
    G, F = equilibrium(problem, result.sigma)
    @test G * result.x_bar ≈ F
    @test dual_value(problem, result.sigma) ≈ 24.3062091 rtol = 1e-6
    @test refused(() -> dual_value(problem, [1]), :length, "sigma")
end

@testset "the search closes the gap that the dual leaves" begin
    @test solve_dual(example("g04")).status == :gap_open
    result = solve(example("g04"); gap = 1e-7, threads = 2)
    @test result.status == :optimal
    @test result.objective ≈ -30665.5386718 rtol = 1e-7
    @test result.history_bound[end] ≈ result.bound
end

@testset "infeasible and unbounded are results" begin
    result = solve(set_bounds!(small_problem(), 3, 2, 3))
    @test result.status == :infeasible && result.x === nothing
    @test solve(Problem(I, [0]; sense = :max)).status == :unbounded
end

@testset "integer variables and a start" begin
    result = solve(Problem(2I, fill(-5.2, 3); integer = 1, binary = [2]))
    @test result.x ≈ [3, 1, 2.6] atol = 1e-6
    problem = hard_problem(30)
    best = solve(problem)
    @test solve(set_start!(problem, best.x); time_limit = 0).objective <= best.objective + 1e-6
end

@testset "options pass by name" begin
    defaults = [option.name => option.default for option in CanDual.options()]
    @test (:gap => 1e-4) in defaults
    @test solve(small_problem(); defaults...).status == :optimal
    @test solve(example("g10"); node_limit = 1, node_engine = :lp, gap = 0).status == :node_limit
    problem = small_problem()
    @test refused(() -> solve(problem; timelimit = 1), :option, "time_limit")
    @test refused(() -> solve(problem; threads = 1.5), :option, "whole number")
    @test refused(() -> solve(problem; gap = 1im), :option, "gap")
    @test refused(() -> solve_dual(problem; perturbation = [1, 2]), :length, "perturbation")
end
