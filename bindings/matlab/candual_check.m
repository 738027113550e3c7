function shown = candual_check(prob, file)
    % CANDUAL_CHECK  Check a proof in exact arithmetic.
    %   shown = candual_check(prob, file) checks the proof that CANDUAL or CANDUAL_DUAL
    %   wrote with pars.proof = file. If a step does not hold for this problem, it raises
    %   the error candual:file:proof, which names the step. Otherwise shown has:
    %
    %     bound            no feasible point is better; infinite if none is feasible
    %     objective        at the proof's point, or [] if it has none
    %     max_violation    at that point
    %     exact_bound, exact_objective, exact_max_violation
    %                      the same three as text, with all their decimal digits
    %     steps            the number of steps that were checked
    %
    %   See also CANDUAL, CANDUAL_READ.

    require_arguments(nargin, {'prob', 'file'});
    shown = gateway('check', to_model(prob), check_path(file));
end
