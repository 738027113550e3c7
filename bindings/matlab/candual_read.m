function prob = candual_read(file)
    % CANDUAL_READ  Load a problem from a QPLIB, LP or MPS file, which may be gzipped.
    %   prob = candual_read(file) returns a struct for CANDUAL. Every constraint,
    %   linear or not, is an element of prob.qc, so that SIGMA and the multipliers
    %   follow the file's order. The names are in prob.varnames and prob.qc(k).name.
    %
    %   With more than 1000 variables, prob.qc(k).vars lists the variables of row k,
    %   and its Q and a cover only those.
    %
    %   See also CANDUAL, CANDUAL_WRITE.

    require_arguments(nargin, {'file'});
    prob = from_model(gateway('read', check_path(file)));
end
