# Checking a proof. The option `proof` has a solve write one.

const ERROR_MISSING = 11

"""
    check_proof(problem, path)

Checks the proof that `solve(problem; proof = path)` wrote, in exact arithmetic. If a step does not
hold for this problem, it throws a [`CanDualError`](@ref) with the code `:proof`, which names the step.

Otherwise it returns `(bound, objective, max_violation, exact, steps)`. The bound is infinite if the
problem is infeasible. The next two are those of the proof's point, or `nothing` if it has none.
`exact` has the same three as `Rational{BigInt}`, or `nothing` for one that is not finite.
"""
function check_proof(problem::Problem, path::AbstractString)
    proof = new_handle(:candual_proof_free) do place
        @checked candual_proof_check(
            problem::Ptr{Cvoid}, path::Cstring, place::Ref{Ptr{Cvoid}},
        )
    end
    names = (:bound, :objective, :max_violation)
    rounded = NamedTuple{names}(map(name -> proven_number(proof, name), names))
    exact = NamedTuple{names}(map(name -> proven_fraction(proof, name), names))
    return merge(rounded, (exact = exact, steps = Int(proven_number(proof, :steps))))
end

function proven_number(proof::Handle, name::Symbol)
    value = Ref(0.0)
    code = ccall(
        entry_point(:candual_proof_get_real), Int32, (Ptr{Cvoid}, Cstring, Ref{Float64}),
        proof, name, value,
    )
    code == ERROR_MISSING && return nothing
    check(code)
    return value[]
end

function proven_fraction(proof::Handle, name::Symbol)
    rounded = proven_number(proof, name)
    (rounded === nothing || (name == :bound && isinf(rounded))) && return nothing
    decimal = fetch_text() do buffer, capacity, stored
        @checked candual_proof_get_text(
            proof::Ptr{Cvoid}, "exact_$name"::Cstring, buffer::Ptr{UInt8}, capacity::Int64,
            stored::Ref{Int64},
        )
    end
    places = length(decimal) - something(findfirst('.', decimal), length(decimal))
    return parse(BigInt, replace(decimal, "." => "")) // big(10)^places
end
