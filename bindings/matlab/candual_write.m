function candual_write(prob, file)
    % CANDUAL_WRITE  Save a problem, or its canonical dual, to a file.
    %   candual_write(prob, file) chooses the format by the extension: .qplib for the
    %   problem, or .dat-s for its canonical dual as an SDP in SDPA's format. A write
    %   that fails leaves an existing file whole.
    %
    %   See also CANDUAL, CANDUAL_READ, CANDUAL_TO_SEDUMI.

    require_arguments(nargin, {'prob', 'file'});
    gateway('write', to_model(prob), check_path(file));
end
