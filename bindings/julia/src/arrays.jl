# Julia's arrays and one-based indices, as the library takes them.

const LAYOUT_TRIPLETS = Int32(3)

# candual_matrix
struct MatrixView
    layout::Int32
    rows::Int64
    columns::Int64
    count::Int64
    values::Ptr{Float64}
    row_index::Ptr{Int64}
    column_index::Ptr{Int64}
end

# Owns the arrays that its view points to, so `ccall` keeps them alive along with it.
struct Triplets
    view::Base.RefValue{MatrixView}
    arrays::Tuple{Vector{Int64},Vector{Int64},Vector{Float64}}
end

Base.cconvert(::Type{Ptr{MatrixView}}, t::Triplets) = t
Base.unsafe_convert(T::Type{Ptr{MatrixView}}, t::Triplets) = Base.unsafe_convert(T, t.view)

function triplets(what, rows, columns, is, js, values)
    if !(length(is) == length(js) == length(values))
        refuse(:length, "the indices and values of $what differ in length")
    end
    i, j, v = offsets(what, is, rows), offsets(what, js, columns), floats(what, values)
    view = MatrixView(LAYOUT_TRIPLETS, rows, columns, length(v), pointer(v), pointer(i), pointer(j))
    return Triplets(Ref(view), (i, j, v))
end

# `n` is the size of a matrix that has none of its own. The library checks that of the others.
as_matrix(what, ::Nothing, n) = triplets(what, n, n, Int[], Int[], Float64[])
as_matrix(what, Q::UniformScaling, n) = triplets(what, n, n, 1:n, 1:n, fill(Q.λ, n))
as_matrix(what, Q::Tuple{Any,Any,Any}, n) = triplets(what, n, n, Q...)
as_matrix(what, Q::AbstractMatrix, n) =
    triplets(what, size(Q)..., findnz(sparse(real_array(what, Q)))...)
as_matrix(what, Q, n) = refuse(:value, "$what must be a matrix, not a $(typeof(Q))")

as_vector(what, ::Nothing, n) = as_vector(what, (Int[], Float64[]), n)
as_vector(what, a::Tuple{Any,Any}, n) = triplets(what, n, 1, a[1], ones(Int, length(a[1])), a[2])
as_vector(what, a::AbstractVector, n) =
    as_vector(what, findnz(sparse(real_array(what, a))), length(a))
as_vector(what, a::AbstractMatrix, n) = as_matrix(what, a, n)
as_vector(what, a, n) = refuse(:value, "$what must be a vector, not a $(typeof(a))")

function real_array(what, array)
    Base.require_one_based_indexing(array)
    return eltype(array) <: Real ? array : reshape(floats(what, array), size(array))
end

as_float(what, value::Real) = Float64(value)
as_float(what, value) = refuse(:value, "$what must be real, not a $(typeof(value))")

floats(what, values) = vec(Float64[as_float(what, value) for value in values])

# One number stands for itself in each of the `n` entries.
spread(what, value, n) = value isa Number ? fill(as_float(what, value), n) : floats(what, value)

function offset(what, index, n)
    if !(index isa Integer && 1 <= index <= n)
        refuse(:index, "$what has the index $index, which is not a whole number from 1 to $n")
    end
    return Int64(index) - 1
end

offsets(what, indices, n) = vec(Int64[offset(what, index, n) for index in indices])

# The zero-based variables of an index, a list of indices, a mask, or `:` for all.
selection(what, which, n) = offsets(what, which isa Number ? [which] : which, n)
selection(what, ::Colon, n) = selection(what, 1:n, n)
selection(what, every::Bool, n) = selection(what, fill(every, n), n)

function selection(what, mask::AbstractVector{Bool}, n)
    length(mask) == n || refuse(:length, "the mask $what has $(length(mask)) entries, not $n")
    return selection(what, findall(mask), n)
end
