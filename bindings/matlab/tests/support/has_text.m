function answer = has_text(text, fragment)
    % Whether FRAGMENT occurs in TEXT. Octave 7 has no "contains".

    answer = any(strfind(text, fragment));
end
