function install_candual(flag)
    % INSTALL_CANDUAL  Build candual for MATLAB or Octave and put it on the path.
    %   install_candual builds the library with cargo, links it into one MEX file,
    %   adds this folder to the path and saves the path for later sessions.
    %   install_candual -nosave leaves the saved path alone.
    %
    %   It needs a C compiler, and in Octave mkoctfile (Debian's octave-dev). To use
    %   a library that is already built, name its folder in the environment variable
    %   CANDUAL_LIBRARY_DIR. Without cargo, it looks for one that was installed.
    %
    %   See also CANDUAL, CANDUAL_DEMO.

    if nargin > 0 && ~strcmp(flag, '-nosave')
        refuse('flag', 'value', 'must be -nosave, or be left out');
    end
    here = fileparts(mfilename('fullpath'));
    % First, because the build changes folder and must still find its private functions.
    addpath(here);
    [library, header] = find_library(fileparts(fileparts(here)));
    build_gateway(here, library, header);
    if nargin == 0 && savepath() ~= 0
        warning('candual:install:path', ...
                'The path could not be saved. Add %s to it in your startup file.', here);
    end
    lists = gateway('describe');
    fprintf('candual %s is installed. Try "help candual" or "candual_demo".\n', lists.version);
end
