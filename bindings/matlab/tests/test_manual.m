function tests = test_manual()
    % What the README, the docs and the help texts show is true.

    tests = localfunctions();
end

function the_readme_snippet()
    blocks = regexp(fileread(in_checkout('README.md')), '```matlab\n(.*?)```', 'tokens');
    assert(numel(blocks) == 1);
    output = evalc(blocks{1}{1});
    assert(has_text(output, 'optimal: -3.0000 at (-1.0000, 1.0000)'), '%s', output);
end

function the_examples_in_the_help()
    example_of = @(name) regexp(help(name), 'Example:[^\n]*(.*?)See also', 'tokens', 'once');
    code = [example_of('candual'), example_of('candual_dual'), example_of('candual_evaluate')];
    [x, xbar, residual] = deal([]);
    evalc(code{1});
    near(x, [2; 0], 1e-4);
    evalc(code{2});
    near(xbar, [1; 0], 1e-4);
    evalc(code{3});
    near(residual, 0, 1e-4);
end

function the_demo_proves_all_five()
    output = evalc('candual_demo');
    assert(numel(strfind(output, 'optimal:')) == 5 && numel(strfind(output, 'gap_open:')) == 2);
    assert(has_text(output, '-0.9659 -0.2588 -0.2588 -0.9659'), '%s', output);
end

function the_plot_shows_the_history()
    warning('off', 'Octave:gnuplot-graphics');
    window = figure('Visible', 'off');
    closer = onCleanup(@() close(window));
    [~, ~, info] = candual(cec_problem('g10'), quiet());
    lines = candual_plot(info);
    [best, bound] = deal(get(lines(1), 'YData'), get(lines(2), 'YData'));
    near([best(end), bound(end)], [info.objective, info.bound]);
    refused('candual:info:type', 'third output', @candual_plot, small_problem());
    [info.history_objective, info.history_bound] = deal(Inf, -Inf);
    refused('candual:info:empty', 'no point', @candual_plot, info);
end
