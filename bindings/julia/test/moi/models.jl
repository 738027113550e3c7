# Models reach the library as they were written, or are refused.

function as_function(x::Vector{MOI.VariableIndex}, Q::AbstractMatrix, a::AbstractVector, r = 0.0)
    products = [MOI.ScalarQuadraticTerm(v, x[i], x[j]) for (i, j, v) in zip(findnz(Q)...) if i <= j]
    return MOI.ScalarQuadraticFunction(products, MOI.ScalarAffineTerm.(Vector(a), x), r)
end

@testset "CEC 2006 $name" for (name, optimum) in ["g07" => 24.3062090682, "g18" => -√3 / 2]
    problem = read_problem(joinpath(CHECKOUT, "examples", "cec2006", "$name.qplib"))
    model = new_model()
    x = MOI.add_variables(model, CanDual.num_variables(problem))
    MOI.add_constraint.(model, x, MOI.Interval.(CanDual.bounds(problem)...))
    for (k, upper) in enumerate(CanDual.constraint_bounds(problem)[2])
        Q, a = CanDual.constraint(problem, k)
        MOI.add_constraint(model, as_function(x, Q, a), MOI.LessThan(upper))
    end
    Q, c, constant = CanDual.objective(problem)
    @test optimize(model, as_function(x, Q, c, constant)) == MOI.OPTIMAL
    @test value(model) ≈ optimum rtol = 1e-4
    @test optimum - 2e-4abs(optimum) <= MOI.get(model, MOI.ObjectiveBound()) <= optimum + 1e-9
    @test MOI.get(model, MOI.RelativeGap()) <= 1e-4
    @test CanDual.evaluate(problem, point(model, x))[2] <= 1e-6
end

@testset "x²y/z" begin
    model = new_model()
    x, y, z = add_box(model, 3, 1, 2)
    MOI.add_constraint(model, 1.0x + y + z, MOI.EqualTo(5.0))
    ratio = term(:/, term(:*, term(:^, x, 2), y), z)
    @test optimize(model, ratio) == MOI.OPTIMAL
    @test point(model, [x, y, z]) ≈ [1, 2, 2] && value(model) ≈ 1
    @test optimize(model, ratio, MOI.MAX_SENSE) == MOI.OPTIMAL
    @test point(model, [x, y, z]) ≈ [2, 2, 1] && MOI.get(model, MOI.ObjectiveBound()) >= 8
    MOI.add_constraint(model, ratio, MOI.Interval(2.0, 2.0))
    @test optimize(model, 1.0x, MOI.MAX_SENSE) == MOI.OPTIMAL
    @test point(model, [x, y, z]) ≈ [2, 1, 2] atol = 1e-4
end

@testset "a formula has its function's value, to the last bit" begin
    model = new_model()
    x, y = MOI.add_variables(model, 2)
    MOI.add_constraint.(model, [x, y], MOI.EqualTo.([3.0, -0.5]))
    for (f, expected) in [
        term(:-, x, term(:-, y, -2)) => 1.5,
        term(:/, x, term(:/, y, 4)) => -24,
        term(:^, term(:-, x), 2) => 9,
        term(:*, term(:^, -2, 2), x) => 12,
        term(:^, term(:^, y, -2), term(:/, 1, 2)) => 2,
        term(:+, term(:+), term(:*), term(:*, x), term(:min, y)) => 3.5,
        term(:max, term(:abs, y), term(:min, x, 1 // 4, 7), false) => 0.5,
        term(:sqrt, 1.0x * x + 4.0x * y + 2.0y + 2.0) => 2,
        term(:*, x, nextfloat(1e-7)) => 3nextfloat(1e-7),
    ]
        @test optimize(model, f) == MOI.OPTIMAL && value(model) == expected
    end
end

@testset "a deep expression" begin
    # Without the bridges, as some versions of MathOptInterface recurse there.
    source, optimizer = MOI.Utilities.Model{Float64}(), CanDual.Optimizer()
    x = only(add_box(source, 1, 1, 2))
    f = foldl((sum, _) -> term(:+, sum, x), 1:100_000; init = term(:^, x, 3))
    MOI.set(source, MOI.ObjectiveSense(), MOI.MIN_SENSE)
    MOI.set(source, MOI.ObjectiveFunction{typeof(f)}(), f)
    MOI.set(optimizer, MOI.Silent(), true)
    MOI.optimize!(optimizer, source)
    @test value(optimizer) ≈ 100_001
    @test MOI.get(optimizer, MOI.DualStatus()) == MOI.FEASIBLE_POINT
end

@testset "refusals" begin
    model = new_model()
    x = only(add_box(model, 1, 1, 2))
    unsupported(f) = try
        optimize(model, f)
    catch failure
        failure isa MOI.UnsupportedNonlinearOperator ? failure.head : rethrow()
    end
    @test unsupported(term(:+, x, term(:exp, x))) == :exp
    @test unsupported(term(:-, x, x, x)) == :-
    @test unsupported(term(:^, x, 0.3)) == unsupported(term(:^, 2, x)) == :^
    @test_throws CanDualError optimize(model, term(:*, x, NaN))
    @test optimize(model, term(:^, x, 3)) == MOI.OPTIMAL
    operators = MOI.get(CanDual.Optimizer(), MOI.ListOfSupportedNonlinearOperators())
    @test issetequal(operators, [:+, :-, :*, :/, :^, :sqrt, :abs, :min, :max])

    source = MOI.Utilities.UniversalFallback(MOI.Utilities.Model{Float64}())
    MOI.set(source, MOI.NLPBlock(), MOI.NLPBlockData([], MOI.Test.HS071(false), true))
    @test_throws MOI.UnsupportedAttribute MOI.copy_to(CanDual.Optimizer(), source)
end

@testset "options, names and starts" begin
    optimizer, raw = CanDual.Optimizer(), MOI.RawOptimizerAttribute
    @test MOI.get(optimizer, raw("gap")) == 1e-4
    MOI.set(optimizer, MOI.RelativeGapTolerance(), 0.5)
    @test_throws CanDualError MOI.set(optimizer, raw("gap"), -1)
    @test MOI.get(optimizer, raw("gap")) == 0.5
    @test_throws MOI.UnsupportedAttribute MOI.set(optimizer, raw("gaps"), 1)

    log = IOBuffer()
    model = new_model("log" => log)
    x = add_box(model, 2, 1, 2)
    MOI.set(model, MOI.VariableName(), x[2], "width")
    MOI.set(model, MOI.VariablePrimalStart(), x[2], 1.375)
    MOI.optimize!(model)
    # Without an objective, nothing is better than a feasible start.
    @test point(model, x) == [1, 1.375]
    @test CanDual.variable_names(MOI.get(model, MOI.RawSolver())) == ["x1", "width"]
    @test isempty(take!(log))
    MOI.set(model, MOI.Silent(), false)
    MOI.optimize!(model)
    @test occursin("2 variables", String(take!(log)))
end
