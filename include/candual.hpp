// candual for C++17: candual.h with ownership and exceptions. That header has the details.
//
// Objects are values: they copy, move and free themselves. A refused call throws candual::Error and
// leaves its object as it was. How a solve ended is Result::status(), never an exception.

#ifndef CANDUAL_HPP
#define CANDUAL_HPP

#include <cstdint>
#include <exception>
#include <functional>
#include <initializer_list>
#include <limits>
#include <memory>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

#include "candual.h"

namespace candual {

using Index = std::int64_t;
inline constexpr double infinity = std::numeric_limits<double>::infinity();

enum class Sense : candual_sense { minimize = CANDUAL_MINIMIZE, maximize = CANDUAL_MAXIMIZE };

enum class Status : candual_status {
    optimal = CANDUAL_STATUS_OPTIMAL,
    infeasible = CANDUAL_STATUS_INFEASIBLE,
    unbounded = CANDUAL_STATUS_UNBOUNDED,
    gap_open = CANDUAL_STATUS_GAP_OPEN,
    time_limit = CANDUAL_STATUS_TIME_LIMIT,
    node_limit = CANDUAL_STATUS_NODE_LIMIT,
    interrupted = CANDUAL_STATUS_INTERRUPTED,
};

inline std::string to_string(Status status) {
    return candual_status_name(static_cast<candual_status>(status));
}

inline std::string version() { return candual_version(); }

// A refused call. what() names the cause, and code() is one of CANDUAL_ERROR_*.
class Error : public std::runtime_error {
public:
    Error(candual_code code, const std::string &cause) : std::runtime_error(cause), code_(code) {}
    candual_code code() const noexcept { return code_; }

private:
    candual_code code_;
};

// Throws unless a C call succeeded. Use it with handle() to reach the rest of candual.h.
inline void check(candual_code code) {
    if (code != CANDUAL_OK) throw Error(code, candual_last_error());
}

// The content of an option or a result field. std::monostate means that there is none.
using Value = std::variant<std::monostate, bool, Index, double, std::string, std::vector<double>>;

// The description of an option or a result field.
struct Info {
    std::string name;
    candual_kind kind;
    std::string help;
};

namespace detail {

template <class Container> Index length(const Container &items) {
    return static_cast<Index>(items.size());
}

inline std::vector<double> zeros(Index count) {
    return std::vector<double>(static_cast<std::size_t>(count));
}

// C takes one count for several arrays, so it cannot see that they differ.
inline void require_length(const char *what, Index given, Index wanted) {
    if (given == wanted) return;
    throw Error(CANDUAL_ERROR_LENGTH, std::string(what) + " has length " + std::to_string(given) +
                                          ", but must have length " + std::to_string(wanted));
}

// C would stop at a zero byte, and so use another name or file than the one given.
inline const char *c_str(const std::string &text) {
    if (text.find('\0') == std::string::npos) return text.c_str();
    throw Error(CANDUAL_ERROR_VALUE, "a name or path holds a zero byte");
}

// The value that a C getter stores through its last argument.
template <class T, class Get, class... Arguments> T output(Get get, Arguments... arguments) {
    T value{};
    check(get(arguments..., &value));
    return value;
}

template <class Get, class... Arguments> std::string text(Get get, Arguments... arguments) {
    auto bytes = output<Index>(get, arguments..., nullptr, 0);
    std::string result(static_cast<std::size_t>(bytes), '\0');
    check(get(arguments..., result.data(), bytes + 1, nullptr));
    return result;
}

// Owns a C handle. One that has been moved from is NULL, which every C call refuses.
template <class T, auto Copy, auto Free> class Handle {
public:
    Handle(const Handle &other) : Handle(output<T *>(Copy, other.handle())) {}
    Handle(Handle &&other) noexcept : Handle(std::exchange(other.raw_, nullptr)) {}
    Handle &operator=(Handle other) noexcept {
        std::swap(raw_, other.raw_);
        return *this;
    }
    T *handle() noexcept { return raw_; }
    const T *handle() const noexcept { return raw_; }

    ~Handle() { Free(raw_); }

protected:
    explicit Handle(T *raw) noexcept : raw_(raw) {}

private:
    T *raw_;
};

template <auto Describe, auto Integer, auto Real, auto Text, auto Entries, class T>
Value value(const T *handle, const std::string &name) {
    const char *key = c_str(name);
    candual_kind kind;
    Index count;
    check(Describe(handle, key, &kind, &count));
    if (kind == CANDUAL_KIND_FLAG) return output<Index>(Integer, handle, key) != 0;
    if (kind == CANDUAL_KIND_INTEGER) return output<Index>(Integer, handle, key);
    if (kind == CANDUAL_KIND_REAL) return output<double>(Real, handle, key);
    if (kind == CANDUAL_KIND_TEXT) return text(Text, handle, key);
    if (kind != CANDUAL_KIND_VECTOR) return {};
    auto entries = zeros(count);
    check(Entries(handle, key, entries.data(), count));
    return entries;
}

template <class Get, class... Rest> std::vector<Info> list(Index count, Get get, Rest... rest) {
    std::vector<Info> all;
    for (Index k = 0; k < count; k++) {
        const char *name, *help;
        candual_kind kind;
        check(get(k, &name, &kind, &help, rest...));
        all.push_back({name, kind, help});
    }
    return all;
}

}  // namespace detail

// A dense or sparse matrix. Every entry counts as written: duplicates add up, and a square Q stands
// for (Q+Q')/2. Where a Q or a linear part is taken, {} stands for zero.
class Matrix {
public:
    Matrix() = default;

    // Row by row, as in {{2, 1}, {1, 2}}.
    Matrix(std::initializer_list<std::initializer_list<double>> rows)
        : layout_(CANDUAL_LAYOUT_ROW_MAJOR), rows_(detail::length(rows)) {
        for (auto row : rows) {
            columns_ = detail::length(*rows.begin());
            detail::require_length("a row of the matrix", detail::length(row), columns_);
            values_.insert(values_.end(), row);
        }
    }

    static Matrix dense(Index rows, Index columns, std::vector<double> values,
                        candual_layout layout = CANDUAL_LAYOUT_ROW_MAJOR) {
        Matrix matrix;
        matrix.layout_ = layout;
        matrix.rows_ = rows;
        matrix.columns_ = columns;
        matrix.values_ = std::move(values);
        return matrix;
    }

    static Matrix triplets(Index rows, Index columns, std::vector<Index> row_index,
                           std::vector<Index> column_index, std::vector<double> values) {
        detail::require_length("column_index", detail::length(column_index),
                               detail::length(values));
        return dense(rows, columns, std::move(values), CANDUAL_LAYOUT_TRIPLETS)
            .indexed(std::move(row_index), std::move(column_index));
    }

    static Matrix csc(Index rows, Index columns, std::vector<Index> column_start,
                      std::vector<Index> row_index, std::vector<double> values) {
        detail::require_length("column_start without its last entry",
                               detail::length(column_start) - 1, columns);
        return dense(rows, columns, std::move(values), CANDUAL_LAYOUT_CSC)
            .indexed(std::move(row_index), std::move(column_start));
    }

    // Valid while this matrix lives.
    candual_matrix view() const noexcept {
        return {layout_, rows_, columns_, detail::length(values_),
                values_.data(), row_index_.data(), column_index_.data()};
    }

private:
    Matrix indexed(std::vector<Index> row_index, std::vector<Index> column_index) && {
        detail::require_length("row_index", detail::length(row_index), detail::length(values_));
        row_index_ = std::move(row_index);
        column_index_ = std::move(column_index);
        return std::move(*this);
    }

    candual_layout layout_ = 0;
    Index rows_ = 0, columns_ = 0;
    std::vector<double> values_;
    std::vector<Index> row_index_, column_index_;
};

// The linear part of an objective or a constraint: {1, 2, 3}, a std::vector, or sparse().
class Vector {
public:
    Vector() = default;
    Vector(std::initializer_list<double> values) : Vector(std::vector<double>(values)) {}
    Vector(const std::vector<double> &values)
        : column_(Matrix::dense(detail::length(values), 1, values)) {}

    static Vector sparse(Index n, const std::vector<Index> &index, std::vector<double> values) {
        Vector vector;
        vector.column_ =
            Matrix::triplets(n, 1, index, std::vector<Index>(index.size()), std::move(values));
        return vector;
    }

    candual_matrix view() const noexcept { return column_.view(); }

private:
    Matrix column_;
};

// G(sigma), dense and symmetric with n * n entries, and F(sigma).
struct Equilibrium {
    std::vector<double> g, f;
};

// min or max 1/2 x'Qx + c'x + r, subject to constraints and bounds. Indices start at 0.
class Problem
    : public detail::Handle<candual_problem, candual_problem_copy, candual_problem_free> {
public:
    // Minimise zero over n free, continuous variables.
    explicit Problem(Index n) : Handle(detail::output<candual_problem *>(candual_problem_new, n)) {}

    static Problem read(const std::string &path) {
        return {Adopt{},
                detail::output<candual_problem *>(candual_problem_read, detail::c_str(path))};
    }

    // Where the file that was read may mean something else. Show them to whoever chose it.
    std::vector<std::string> warnings() const {
        std::vector<std::string> all;
        auto count = detail::output<Index>(candual_problem_get_warning_count, handle());
        for (Index k = 0; k < count; k++) {
            all.push_back(detail::text(candual_problem_get_warning, handle(), k));
        }
        return all;
    }

    void write(const std::string &path) const {
        check(candual_problem_write(handle(), detail::c_str(path)));
    }

    void set_sense(Sense sense) {
        check(candual_problem_set_sense(handle(), static_cast<candual_sense>(sense)));
    }

    void set_objective(const Matrix &q, const Vector &c = {}, double r = 0) {
        check(candual_problem_set_objective(handle(), given(q.view()), given(c.view()), r));
    }

    // Appends lower <= 1/2 x'Qx + a'x <= upper, and returns its index.
    Index add_constraint(const Matrix &q, const Vector &a, double lower, double upper) {
        check(candual_problem_add_constraint(handle(), given(q.view()), given(a.view()), lower,
                                             upper));
        return num_constraints() - 1;
    }

    // Appends lower <= Ax <= upper.
    void add_linear_constraints(const Matrix &a, const std::vector<double> &lower,
                                const std::vector<double> &upper) {
        detail::require_length("upper", detail::length(upper), detail::length(lower));
        check(candual_problem_add_linear_constraints(handle(), given(a.view()), lower.data(),
                                                     upper.data(), detail::length(lower)));
    }

    // Adds a formula such as "x1^2 * x2 / x3" to a constraint, or to CANDUAL_OBJECTIVE.
    void set_formula(Index row, const std::string &formula) {
        check(candual_problem_set_formula(handle(), row, detail::c_str(formula)));
    }

    std::string formula(Index row) const {
        return detail::text(candual_problem_get_formula, handle(), row);
    }

    // The same problem as a QCQP, with more variables and constraints after its own.
    Problem lifted() const {
        return {Adopt{}, detail::output<candual_problem *>(candual_problem_lift, handle())};
    }

    void set_bounds(const std::vector<double> &lower, const std::vector<double> &upper) {
        detail::require_length("upper", detail::length(upper), detail::length(lower));
        check(candual_problem_set_bounds(handle(), lower.data(), upper.data(),
                                         detail::length(lower)));
    }

    void set_variable_bounds(Index variable, double lower, double upper) {
        check(candual_problem_set_variable_bounds(handle(), variable, lower, upper));
    }

    void set_integer(Index variable, bool integer = true) {
        check(candual_problem_set_integer(handle(), variable, integer));
    }

    // {} removes the start.
    void set_start(const std::vector<double> &x) {
        const double *start = x.empty() ? nullptr : x.data();
        check(candual_problem_set_start(handle(), start, detail::length(x)));
    }

    void set_name(const std::string &name) {
        check(candual_problem_set_name(handle(), detail::c_str(name)));
    }

    void set_variable_name(Index variable, const std::string &name) {
        check(candual_problem_set_variable_name(handle(), variable, detail::c_str(name)));
    }

    void set_constraint_name(Index constraint, const std::string &name) {
        check(candual_problem_set_constraint_name(handle(), constraint, detail::c_str(name)));
    }

    std::string name() const { return detail::text(candual_problem_get_name, handle()); }

    std::string variable_name(Index variable) const {
        return detail::text(candual_problem_get_variable_name, handle(), variable);
    }

    std::string constraint_name(Index constraint) const {
        return detail::text(candual_problem_get_constraint_name, handle(), constraint);
    }

    Index num_variables() const {
        Index n;
        check(candual_problem_get_size(handle(), &n, nullptr));
        return n;
    }

    Index num_constraints() const {
        return detail::output<Index>(candual_problem_get_size, handle(), nullptr);
    }

    double objective_value(const std::vector<double> &x) const {
        double value;
        check(candual_problem_evaluate(handle(), x.data(), detail::length(x), &value, nullptr));
        return value;
    }

    double max_violation(const std::vector<double> &x) const {
        return detail::output<double>(candual_problem_evaluate, handle(), x.data(),
                                      detail::length(x), nullptr);
    }

    Equilibrium equilibrium(const std::vector<double> &sigma) const {
        Index n = num_variables();
        Equilibrium both{detail::zeros(n * n), detail::zeros(n)};
        check(candual_problem_equilibrium(handle(), sigma.data(), detail::length(sigma),
                                          both.g.data(), n * n, both.f.data(), n));
        return both;
    }

    double dual_value(const std::vector<double> &sigma) const {
        return detail::output<double>(candual_problem_dual_value, handle(), sigma.data(),
                                      detail::length(sigma));
    }

private:
    struct Adopt {};
    Problem(Adopt, candual_problem *raw) noexcept : Handle(raw) {}

    // The temporary view lives until the end of the C call that it is made for.
    static const candual_matrix *given(const candual_matrix &view) noexcept {
        return view.layout == 0 && view.count == 0 ? nullptr : &view;
    }
};

// The settings and callbacks of a solve.
class Options
    : public detail::Handle<candual_options, candual_options_copy, candual_options_free> {
public:
    Options() : Handle(detail::output<candual_options *>(candual_options_new)) {}

    static std::vector<Info> list() {
        return detail::list(candual_option_count(), candual_option_info);
    }

    template <class Number, std::enable_if_t<std::is_arithmetic_v<Number>, int> = 0>
    Options &set(const std::string &name, Number value) {
        const char *key = detail::c_str(name);
        if constexpr (std::is_integral_v<Number>) {
            check(candual_options_set_integer(handle(), key, static_cast<Index>(value)));
        } else {
            check(candual_options_set_real(handle(), key, static_cast<double>(value)));
        }
        return *this;
    }

    Options &set(const std::string &name, const std::string &value) {
        check(candual_options_set_text(handle(), detail::c_str(name), detail::c_str(value)));
        return *this;
    }

    Options &set(const std::string &name, const std::vector<double> &values) {
        check(candual_options_set_vector(handle(), detail::c_str(name), values.data(),
                                         detail::length(values)));
        return *this;
    }

    // Without this, {0.1} would choose a number and {0, 0} a string.
    Options &set(const std::string &name, std::initializer_list<double> values) {
        return set(name, std::vector<double>(values));
    }

    Options &reset(const std::string &name) {
        check(candual_options_reset(handle(), detail::c_str(name)));
        return *this;
    }

    Value get(const std::string &name) const {
        return detail::value<candual_options_describe, candual_options_get_integer,
                             candual_options_get_real, candual_options_get_text,
                             candual_options_get_vector>(handle(), name);
    }

    // Both run on the thread that solves. An exception from either stops the solve, which then
    // rethrows it. `interrupt` returns true to stop with the best point and bound so far.
    std::function<void(const std::string &line)> log;
    std::function<bool()> interrupt;
};

// The outcome of a solve. Asking for a value that it lacks throws CANDUAL_ERROR_MISSING.
class Result {
public:
    // Takes over a result from the C API.
    explicit Result(candual_result *raw) : raw_(raw, candual_result_free) {}

    static std::vector<Info> list() {
        return detail::list(candual_field_count(), candual_field_info, nullptr);
    }

    Status status() const {
        return Status{detail::output<candual_status>(candual_result_get_status, handle())};
    }

    double objective() const { return real("objective"); }
    double bound() const { return real("bound"); }
    double gap() const { return real("gap"); }
    std::vector<double> x() const { return vector("x"); }
    std::vector<double> multipliers() const { return vector("multipliers"); }
    std::vector<double> sigma() const { return vector("sigma"); }
    std::vector<double> x_bar() const { return vector("x_bar"); }

    Value get(const std::string &name) const {
        return detail::value<candual_result_describe, candual_result_get_integer,
                             candual_result_get_real, candual_result_get_text,
                             candual_result_get_vector>(handle(), name);
    }

    bool has(const std::string &name) const { return get(name).index() != 0; }

    Index integer(const std::string &name) const {
        return detail::output<Index>(candual_result_get_integer, handle(), detail::c_str(name));
    }

    double real(const std::string &name) const {
        return detail::output<double>(candual_result_get_real, handle(), detail::c_str(name));
    }

    std::string text(const std::string &name) const {
        return detail::text(candual_result_get_text, handle(), detail::c_str(name));
    }

    std::vector<double> vector(const std::string &name) const {
        const char *key = detail::c_str(name);
        auto count = detail::output<Index>(candual_result_describe, handle(), key, nullptr);
        auto entries = detail::zeros(count);
        check(candual_result_get_vector(handle(), key, entries.data(), count));
        return entries;
    }

    const candual_result *handle() const noexcept { return raw_.get(); }

private:
    std::shared_ptr<candual_result> raw_;
};

namespace detail {

// One solve. An exception must not pass through C, so it waits here until the solve has returned.
class Run {
public:
    explicit Run(const Options &options) : options_(options) {}

    template <class Solve> Result operator()(Solve solve, const Problem &problem) {
        if (options_.log) check(candual_options_set_log(options_.handle(), log, this));
        if (options_.log || options_.interrupt) {
            check(candual_options_set_interrupt(options_.handle(), interrupt, this));
        }
        candual_result *raw = nullptr;
        candual_code code = solve(problem.handle(), options_.handle(), &raw);
        Result result(raw);
        if (thrown_) std::rethrow_exception(thrown_);
        check(code);
        return result;
    }

private:
    template <class Callback> static std::int32_t guarded(void *self, Callback callback) noexcept {
        Run &run = *static_cast<Run *>(self);
        try {
            return run.thrown_ || callback(run.options_);
        } catch (...) {
            run.thrown_ = std::current_exception();
            return 1;
        }
    }

    static void log(const char *line, void *self) noexcept {
        guarded(self, [line](Options &options) {
            options.log(line);
            return false;
        });
    }

    static std::int32_t interrupt(void *self) noexcept {
        return guarded(self, [](Options &own) { return own.interrupt && own.interrupt(); });
    }

    Options options_;
    std::exception_ptr thrown_;
};

}  // namespace detail

// Finds the global optimum and proves it.
inline Result solve(const Problem &problem, const Options &options = {}) {
    return detail::Run(options)(candual_solve, problem);
}

// The canonical dual alone, with sigma and the diagnostics of G(sigma).
inline Result solve_dual(const Problem &problem, const Options &options = {}) {
    return detail::Run(options)(candual_solve_dual, problem);
}

// What a proof shows. Asking for a value that it lacks throws CANDUAL_ERROR_MISSING.
class CheckedProof {
public:
    explicit CheckedProof(candual_proof *raw) : raw_(raw, candual_proof_free) {}

    // Infinite if the problem is infeasible.
    double bound() const { return real("bound"); }
    // At the proof's point.
    double objective() const { return real("objective"); }
    double max_violation() const { return real("max_violation"); }
    Index steps() const { return static_cast<Index>(real("steps")); }

    // All the decimal digits of "bound", "objective" or "max_violation".
    std::string exact(const std::string &name) const {
        const std::string key = "exact_" + name;
        return detail::text(candual_proof_get_text, raw_.get(), detail::c_str(key));
    }

private:
    double real(const char *name) const {
        return detail::output<double>(candual_proof_get_real, raw_.get(), name);
    }

    std::shared_ptr<candual_proof> raw_;
};

// Checks the proof that the option "proof" had a solve write. If a step does not hold for this
// problem, it throws CANDUAL_ERROR_PROOF.
inline CheckedProof check_proof(const Problem &problem, const std::string &path) {
    return CheckedProof(detail::output<candual_proof *>(candual_proof_check, problem.handle(),
                                                        detail::c_str(path)));
}

}  // namespace candual

#endif
