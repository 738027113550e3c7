function [At, b, c, K, S] = candual_to_sedumi(prob)
    % CANDUAL_TO_SEDUMI  The canonical dual as a semidefinite program for SeDuMi.
    %   [At, b, c, K] = candual_to_sedumi(prob) gives the paper's SDP (26)-(27) in
    %   SeDuMi's dual form: maximise b'*y subject to c - At*y in the cone K. Its
    %   value is the canonical dual's, negated for a maximisation.
    %
    %   A fifth output S leads from y to sigma. For the paper's own problems, that
    %   only drops the last entry, t.
    %
    %     [At, b, c, K, S] = candual_to_sedumi(prob);
    %     [~, y] = sedumi(At, b, c, K);
    %     sigma = S * y;
    %
    %   See also CANDUAL, CANDUAL_DUAL, CANDUAL_WRITE.

    require_arguments(nargin, {'prob'});
    model = to_model(prob);
    sdp = structfun(@double, gateway('sdp', model), 'UniformOutput', false);
    K = struct('l', sdp.nonnegative, 's', sdp.order);
    b = sdp.b;
    count = numel(b);

    % Column 1 is the constant matrix. The library gives upper triangles, and SeDuMi takes both.
    mirrored = sdp.i ~= sdp.j;
    position = [sdp.i + K.s * sdp.j; sdp.j(mirrored) + K.s * sdp.i(mirrored)] + 1;
    matrices = sparse(position, [sdp.matrix; sdp.matrix(mirrored)] + 2, ...
                      [sdp.values; sdp.values(mirrored)], K.s^2, count + 1);
    c = [sparse(K.l, 1); matrices(:, 1)];
    At = [-speye(K.l, count); matrices(:, 2:end)];
    S = sparse(sdp.sigma_index + 1, (1:count - 1)', sdp.sign, sum(model.counts), count);
end
