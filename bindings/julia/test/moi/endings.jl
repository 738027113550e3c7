# Each way for a solve to end has its status, and no status claims more than is proven.

# A dense indefinite box QP, on which no search ends.
function optimize_hard(model::MOI.ModelLike)
    x = add_box(model, 150, -1, 1)
    MOI.set.(model, MOI.VariablePrimalStart(), x, 0.0)
    product(i, j) = MOI.ScalarQuadraticTerm(round(50sin(i^2 * j)), x[i], x[j])
    products = [product(i, j) for i in eachindex(x) for j in 1:i]
    return optimize(model, MOI.ScalarQuadraticFunction{Float64}(products, [], 0.0))
end

function has_point_and_gap(model::MOI.ModelLike)
    MOI.get(model, MOI.PrimalStatus()) == MOI.FEASIBLE_POINT || return false
    return MOI.get(model, MOI.ObjectiveBound()) < value(model) <= 0 &&
        MOI.get(model, MOI.RelativeGap()) > 1e-4
end

@testset "limits" begin
    model = new_model()
    MOI.set(model, MOI.TimeLimitSec(), 0.5)
    @test optimize_hard(model) == MOI.TIME_LIMIT && has_point_and_gap(model)
    @test MOI.get(model, MOI.SolveTimeSec()) > 0
    model = new_model()
    MOI.set(model, MOI.NodeLimit(), 1)
    @test optimize_hard(model) == MOI.NODE_LIMIT && has_point_and_gap(model)
    @test MOI.get(model, MOI.NodeCount()) == 1
    @test optimize_hard(new_model("cutoff" => -1e9)) == MOI.OTHER_LIMIT
end

@testset "Ctrl-C returns the best point" begin
    Base.exit_on_sigint(false)
    sender = nothing
    press() = run(`sh -c "sleep 0.2; kill -INT $(getpid())"`; wait = false)
    started() = (sender === nothing && (sender = press()); false)
    model = new_model("interrupt" => started, "time_limit" => 60)
    @test optimize_hard(model) == MOI.INTERRUPTED && has_point_and_gap(model)
    Base.exit_on_sigint(!isinteractive())
end

@testset "infeasible" begin
    function is_infeasible(constrain::Function)
        model = new_model()
        x, y = MOI.add_variables(model, 2)
        constrain((f, set) -> MOI.add_constraint(model, f, set), x, y)
        return optimize(model, 1.0x) == MOI.INFEASIBLE && MOI.get(model, MOI.ResultCount()) == 0
    end
    @test is_infeasible() do add, x, y
        add(1.0x * x + 1.0y * y, MOI.LessThan(1.0))
        add(1.0x * y, MOI.GreaterThan(0.6))
    end
    @test is_infeasible((add, x, y) -> (add(y, MOI.GreaterThan(1.0)); add(y, MOI.LessThan(0.0))))
    @test is_infeasible((add, x, y) -> (add(y, MOI.GreaterThan(2.0)); add(y, MOI.ZeroOne())))
    @test is_infeasible((add, x, y) -> (add(y, MOI.Interval(0.2, 0.8)); add(y, MOI.Integer())))
    @test is_infeasible((add, x, y) -> add(1.0x + y, MOI.Interval(1.0, 0.0)))
    @test is_infeasible((add, x, y) -> add(1.0x + y, MOI.GreaterThan(Inf)))
end

@testset "unbounded" begin
    model = new_model()
    x, y = MOI.add_variables(model, 2)
    MOI.add_constraint(model, 1.0x - 2.0y, MOI.EqualTo(1.0))
    @test optimize(model, 3.0x + 7.0, MOI.MAX_SENSE) == MOI.DUAL_INFEASIBLE
    statuses = [MOI.get(model, MOI.PrimalStatus(k)) for k in 1:3]
    @test statuses == [MOI.INFEASIBILITY_CERTIFICATE, MOI.FEASIBLE_POINT, MOI.NO_SOLUTION]
    ray, start = point(model, [x, y], 1), point(model, [x, y], 2)
    @test ray[1] ≈ 2ray[2] && start[1] ≈ 1 + 2start[2]
    @test value(model) == 3ray[1] > 0 && MOI.get(model, MOI.ObjectiveBound()) == Inf
    @test optimize(model, -1.0x * y) == MOI.DUAL_INFEASIBLE && value(model) == -Inf
end

@testset "an open gap names what needs bounds" begin
    model = new_model("time_limit" => 60)
    x, y = MOI.add_variables(model, 2)
    MOI.set(model, MOI.VariableName(), [x, y], ["run", "rise"])
    MOI.add_constraint(model, 1.0x * x - y, MOI.LessThan(0.0))
    # This falls without end, but only along a curve.
    @test optimize(model, 1.0x) == MOI.SLOW_PROGRESS
    @test MOI.get(model, MOI.ObjectiveBound()) == -Inf
    @test occursin(r"these need bounds: (run|rise)", MOI.get(model, MOI.RawStatusString()))
end

@testset "a proof within a radius is not called optimal" begin
    optimizer = CanDual.Optimizer()
    MOI.set(optimizer, MOI.Silent(), true)
    MOI.optimize!(optimizer)
    @test MOI.get(optimizer, MOI.TerminationStatus()) == MOI.OPTIMAL
    # Which problems end this way changes as the solver improves, so the result is edited.
    fields, values = getfield(optimizer.result, :names), getfield(optimizer.result, :values)
    values[indexin([:rigorous, :radius], fields)] = Any[false, 1e6]
    @test MOI.get(optimizer, MOI.TerminationStatus()) == MOI.LOCALLY_SOLVED
    @test MOI.get(optimizer, MOI.ObjectiveBound()) == -Inf
    @test MOI.get(optimizer, MOI.RelativeGap()) == Inf
    @test occursin("within the radius 1.0e6", MOI.get(optimizer, MOI.RawStatusString()))
end
