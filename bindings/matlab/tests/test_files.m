function tests = test_files()
    % Reading and writing files, and the names in them.

    tests = localfunctions();
end

function every_format_plain_and_gzipped()
    folder = in_checkout('tests', 'hosts', 'files');
    candual_write(candual_read(fullfile(folder, 'disc.lp')), 'disc.qplib');
    for file = {fullfile(folder, 'disc.lp'), fullfile(folder, 'disc.mps'), 'disc.qplib'}
        zipped = gzip(file{1}, pwd());
        for prob = [candual_read(file{1}), candual_read(zipped{1})]
            assert(isequal(prob.varnames, {'width'; 'count'}) && strcmp(prob.qc.name, 'disc'));
            assert(strcmp(prob.sense, 'max') && isequal(prob.intcon, 2));
            near(candual(prob, quiet()), [sqrt(6); 2]);
        end
    end
end

function a_proof_is_written_and_checked()
    [~, ~, info] = candual(small_problem(), quiet('proof', 'small.proof'));
    shown = candual_check(small_problem(), 'small.proof');
    assert(strcmp(info.proof_status, 'written') && shown.bound == info.bound && shown.steps > 0);
    near([shown.objective, str2double(shown.exact_objective)], [-8, -8]);
    refused('candual:file:proof', 'line ', @candual_check, small_problem('r', 0), 'small.proof');
    empty = small_problem('beq', 4);
    candual(empty, quiet('proof', 'empty.proof'));
    shown = candual_check(empty, 'empty.proof');
    assert(shown.bound == Inf && isempty(shown.objective) && isempty(shown.exact_bound));
end

function a_search_is_saved_and_resumed()
    [~, ~, first] = candual(cec_problem('g18'), quiet('checkpoint', 'g18.search', ...
                                                      'node_limit', 9, 'node_engine', 'lp'));
    [~, ~, later] = candual(cec_problem('g18'), quiet('resume', 'g18.search', 'time_limit', 0));
    assert(strcmp(first.status, 'node_limit') && isempty(first.checkpoint_error));
    assert(later.bound == first.bound && strcmp(later.recovery, 'checkpoint'));
    refused('candual:solve:value', 'another problem', @candual, small_problem(), ...
            quiet('resume', 'g18.search'));
end

function warnings_are_raised_or_returned()
    file = in_checkout('tests', 'hosts', 'files', 'doubtful.lp');
    shown = evalc('candual_read(file);');
    [~, identifier] = lastwarn();
    assert(strcmp(identifier, 'candual:file:ambiguous') && has_text(shown, 'line 7: n%d '));
    lastwarn('');
    [~, warnings] = candual_read(file);
    assert(isempty(lastwarn()) && numel(warnings) == 2 && has_text(shown, warnings{1}));
    [~, warnings] = candual_read(strrep(file, 'doubtful', 'disc'));
    assert(iscell(warnings) && isempty(warnings));
end

function reading_what_was_written_gives_it_back()
    for prob = {small_problem('x0', [1; 2; 3], 'intcon', 2, 'sense', 'max'), struct('f', 1), ...
                unnamed(cec_problem('g23')), struct('H', -1, 'qc', struct('Q', 1, 'hi', 1))}
        text = as_written(prob{1});
        assert(strcmp(as_written(unnamed(candual_read('written.qplib'))), text));
    end
end

function rows_of_a_large_problem_list_their_variables()
    n = 5000;
    prob = struct('f', ones(n, 1), 'Aineq', sparse([1, 1], [7, n], [2, 3], 2, n), 'bineq', [1, 2]);
    prob.qc = struct('Q', sparse(9, 4000, 2, n, n), 'hi', 1);
    text = as_written(prob);
    prob = candual_read('written.qplib');
    assert(isequal(prob.qc(1).vars, [7; n]) && isequal(prob.qc(3).vars, [9; 4000]));
    near(prob.qc(3).Q, [0, 1; 1, 0]);
    assert(strcmp(as_written(unnamed(prob)), text));
end

function names_stay_text()
    accent = native2unicode(uint8([195, 169]), 'UTF-8');
    names = {'%s%n%d', ['it''s "', accent, '" \n'], ['bell', char([7, 27, 10]), 'end']};
    file = ['with space %d ', accent, '.qplib'];
    prob = small_problem('varnames', names, 'name', '100%s\n');
    prob.qc.name = names{2};
    candual_write(prob, file);
    prob = candual_read(file);
    assert(isequal(prob.varnames', names) && strcmp(prob.qc(4).name, names{2}));
    assert(strcmp(prob.name, '100%s\n'));
    refused('candual:prob:unknownField', '"%s\n"', @candual, small_problem('%s\n', 1));
end

function a_name_in_a_message_stays_text()
    name = ['%s%n''"\t', char(27)];
    write_text('bad.mps', 'NAME', 'ROWS', ' N obj', 'COLUMNS', [' x ', name, ' 1'], 'ENDATA');
    refused('candual:file:parse', '%s%n''"\t\u{1b}', @candual_read, 'bad.mps');
    refused('candual:file:parse', 'line 5', @candual_read, 'bad.mps');
    refused('candual:file:io', '%s%n.lp', @candual_read, '%s%n.lp');
    refused('candual:file:type', 'text', @candual_read, 3);
end

function the_sdp_is_written_and_a_failed_write_is_an_error()
    candual_write(small_problem(), '~/small.dat-s');
    assert(has_text(fileread(fullfile(getenv('HOME'), 'small.dat-s')), '4 -6'));
    refused('candual:file:io', 'absent', @candual_write, small_problem(), 'absent/small.qplib');
end
