# Gradients, to check multipliers. `add_gradient!(sum, f, x, weight)` adds weight·∇f(x) to `sum`.

const Point = Vector{Float64}

add_gradient!(sum::Point, f::MOI.VariableIndex, ::Point, weight::Float64) = sum[f.value] += weight

function add_gradient!(sum::Point, f::Affine, ::Point, weight::Float64)
    for term in f.terms
        sum[term.variable.value] += weight * term.coefficient
    end
end

function add_gradient!(sum::Point, f::Quadratic, x::Point, weight::Float64)
    add_gradient!(sum, Affine(f.affine_terms, 0.0), x, weight)
    for term in f.quadratic_terms
        i, j = term.variable_1.value, term.variable_2.value
        sum[i] += weight * term.coefficient * x[j]
        i == j || (sum[j] += weight * term.coefficient * x[i])
    end
end

# Reverse mode: values from the leaves up, and then weights from the root down.
function add_gradient!(sum::Point, f::Nonlinear, x::Point, weight::Float64)
    nodes, arguments = flatten(f)
    values, weights = zeros(length(nodes)), zeros(length(nodes))
    for k in reverse(eachindex(nodes))
        node, below = nodes[k], arguments[k]
        values[k] = node isa Nonlinear ? apply(node.head, values[below]) : leaf_value(node, x)
    end
    weights[1] = weight
    for (k, (node, below)) in enumerate(zip(nodes, arguments))
        if node isa Nonlinear
            weights[below] = weights[k] * partials(node.head, values[below], values[k])
        elseif !(node isa Real)
            add_gradient!(sum, node, x, weights[k])
        end
    end
end

# The nodes with each before its arguments, and where in that list each one's arguments are.
function flatten(root::Nonlinear)
    nodes, arguments = Any[root], UnitRange{Int}[]
    while length(arguments) < length(nodes)
        node, before = nodes[length(arguments) + 1], length(nodes)
        node isa Nonlinear && append!(nodes, node.args)
        push!(arguments, (before + 1):length(nodes))
    end
    return nodes, arguments
end

leaf_value(number::Real, ::Point) = Float64(number)
leaf_value(f::MOI.AbstractScalarFunction, x::Point) =
    MOI.Utilities.eval_variables(variable -> x[variable.value], f)

# As in the library, a root's argument that is just below zero counts as zero.
power(base::Float64, exponent::Float64) = (isinteger(exponent) ? base : max(base, 0.0))^exponent

function apply(head::Symbol, a::Vector{Float64})
    head == :+ && return sum(a)
    head == :- && return length(a) == 1 ? -a[1] : a[1] - a[2]
    head == :* && return prod(a)
    head == :/ && return a[1] / a[2]
    head == :^ && return power(a[1], a[2])
    head == :sqrt && return power(a[1], 0.5)
    head == :abs && return abs(a[1])
    return head == :min ? minimum(a) : maximum(a)
end

# The derivatives of `value = apply(head, a)`. At a kink, they are one subgradient.
function partials(head::Symbol, a::Vector{Float64}, value::Float64)
    head == :+ && return ones(length(a))
    head == :- && return length(a) == 1 ? [-1.0] : [1.0, -1.0]
    head == :* && return [prod(a[1:(k - 1)]) * prod(a[(k + 1):end]) for k in eachindex(a)]
    head == :/ && return [1.0, -value] / a[2]
    head == :^ && return [a[2] * power(a[1], a[2] - 1), 0.0]
    head == :sqrt && return [0.5 / value]
    head == :abs && return sign.(a)
    return Float64.(eachindex(a) .== findfirst(==(value), a))
end
