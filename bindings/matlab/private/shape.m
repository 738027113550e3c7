function text = shape(value)
    % The size of VALUE in words, such as '2-by-3'.

    text = regexprep(sprintf('%d-by-', size(value)), '-by-$', '');
end
