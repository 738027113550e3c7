function terms = yalmip_terms(expressions)
    % What the YALMIP EXPRESSIONS are made of. YALMIP numbers every monomial, and the result of
    % every operator such as abs, as if it were a variable. Those that occur are the terms.
    %
    %   variables      YALMIP's numbers of the true variables, which become x1, x2 and so on.
    %   factors        For each term, [i, 0] for xi, [i, j] for xi*xj, and otherwise [0, 0].
    %   expand(e)      For each entry of e, a row with its constant and each term's coefficient.
    %   text(row)      Such a row as a formula.
    %   texts(e)       The same for each entry of e, in a cell array.

    powers = yalmip('monomtable');
    operators = yalmip('extstruct');
    defined_by = zeros(1, size(powers, 1));
    for k = 1:numel(operators)
        defined_by(operators(k).computes) = k;
    end
    numbers = reachable(expressions, powers, operators, defined_by);
    powers = powers(numbers, numbers);
    is_atom = full(diag(powers) ~= 0)';
    is_variable = is_atom & ~defined_by(numbers);
    if any(ismember(numbers, yalmip('uncvariables')))
        refuse('model', 'unsupported', 'has uncertain variables, which candual lacks');
    elseif any(ismember(numbers, yalmip('semicontvariables')))
        refuse('model', 'unsupported', 'has semivar variables, which candual_yalmip lacks');
    end

    index = cumsum(is_variable) .* is_variable;
    factors = zeros(numel(numbers), 2);
    names = cell(1, numel(numbers));
    by_column = powers';
    % YALMIP numbers a term after those that it is made of.
    for k = 1:numel(numbers)
        [atoms, ~, exponents] = find(by_column(:, k));
        if is_variable(k)
            [names{k}, factors(k, 1)] = deal(sprintf('x%d', index(k)), index(k));
        elseif is_atom(k)
            operator = operators(defined_by(numbers(k)));
            names{k} = operator_text(operator, texts(operator.arg{1}, numbers, names));
        else
            names{k} = monomial_text(names(atoms), exponents);
            if all(is_variable(atoms)) && (isequal(exponents, 2) || isequal(exponents, [1; 1]))
                factors(k, :) = index(atoms([1, end]));
            end
        end
    end
    terms = struct('variables', numbers(is_variable), 'factors', factors, ...
                   'expand', @(e) expand(e, numbers), 'text', @(row) sum_text(row, names), ...
                   'texts', @(e) texts(e, numbers, names));
end

function numbers = reachable(expressions, powers, operators, defined_by)
    numbers = zeros(1, 0);
    new = numbers_in(expressions);
    while ~isempty(new)
        numbers = [numbers, new]; %#ok<AGROW>
        used = operators(nonzeros(defined_by(new)));
        inner = arrayfun(@(operator) operator.arg(1), used);
        new = setdiff([find(any(powers(new, :), 1)), numbers_in(inner)], numbers);
        new = new(:)';
    end
    numbers = sort(numbers);
end

function numbers = numbers_in(expressions)
    numbers = zeros(1, 0);
    for k = 1:numel(expressions)
        if isa(expressions{k}, 'sdpvar')
            numbers = [numbers, getvariables(expressions{k})]; %#ok<AGROW>
        end
    end
    numbers = reshape(unique(numbers), 1, []);
end

function coefficients = expand(expression, numbers)
    if ~isreal(expression)
        refuse('model', 'unsupported', 'has a complex expression outside an equality');
    elseif isnumeric(expression)
        coefficients = [sparse(double(expression(:))), sparse(numel(expression), numel(numbers))];
        return
    end
    [~, places] = ismember(getvariables(expression), numbers);
    count = numel(places) + 1;
    placing = sparse(1:count, [1, places + 1], 1, count, numel(numbers) + 1);
    coefficients = getbase(expression) * placing;
end

function entries = texts(expression, numbers, names)
    by_column = expand(expression, numbers)';
    entries = cell(1, size(by_column, 2));
    for k = 1:numel(entries)
        entries{k} = sum_text(by_column(:, k)', names);
    end
end

function text = sum_text(row, names)
    [~, used, values] = find(row(2:end));
    pairs = [num2cell(values); names(used)];
    text = sprintf('(%.17g', full(row(1)));
    if ~isempty(used)
        text = [text, sprintf('%+.17g*%s', pairs{:})];
    end
    text = [text, ')'];
end

function text = monomial_text(names, exponents)
    % All the factors below the line make one denominator.
    sides = {'1', '1'};
    for k = 1:numel(names)
        side = 1 + (exponents(k) < 0);
        sides{side} = sprintf('%s*%s^%.17g', sides{side}, names{k}, abs(exponents(k)));
    end
    text = sprintf('(%s/(%s))', sides{:});
end

function text = operator_text(operator, entries)
    name = regexprep(operator.fcn, '_internal\d*$', '');
    templates = struct('abs', 'abs%s', 'sqrt', 'sqrt%s', 'sqrtm', 'sqrt%s', 'mpower', '%s', ...
                       'graph_square', '(%s^2)');
    is_scalar = isscalar(operator.computes);
    is_vector = is_scalar && min(size(operator.arg{1})) == 1;
    if is_scalar && isscalar(entries) && isfield(templates, name)
        text = sprintf(templates.(name), entries{1});
    elseif is_vector && any(strcmp(name, {'min', 'max'}))
        text = sprintf('%s(%s)', name, strjoin(entries, ','));
    elseif strcmp(name, 'norm') && (is_vector || isequal(operator.arg{2}, 'fro'))
        text = norm_text(entries, operator.arg{2});
    else
        refuse('model', 'unsupported', 'uses the operator %s, which candual cannot lift', name);
    end
end

function text = norm_text(entries, order)
    if isequal(order, 1)
        text = sprintf('(%s)', strjoin(strcat('abs', entries), '+'));
    elseif isequal(order, 2) || isequal(order, 'fro')
        text = sprintf('sqrt(%s)', strjoin(strcat(entries, '^2'), '+'));
    else
        text = sprintf('max(%s)', strjoin(strcat('abs', entries), ','));
    end
end
