function prob = cec_problem(name)
    % One of the CEC problems in examples/.

    prob = candual_read(in_checkout('examples', 'cec2006', [name, '.qplib']));
end
