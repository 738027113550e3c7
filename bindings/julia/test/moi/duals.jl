# Duals have MathOptInterface's signs, and are called feasible only where they are.

duals(model::MOI.ModelLike, indices...) = [MOI.get(model, MOI.ConstraintDual(), k) for k in indices]
dual_status(model::MOI.ModelLike) = MOI.get(model, MOI.DualStatus())

@testset "signs for $sense" for (sense, sign) in [MOI.MIN_SENSE => 1.0, MOI.MAX_SENSE => -1.0]
    model = new_model()
    x, y = MOI.add_variables(model, 2)
    low = MOI.add_constraint(model, y, MOI.GreaterThan(0.0))
    high = MOI.add_constraint(model, y, MOI.LessThan(1.0))
    disc = MOI.add_constraint(model, 1.0x * x + 1.0y * y, MOI.LessThan(5.0))
    @test optimize(model, sign * (-4.0x * y - 1.0x), sense) == MOI.OPTIMAL
    @test point(model, [x, y]) ≈ [2, 1] && dual_status(model) == MOI.FEASIBLE_POINT
    @test duals(model, low, high, disc) ≈ [0, -5.5, -1.25] atol = 1e-6
end

@testset "through every operator" begin
    model = new_model()
    x = only(add_box(model, 1, 1, 9))
    quotient = term(:/, term(:*, term(:^, x, 3), 2, term(:sqrt, x)), 1.0x * x)
    f = term(:+, quotient, term(:-, term(:abs, term(:-, 1, x))), term(:max, x, 2), term(:min, x, 2))
    # At 4, f is 16 − 3 + 4 + 2, and its slope is 6 − 1 + 1.
    row = MOI.add_constraint(model, f, MOI.GreaterThan(19.0))
    @test optimize(model, term(:*, 3, x)) == MOI.OPTIMAL && point(model, x) ≈ 4
    @test dual_status(model) == MOI.FEASIBLE_POINT
    @test duals(model, row) ≈ [0.5] atol = 1e-6
end

@testset "a cone" begin
    model = new_model()
    t, x, y = MOI.add_variables(model, 3)
    MOI.add_constraint.(model, [x, y], MOI.GreaterThan.([2.0, 4.0]))
    entries = MOI.Utilities.vectorize([2.0t + 0.0, 1.0x + 1.0, -1.0y + 0.0])
    cone = MOI.add_constraint(model, entries, MOI.SecondOrderCone(3))
    @test optimize(model, t) == MOI.OPTIMAL && value(model) ≈ 2.5
    @test only(duals(model, cone)) ≈ [0.5, -0.3, 0.4] atol = 1e-6
end

@testset "a rotated cone" begin
    model = new_model()
    p, q = add_box(model, 2, 0, 10)
    entries = MOI.Utilities.vectorize([1.0p, 1.0q, 0.0q + 2.0])
    cone = MOI.add_constraint(model, entries, MOI.RotatedSecondOrderCone(3))
    @test optimize(model, 1.0p + 2.0q) == MOI.OPTIMAL
    @test point(model, [p, q]) ≈ [2, 1] atol = 1e-4
    @test only(duals(model, cone)) ≈ [1, 2, -2] atol = 1e-4
end

@testset "where there are none" begin
    model = new_model()
    x, y = add_box(model, 2, -1, 1)
    # At the only feasible x, the gradient of this row is zero.
    MOI.add_constraint(model, 1.0x * x, MOI.LessThan(0.0))
    @test optimize(model, 1.0x) == MOI.OPTIMAL
    @test dual_status(model) == MOI.UNKNOWN_RESULT_STATUS
    MOI.add_constraint(model, y, MOI.Integer())
    @test optimize(model, 1.0y) == MOI.OPTIMAL && dual_status(model) == MOI.NO_SOLUTION
end
