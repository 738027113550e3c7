function text = check_text(text, label)
    % TEXT as a row of characters that C can take.

    if isempty(text)
        text = '';
        return
    elseif isa(text, 'string') && isscalar(text)
        text = char(text);
    end
    if ~ischar(text) || size(text, 1) > 1
        refuse(label, 'type', 'must be one line of text, not a %s %s', shape(text), class(text));
    elseif any(text == 0)
        refuse(label, 'value', 'must not contain char(0)');
    end
end
