function report_fixtures()
    % Octave's answers to the problems that every host must agree on. See tests/hosts/check.py.

    for file = dir(in_checkout('tests', 'hosts', 'problems', '*.txt'))'
        name = file.name(1:end - 4);
        [~, ~, info] = candual(load_fixture(name), quiet('method', 'dual'));
        for field = setdiff(fieldnames(info), {'lambda'})'
            value = info.(field{1});
            if ~ischar(value)
                value = sprintf(' %.17g', value);
            end
            fprintf('%s %s %s\n', name, field{1}, value);
        end
    end
end
