# From a nonlinear function to the text of a formula. Every operation gets parentheses, so the
# library reads the same tree.

const MANY = typemax(Int)

# Each operator, with the numbers of arguments that it takes.
const OPERATORS = Dict(
    :+ => 0:MANY, :- => 1:2, :* => 0:MANY, :/ => 2:2, :^ => 2:2,
    :sqrt => 1:1, :abs => 1:1, :min => 1:MANY, :max => 1:MANY,
)

MOI.get(::Optimizer, ::MOI.ListOfSupportedNonlinearOperators) = sort!(collect(keys(OPERATORS)))

function formula(root::Nonlinear)
    text = IOBuffer()
    # A stack in place of recursion, as a sum that was built in a loop is as deep as it is long.
    pending = Any[root]
    while !isempty(pending)
        next = pop!(pending)
        next isa String ? print(text, next) : append!(pending, reverse!(pieces(next)))
    end
    return String(take!(text))
end

# What stands for a node, from left to right: text, and the nodes below it.
function pieces(f::Nonlinear)
    head, count = f.head, length(f.args)
    haskey(OPERATORS, head) || throw(MOI.UnsupportedNonlinearOperator(head))
    if !(count in OPERATORS[head])
        throw(MOI.UnsupportedNonlinearOperator(head, "It cannot take $count arguments."))
    end
    count == 0 && return Any[head == :+ ? 0 : 1]
    head == :- && count == 1 && return Any["(-", f.args[1], ")"]
    opening, separator = Base.isoperator(head) ? ("(", String(head)) : ("$head(", ",")
    list = Any[opening]
    for argument in f.args
        push!(list, argument, separator)
    end
    list[end] = ")"
    return list
end

pieces(f::Union{Affine,Quadratic}) = pieces(as_sum(f))

pieces(x::MOI.VariableIndex) = Any["x$(x.value)"]

# Julia prints the shortest digits that read back as the same double.
function pieces(number::Real)
    value = Float64(number)
    isfinite(value) || CanDual.refuse(:value, "a nonlinear function has the constant $number")
    return Any[signbit(value) ? "($value)" : "$value"]
end

pieces(other) = CanDual.refuse(:value, "a nonlinear function cannot hold a $(typeof(other))")

as_sum(f::Affine) = as_sum(f.terms, f.constant)
as_sum(f::Quadratic) = as_sum([f.quadratic_terms; f.affine_terms], f.constant)

function as_sum(terms::Vector, constant::Float64)
    summands = Any[product(term) for term in terms]
    iszero(constant) || push!(summands, constant)
    return Nonlinear(:+, summands)
end

product(term::MOI.ScalarAffineTerm) = Nonlinear(:*, Any[term.coefficient, term.variable])

function product(term::MOI.ScalarQuadraticTerm)
    x, y = term.variable_1, term.variable_2
    return Nonlinear(:*, Any[x == y ? term.coefficient / 2 : term.coefficient, x, y])
end
