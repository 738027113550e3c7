function file = check_path(file)
    % A file name as the library needs it: both hosts accept ~ for the home folder, and it does not.

    file = check_text(file, 'file');
    if isempty(file)
        refuse('file', 'value', 'must not be empty');
    elseif ~ispc() && strncmp(file, '~/', 2)
        file = [getenv('HOME'), file(2:end)];
    end
end
