function lifted = candual_lift(prob)
    % CANDUAL_LIFT  A problem with formulas as a quadratic one with more variables.
    %   lifted = candual_lift(prob) has the optimum of PROB and no formula. The variables
    %   and rows of PROB come first, and the struct is laid out as by CANDUAL_READ.
    %   CANDUAL lifts by itself; this is for CANDUAL_EVALUATE and CANDUAL_TO_SEDUMI.
    %
    %   See also CANDUAL.

    require_arguments(nargin, {'prob'});
    lifted = from_model(gateway('lift', to_model(prob)));
end
