function [prob, warnings] = candual_read(file)
    % CANDUAL_READ  Load a problem from a QPLIB, LP, MPS or .nl file, which may be gzipped.
    %   prob = candual_read(file) returns a struct for CANDUAL. Every constraint,
    %   linear or not, is an element of prob.qc, so that SIGMA and the multipliers
    %   follow the file's order. The names are in prob.varnames and prob.qc(k).name.
    %
    %   With more than 1000 variables, prob.qc(k).vars lists the variables of row k,
    %   and its Q and a cover only those.
    %
    %   Where the file may mean something else, as to another solver, this raises the
    %   warning candual:file:ambiguous. [prob, warnings] = candual_read(file) returns
    %   the messages in a cell array instead.
    %
    %   See also CANDUAL, CANDUAL_WRITE.

    require_arguments(nargin, {'file'});
    file = check_path(file);
    model = gateway('read', file);
    prob = from_model(model);
    warnings = model.warnings;
    if nargout < 2
        for k = 1:numel(warnings)
            warning('candual:file:ambiguous', '%s: %s', file, warnings{k});
        end
    end
end
