function file = in_checkout(varargin)
    % A path from the top of the checkout.

    file = fullfile(fileparts(fileparts(fileparts(which('candual')))), varargin{:});
end
