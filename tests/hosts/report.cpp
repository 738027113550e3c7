// C++'s report on the problem files in its arguments. check.py describes both formats.

#include <candual.hpp>
#include <filesystem>
#include <fstream>
#include <iostream>

static candual::Problem load(const std::filesystem::path &path) {
    std::ifstream file(path);
    file.exceptions(std::ios::failbit);
    auto take = [&](int count) {
        std::vector<double> numbers(static_cast<std::size_t>(count));
        for (double &number : numbers) file >> number;
        return numbers;
    };
    int n, m;
    file >> n >> m;
    candual::Problem problem(n);
    auto lower = take(n);
    problem.set_bounds(lower, take(n));
    for (int row = CANDUAL_OBJECTIVE; row < m; row++) {
        auto q = candual::Matrix::dense(n, n, take(n * n));
        auto a = take(n);
        if (row == CANDUAL_OBJECTIVE) {
            problem.set_objective(q, a, take(1)[0]);
        } else {
            problem.add_constraint(q, a, -candual::infinity, take(1)[0]);
        }
    }
    return problem;
}

struct Print {
    void operator()(std::monostate) const {}
    void operator()(const std::vector<double> &values) const {
        for (double value : values) (*this)(value);
    }
    template <class Scalar> void operator()(const Scalar &value) const {
        std::cout << ' ' << value;
    }
};

int main(int argc, char **argv) {
    std::cout.precision(17);
    for (int file = 1; file < argc; file++) {
        std::filesystem::path path = argv[file];
        auto result = candual::solve_dual(load(path));
        for (const auto &field : candual::Result::list()) {
            std::cout << path.stem().string() << ' ' << field.name;
            std::visit(Print{}, result.get(field.name));
            std::cout << '\n';
        }
    }
}
