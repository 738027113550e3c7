# The name under which JuMP finds the solver. The extension in ext/ gives it its method.

"""
    CanDual.Optimizer()

The solver for JuMP and MathOptInterface. It needs Julia 1.9 or later, and one of those two loaded.

```julia
using CanDual, JuMP
model = Model(CanDual.Optimizer)
```
"""
function Optimizer(arguments...)
    isempty(arguments) || throw(MethodError(Optimizer, arguments))
    return error("CanDual.Optimizer needs Julia 1.9 or later, and JuMP or MathOptInterface loaded")
end
