# Julia's answers to the problems that every host must agree on. See tests/hosts/check.py.

using CanDual

function load_fixture(path)
    numbers = Iterators.Stateful(parse.(Float64, split(read(path, String))))
    next() = popfirst!(numbers)
    n, m = Int(next()), Int(next())
    vector() = [next() for _ in 1:n]
    matrix() = transpose([next() for _ in 1:n, _ in 1:n])
    lower, upper = vector(), vector()
    problem = Problem(matrix(), vector(); constant = next(), lower = lower, upper = upper)
    for _ in 1:m
        add_constraint!(problem, matrix(), vector(); upper = next())
    end
    return problem
end

words(::Nothing) = ""
words(flag::Bool) = Int(flag)
words(entries::Vector) = join(entries, " ")
words(value) = value

for path in readdir(joinpath(@__DIR__, "../../../tests/hosts/problems"); join = true)
    result = solve_dual(load_fixture(path))
    for name in propertynames(result)
        println(splitext(basename(path))[1], " ", name, " ", words(getproperty(result, name)))
    end
end
