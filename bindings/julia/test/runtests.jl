# The package's tests, and what they share.

using CanDual
using LinearAlgebra
using SparseArrays
using Test

const CHECKOUT = normpath(@__DIR__, "..", "..", "..")

example(name) = read_problem(joinpath(CHECKOUT, "examples", "cec2006", "$name.qplib"))

# Nonconvex, with the optimum -8 at (2, 1, 1).
function small_problem()
    problem = Problem(Diagonal([-2, 0, 2]), [0, -2, -4]; constant = 1, lower = 0, upper = 3)
    add_constraints!(problem, [0 1 0; 1 1 1]; upper = [1, 9])
    add_constraint!(problem, [0, 0, 1]; lower = 1, upper = 1)
    add_constraint!(problem, Diagonal([2, 0, 0]), [0, 1, 0]; upper = 5)
    return problem
end

# A dense indefinite box QP. With a few hundred variables, no search ends on it.
hard_problem(n) =
    Problem([round(50sin(i^2 * j)) for i in 1:n, j in 1:n]; lower = -1, upper = 1, start = zeros(n))

# Whether `call` throws a CanDualError with this code, and with `fragment` in its message.
function refused(call, code, fragment)
    try
        call()
    catch failure
        failure isa CanDualError || rethrow()
        failure.code == code && occursin(fragment, sprint(showerror, failure)) || rethrow()
        return true
    end
    return false
end

@testset "CanDual" begin
    @testset "$topic" for topic in ["input", "solve", "files", "host", "install", "manual"]
        include("$topic.jl")
    end
end
