function value = check_vector(value, label, count, default, infinity)
    % VALUE as a dense column of COUNT doubles. [] stands for DEFAULT in every entry, unless
    % DEFAULT is [] too. INFINITY, if given, is the infinite value that an entry may have.

    if nargin < 5
        infinity = [];
    end
    if isempty(value) && (~isempty(default) || count == 0)
        value = zeros(count, 1) + sum(default);
        return
    end
    value = check_numbers(value, label, infinity);
    check_length(value, label, count);
    value = full(value(:));
end
