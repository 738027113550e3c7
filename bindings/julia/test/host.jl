# Julia survives Ctrl-C, exceptions in callbacks, the collector, threads and a fault in the library.

# Ends a solve that takes no notice of being stopped.
const PATIENCE = 60

@testset "the log" begin
    lines, buffer = String[], IOBuffer()
    solve(small_problem(); log = line -> push!(lines, line))
    solve(small_problem(); log = buffer)
    @test any(line -> occursin("3 variables", line), lines)
    @test occursin("3 variables", String(take!(buffer)))
end

@testset "callbacks stop a solve" begin
    problem = hard_problem(300)
    @test solve(problem; interrupt = () -> true, time_limit = PATIENCE).status == :interrupted
    calls = 0
    failing(_...) = throw(DomainError(calls += 1))
    @test_throws DomainError(1) solve(problem; log = failing, time_limit = PATIENCE)
    @test_throws DomainError(2) solve_dual(problem; interrupt = failing, time_limit = PATIENCE)
    @test calls == 2
    @test_throws TypeError solve(problem; interrupt = () -> 1, time_limit = PATIENCE)
end

@testset "Ctrl-C returns the best point" begin
    # As at the REPL. In a script, Julia's default is to exit.
    Base.exit_on_sigint(false)
    sender = nothing
    press() = run(`sh -c "sleep 0.2; kill -INT $(getpid())"`; wait = false)
    started() = (sender === nothing && (sender = press()); false)
    result = solve(hard_problem(300); interrupt = started, time_limit = PATIENCE)
    Base.exit_on_sigint(!isinteractive())
    @test result.status == :interrupted && length(result.x) == 300
end

@testset "more presses of Ctrl-C lose nothing" begin
    Base.exit_on_sigint(false)
    # Each burst comes while a callback keeps the call from returning, and the last one is quick
    # enough for Julia to force the exception.
    for (presses, pause) in ((2, 0.1), (10, 0.02))
        sender, burst = nothing, "kill -INT $(getpid()); sleep $pause; "^presses
        function log(line::String)
            sender === nothing && (sender = run(`sh -c "sleep 0.3; $burst"`; wait = false))
            while startswith(line, "The solve has ended") && process_running(sender)
                try
                    sleep(0.01)
                catch
                end
            end
        end
        result = solve(hard_problem(300); log = log, threads = 2, time_limit = PATIENCE)
        @test result.status == :interrupted && length(result.x) == 300
    end
    Base.exit_on_sigint(!isinteractive())
    @test solve(small_problem()).status == :optimal
end

@testset "a panic is an exception" begin
    problem = small_problem()
    withenv("CANDUAL_TEST_PANIC" => "1") do
        @test refused(() -> solve(problem; threads = 2), :internal, "provoked")
        @test refused(() -> solve_dual(problem), :internal, "provoked")
    end
    @test solve(problem).status == :optimal
    finalize(problem.handle)
    @test repr(problem) == "Problem(freed)"
end

@testset "handles" begin
    # Nothing else refers to this problem while the collector runs.
    @test solve(small_problem(); interrupt = () -> (GC.gc(false); false)).objective ≈ -8

    original = small_problem()
    copies = (copy(original), deepcopy([original])[1])
    freeing() = (finalize(original.handle); false)
    @test solve(original; interrupt = freeing).objective ≈ -8
    @test refused(() -> solve(original), :pointer, "NULL")
    @test repr(original) == "Problem(freed)"
    @test CanDual.num_constraints.(copies) == (4, 4)
end

@testset "tasks on several threads" begin
    expected = solve(example("g04")).x
    tasks = [Threads.@spawn solve(example("g04"); log = _ -> yield()).x for _ in 1:8]
    @test all(==(expected), fetch.(tasks))
end

@testset "finding the library" begin
    mktempdir() do empty
        withenv("CANDUAL_LIBRARY_DIR" => empty) do
            @test_throws ErrorException CanDual.find_library(CHECKOUT)
        end
        # A checkout whose library is newer than its sources needs no cargo.
        library = joinpath(empty, "target", "release", CanDual.FILE_NAME)
        for file in [joinpath.(empty, ["Cargo.toml", "include/candual.h", "src/lib.rs"]); library]
            mkpath(dirname(file))
            touch(file)
        end
        withenv("CANDUAL_LIBRARY_DIR" => nothing) do
            @test CanDual.find_library(empty) == library
        end
    end
end
