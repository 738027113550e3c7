# What the README and the docstrings show is true.

snippets(text) = [found[1] for found in eachmatch(r"```julia\n(.*?)```"s, text)]

@testset "the README's snippet" begin
    code = only(snippets(read(joinpath(CHECKOUT, "README.md"), String)))
    scope = Module()
    mktemp() do path, io
        redirect_stdout(() -> include_string(scope, code), io)
        close(io)
        @test startswith(read(path, String), "optimal: -3.0")
    end
    @test Core.eval(scope, :(result.x)) ≈ [-1, 1] atol = 1e-6
end

@testset "every export has a docstring" begin
    documented = [binding.var for binding in keys(Docs.meta(CanDual))]
    @test setdiff(names(CanDual), documented) == []
end

@testset "the optimizer says what it needs" begin
    failure = @test_throws ErrorException CanDual.Optimizer()
    @test occursin("JuMP or MathOptInterface", failure.value.msg)
end

@testset "the versions agree" begin
    project = read(joinpath(@__DIR__, "..", "Project.toml"), String)
    @test occursin("version = \"$(CanDual.version())\"", project)
end
