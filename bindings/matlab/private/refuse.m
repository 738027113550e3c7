function refuse(label, kind, template, varargin)
    % Raises the error candual:<argument>:<kind> about the argument LABEL.
    % The label 'prob.qc(2).Q' gives the identifier candual:qc:Q:<kind>.

    argument = regexprep(label, {'^prob\.', '[({][^)}]*[)}]', '\.'}, {'', '', ':'});
    error(['candual:', argument, ':', kind], '%s %s.', label, sprintf(template, varargin{:}));
end
