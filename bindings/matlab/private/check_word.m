function word = check_word(word, label, choices)
    % One of CHOICES, in any letter case. [] stands for the first.

    word = lower(check_text(word, label));
    if isempty(word)
        word = choices{1};
    elseif ~any(strcmp(word, choices))
        refuse(label, 'value', 'must be %s, not "%s"', strjoin(choices, ' or '), word);
    end
end
