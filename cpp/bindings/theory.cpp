// Binds the prover's search. Python's named tuples arrive as plain ones, and get their names back.
#include <nanobind/stl/string.h>
#include <nanobind/stl/tuple.h>

#include <optional>
#include <tuple>
#include <utility>
#include <vector>

#include "bindings/arrays.hpp"
#include "theory/case_search.hpp"

namespace makespan {
namespace {

using theory::CaseSearch;

// The fields of `ListRun` and `Condition` in `methods.py`.
using RunFields = std::tuple<std::vector<int>, int, std::optional<std::pair<int, int>>>;
using ConditionFields = std::tuple<std::vector<int>, std::vector<int>, bool>;

theory::ListRun as_run(const RunFields& fields) {
    const auto& [order, together, critical] = fields;
    theory::ListRun run{order, together, std::nullopt};
    if (critical) {
        const auto [position, count] = *critical;
        run.critical = theory::CriticalJob{position, count};
    }
    return run;
}

// nanobind provides the memory in `self`.
void construct_case_search(CaseSearch* self, int machines,
                           std::pair<std::int64_t, std::int64_t> ratio, bool strict,
                           bool no_short_jobs, const std::vector<RunFields>& run_fields,
                           const std::vector<ConditionFields>& condition_fields) {
    std::vector<theory::ListRun> runs;
    for (const RunFields& fields : run_fields) runs.push_back(as_run(fields));
    std::vector<theory::Condition> conditions;
    for (const auto& [more, less, is_strict] : condition_fields) {
        conditions.push_back({more, less, is_strict});
    }
    const auto [numerator, denominator] = ratio;
    const int jobs = count_of(runs.at(0).order);
    const theory::Target target{machines, jobs, numerator, denominator, strict};
    new (self) CaseSearch(target, no_short_jobs, runs, conditions);
}

}  // namespace

void bind_theory(nb::module_& module) {
    nb::class_<CaseSearch>(module, "CaseSearch")
        .def("__init__", &construct_case_search)
        .def("run", &CaseSearch::run, WithoutGil())
        .def("counterexample", &CaseSearch::counterexample)
        .def("steps", &CaseSearch::steps, WithoutGil())
        .def("stop", &CaseSearch::stop)
        .def("programs", &CaseSearch::programs);
}

}  // namespace makespan
