# Reading and writing files, and the names in them.

mktempdir() do folder
    @testset "every format, plain and gzipped" begin
        lp, mps = joinpath.(CHECKOUT, "tests", "hosts", "files", ["disc.lp", "disc.mps"])
        qplib = joinpath(folder, "disc.qplib")
        write_problem(qplib, read_problem(lp))
        for plain in (lp, mps, qplib)
            zipped = joinpath(folder, basename(plain) * ".gz")
            run(pipeline(`gzip -c $plain`, zipped))
            for problem in read_problem.((plain, zipped))
                @test CanDual.variable_names(problem) == ["width", "count"]
                @test solve(problem).x ≈ [√6, 2] atol = 1e-6
            end
        end
    end

    @testset "a proof is written and checked" begin
        problem, path = small_problem(), joinpath(folder, "small é.proof")
        result = solve(problem; proof = path)
        shown = check_proof(problem, path)
        @test result.proof_status == :written && shown.exact.bound == shown.bound == result.bound
        @test shown.exact.objective ≈ -8 && shown.max_violation < 1e-6 && shown.steps > 0
        add_constraint!(problem, [1, 1, 1]; lower = 10)
        solve(problem; proof = path)
        shown = check_proof(problem, path)
        @test (shown.bound, shown.objective, shown.exact.bound) == (Inf, nothing, nothing)
        @test refused(() -> check_proof(small_problem(), path), :proof, "line ")
    end

    @testset "a search is saved and resumed" begin
        problem = read_problem(joinpath(CHECKOUT, "examples", "cec2006", "g18.qplib"))
        path = joinpath(folder, "g18.search")
        first = solve(problem; checkpoint = path, node_limit = 9, node_engine = "lp")
        later = solve(problem; resume = path, time_limit = 0)
        @test first.status == :node_limit && first.checkpoint_error === nothing
        @test later.bound == first.bound && later.recovery == :checkpoint
        @test refused(() -> solve(small_problem(); resume = path), :value, "another problem")
    end

    @testset "warnings are logged and kept" begin
        path = joinpath(CHECKOUT, "tests", "hosts", "files", "doubtful.lp")
        @test_logs (:warn, r"doubtful.lp: line 3: ") (:warn, r"line 7: n%d ") read_problem(path)
        problem = @test_logs read_problem(path; warn = false)
        @test length(CanDual.warnings(copy(problem))) == 2
        @test CanDual.warnings(Problem(1)) == String[]
    end

    @testset "names stay text" begin
        names = ["%s%n\$x", "it's \"é\" \\n", "bell\a\e\nend"]
        path = joinpath(folder, "with space é.qplib")
        write_problem(path, Problem(3; variable_names = names))
        problem = read_problem(path)
        @test CanDual.variable_names(problem) == names
        @test refused(() -> set_bounds!(problem, 1, 1, 0), :value, names[1])
        @test refused(() -> set_bounds!(problem, 2, 1, 0), :value, names[2])
        @test refused(() -> set_bounds!(problem, 3, 1, 0), :value, "\\u{1b}\\nend")
    end

    @testset "faults and the SDP" begin
        path = joinpath(folder, "bad.mps")
        @test refused(() -> read_problem(path), :io, "bad.mps")
        write(path, "NAME\nROWS\n N obj\nCOLUMNS\n x absent 1\nENDATA\n")
        @test refused(() -> read_problem(path), :parse, "line 5")
        @test refused(() -> write_problem(joinpath(path, "a.qplib"), Problem(1)), :io, "a.qplib")
        write_problem(joinpath(folder, "small.dat-s"), small_problem())
        @test "4 -6" in readlines(joinpath(folder, "small.dat-s"))
    end
end

@testset "formulas" begin
    problem = read_problem(joinpath(CHECKOUT, "tests", "formats", "samples", "ratio.nl"))
    @test CanDual.formula(problem) == "x1^2*x2/x3" && CanDual.formula(problem, 1) == ""
    @test solve(problem).x ≈ [1, 2, 2]
    k = add_constraint!(problem, zeros(3); lower = 1)
    set_formula!(problem, k, "abs(x2 - x3)")
    @test solve(problem).x ≈ [2, 1, 2]
    @test solve(CanDual.lift(problem)).x[1:3] ≈ [2, 1, 2]
    @test refused(() -> set_formula!(problem, "exp(x1)"), :unsupported, "support exp")
    @test refused(() -> dual_value(problem, zeros(5)), :unsupported, "lift")
end
