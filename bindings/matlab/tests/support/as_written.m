function text = as_written(prob)
    % The problem as the library holds it, in a form that can be compared.

    candual_write(prob, 'written.qplib');
    text = fileread('written.qplib');
end
