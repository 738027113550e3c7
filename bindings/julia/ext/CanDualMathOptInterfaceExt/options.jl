# MathOptInterface's settings, as keywords of `CanDual.solve`.

const CALLBACKS = (:log, :interrupt)

keyword(::MOI.TimeLimitSec) = :time_limit
keyword(::MOI.NodeLimit) = :node_limit
keyword(::MOI.NumberOfThreads) = :threads
keyword(::MOI.RelativeGapTolerance) = :gap
keyword(::MOI.AbsoluteGapTolerance) = :absolute_gap
keyword(attribute::MOI.RawOptimizerAttribute) = Symbol(attribute.name)

const Standard = Union{
    MOI.TimeLimitSec,MOI.NodeLimit,MOI.NumberOfThreads,MOI.RelativeGapTolerance,
    MOI.AbsoluteGapTolerance,
}

MOI.supports(::Optimizer, ::Union{Standard,MOI.Silent}) = true

function MOI.supports(::Optimizer, attribute::MOI.RawOptimizerAttribute)
    name = keyword(attribute)
    return name in CALLBACKS || any(option -> option.name == name, CanDual.options())
end

function MOI.set(model::Optimizer, attribute::Union{Standard,MOI.RawOptimizerAttribute}, value)
    MOI.supports(model, attribute) || throw(MOI.UnsupportedAttribute(attribute))
    name = keyword(attribute)
    # A bad value is refused here, where the mistake is, and not at the solve.
    name in CALLBACKS || CanDual.set_option(CanDual.new_options(), name, value)
    value === nothing ? delete!(model.options, name) : (model.options[name] = value)
    return nothing
end

function MOI.get(model::Optimizer, attribute::Standard)
    value = get(model.options, keyword(attribute), nothing)
    T = attribute isa Union{MOI.NodeLimit,MOI.NumberOfThreads} ? Int : Float64
    return value === nothing ? nothing : convert(T, value)
end

function MOI.get(model::Optimizer, attribute::MOI.RawOptimizerAttribute)
    MOI.supports(model, attribute) || throw(MOI.UnsupportedAttribute(attribute))
    defaults = Dict{Symbol,Any}(option.name => option.default for option in CanDual.options())
    return get(merge(defaults, model.options), keyword(attribute), nothing)
end

MOI.get(model::Optimizer, ::MOI.Silent) = model.silent

function MOI.set(model::Optimizer, ::MOI.Silent, silent::Bool)
    model.silent = silent
    return nothing
end

function solve_keywords(model::Optimizer)
    log = model.silent ? nothing : get(model.options, :log, stdout)
    return merge(model.options, Dict{Symbol,Any}(:log => log))
end
