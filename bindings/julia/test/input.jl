# Every accepted form of an argument gives the same problem, and every other one a clear error.

@testset "matrix types" begin
    S = [2 1; 1 -4]
    forms = Any[
        S, Float32.(S), S .// 1, Any[2 1.0; 1 -4], sparse(S), sparse(S)', [2 2; 0 -4],
        Symmetric([2 1; 99 -4]), Symmetric(sparse([2 99; 1 -4]), :L), UpperTriangular([2 2; 99 -4]),
        view([2 1 99; 1 -4 99], :, 1:2), ([1, 1, 1, 2], [1, 2, 2, 2], [2, 1, 1, -4]),
    ]
    for Q in forms
        @test CanDual.objective(set_objective!(Problem(2), Q)).Q == S
    end
    for Q in Any[Diagonal([1, 1]), I, Bool[1 0; 0 1]]
        @test CanDual.objective(Problem(Q, [0, 0])).Q == I
    end
end

@testset "vector types" begin
    problem = Problem(3)
    for a in Any[0:2, [0.0, 1, 2], sparsevec([0, 1, 2]), [0, 1, 2]', ([3, 2], [2, 1])]
        k = add_constraint!(problem, nothing, a; lower = 1, name = "row")
        @test CanDual.constraint(problem, k).a == [0, 1, 2]
    end
    @test add_constraints!(problem, sparse([1 0 0; 0 0 1]); upper = 4) == 6:7
    @test CanDual.constraint_bounds(problem).upper == [fill(Inf, 5); 4; 4]
    @test CanDual.constraint_names(problem)[5:6] == ["row", "c6"]
end

@testset "variables count from one" begin
    problem = Problem(3; upper = [5, 6, 7], integer = [true, false, false], binary = 3)
    set_bounds!(problem, 1, -1, 1)
    @test CanDual.bounds(problem) == (lower = [-1, -Inf, 0], upper = [1, 6, 1])
    @test CanDual.integers(problem) == [1, 3]
    @test CanDual.integers(set_integer!(problem, :, false)) == []
end

@testset "a refused call changes nothing" begin
    problem = small_problem()
    @test refused(() -> add_constraint!(problem, ones(2, 3); upper = 1), :length, "Q is 2 by 3")
    @test refused(() -> add_constraint!(problem, [1, 2]; upper = 1), :length, "a is 2 by 1")
    @test refused(() -> add_constraint!(problem, [1, NaN, 0]; upper = 1), :value, "x2")
    @test refused(() -> add_constraint!(problem, [1im, 0, 0]; upper = 1), :value, "a must be real")
    @test refused(() -> add_constraint!(problem, [1, 0, 0]), :value, "needs lower")
    @test refused(() -> add_constraint!(problem, I; upper = 1, name = "a\0"), :value, "zero")
    @test refused(() -> add_constraint!(problem, ([0], [1], [1]); upper = 1), :index, "1 to 3")
    @test refused(() -> add_constraint!(problem, ([1], [1], []); upper = 1), :length, "differ")
    @test refused(() -> add_constraints!(problem, ones(2, 3); upper = [1]), :length, "upper")
    @test refused(() -> set_bounds!(problem, [0, 0], 1), :length, "lower has 2")
    @test refused(() -> set_bounds!(problem, 2, 1, 0), :value, "x2")
    @test refused(() -> set_integer!(problem, [1, 4]), :index, "index 4")
    @test refused(() -> set_start!(problem, [1, 2]), :length, "start")
    @test refused(() -> set_objective!(problem, I; sense = :up), :value, ":min or :max")
    @test sprint(show, problem) == "Problem(min, variables: 3, integer: 0, constraints: 4)"
    @test CanDual.evaluate(problem, [2, 1, 1]) == (objective = -8, max_violation = 0)
end
