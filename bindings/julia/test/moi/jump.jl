# The manual's example is true.

if Base.find_package("JuMP") === nothing
    println("NOT RUN: the example of docs/jump.md, because JuMP is not installed.")
else
    page = read(joinpath(CHECKOUT, "docs", "jump.md"), String)
    scope = Module()
    mktemp() do path, io
        redirect_stdout(() -> include_string(scope, match(r"```julia\n(.*?)```"s, page)[1]), io)
        close(io)
        @test startswith(last(readlines(path)), "OPTIMAL: 1.0")
    end
    @test Core.eval(scope, :(value.([x, y, z]))) ≈ [1, 2, 2]
end
