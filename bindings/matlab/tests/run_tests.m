function run_tests(varargin)
    % Runs every local function of the named test files, or of all of them, and fails if one does.

    files = varargin;
    if isempty(files)
        found = dir(fullfile(fileparts(mfilename('fullpath')), 'test_*.m'));
        files = strrep({found.name}, '.m', '');
    end
    [passed, failed] = deal(0);
    for file = files
        tests = feval(file{1});
        for k = 1:numel(tests)
            try
                tests{k}();
                passed = passed + 1;
            catch failure
                failed = failed + 1;
                places = failure.stack(strcmp({failure.stack.file}, which(file{1})));
                fprintf('FAILED %s: %s, line %d\n  %s\n', file{1}, func2str(tests{k}), ...
                        [places(1:min(1, end)).line], failure.message);
            end
        end
    end
    fprintf('Octave: %d passed, %d failed\n', passed, failed);
    assert(passed > 0 && failed == 0, 'Some tests failed.');
end
