function file = write_text(file, varargin)
    % Writes the given lines to FILE.

    fid = fopen(file, 'w');
    fprintf(fid, '%s\n', varargin{:});
    fclose(fid);
end
