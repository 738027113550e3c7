// Proves that the largest cut of the Petersen graph has 12 edges, and shows the log on the way.
//
//     c++ -std=c++17 max_cut.cpp $(pkg-config --cflags --libs candual) -o max_cut

#include <candual.hpp>
#include <iostream>

using candual::Index;

// With x binary, x_i + x_j - 2 x_i x_j is 1 just when the edge (i, j) is cut.
static candual::Problem max_cut(Index n, const std::vector<Index> &from,
                                const std::vector<Index> &to) {
    std::vector<Index> ends = from;
    ends.insert(ends.end(), to.begin(), to.end());
    auto q = candual::Matrix::triplets(n, n, from, to, std::vector<double>(from.size(), -4));
    auto c = candual::Vector::sparse(n, ends, std::vector<double>(ends.size(), 1));

    candual::Problem problem(n);
    problem.set_sense(candual::Sense::maximize);
    problem.set_objective(q, c);
    for (Index j = 0; j < n; j++) {
        problem.set_variable_bounds(j, 0, 1);
        problem.set_integer(j);
    }
    return problem;
}

int main() try {
    auto petersen = max_cut(10, {0, 1, 2, 3, 4, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9},
                            {1, 2, 3, 4, 0, 5, 6, 7, 8, 9, 7, 8, 9, 5, 6});
    candual::Options options;
    options.set("time_limit", 600);
    options.log = [](const std::string &line) { std::clog << line << '\n'; };

    auto result = candual::solve(petersen, options);
    std::cout << to_string(result.status()) << ": " << result.objective() << " edges\nsides:";
    for (double side : result.x()) std::cout << ' ' << (side > 0.5);
    std::cout << '\n';
} catch (const candual::Error &error) {
    std::cerr << "candual: " << error.what() << '\n';
    return 1;
}
