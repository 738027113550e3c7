function prob = unnamed(prob)
    % A problem from candual_read without its names, which include the defaults x1, c1 and so on.

    prob = rmfield(prob, 'varnames');
    prob.qc = rmfield(prob.qc, 'name');
end
