// Binds the searches, which Python runs a slice of work at a time.
#include "bindings/arrays.hpp"
#include "cycles/cyclic_exchange.hpp"
#include "search/bin_completion.hpp"
#include "search/branch_and_bound.hpp"
#include "search/breakout.hpp"
#include "search/exact_cover.hpp"
#include "search/rearrangement.hpp"
#include "search/rebalance.hpp"
#include "search/repartition.hpp"
#include "search/separators.hpp"
#include "search/weighted_search.hpp"

namespace makespan {
namespace {

// Binds a search with the methods that all of them have. It keeps its source alive.
template <class Search, class Source, class... Arguments>
nb::class_<Search> bind_one(nb::module_& module, const char* name) {
    return nb::class_<Search>(module, name)
        .def(nb::init<const Source&, Arguments...>(), nb::keep_alive<1, 2>(), WithoutGil())
        .def("run", &Search::run, WithoutGil())
        .def("spent", &Search::spent)
        .def("write", &Search::write, WithoutGil());
}

}  // namespace

void bind_search(nb::module_& module) {
    nb::enum_<Outcome>(module, "Outcome")
        .value("RUNNING", Outcome::kRunning)
        .value("FOUND", Outcome::kFound)
        .value("EXHAUSTED", Outcome::kExhausted)
        .value("TOO_LARGE", Outcome::kTooLarge);

    bind_one<Repartition, ProblemData, Indices, Key>(module, "Repartition")
        .def("makespan", &Repartition::makespan)
        .def("set_speeds", &Repartition::set_speeds)
        .def("level", &Repartition::level, WithoutGil());
    bind_one<Rebalance, ProblemData, Indices, Time, Key>(module, "Rebalance")
        .def("cost", &Rebalance::cost);
    bind_one<WeightedSearch, ProblemData, Indices, Key>(module, "WeightedSearch");
    nb::class_<CyclicExchange>(module, "CyclicExchange")
        .def(nb::init<const ProblemData&, std::span<const double>, Indices, bool, Key>(),
             nb::keep_alive<1, 2>(), WithoutGil())
        .def("run", &CyclicExchange::run, WithoutGil())
        .def("prospect", &CyclicExchange::prospect)
        .def("spent", &CyclicExchange::spent)
        .def("write", &CyclicExchange::write, WithoutGil());
    bind_one<BranchAndBound, ProblemData, Times, Indices>(module, "BranchAndBound");
    bind_one<Breakout, ProblemData, Indices, Key>(module, "Breakout");
    bind_one<Rearrangement, ProblemData, Indices, Key>(module, "Rearrangement")
        .def("makespan", &Rearrangement::makespan);
    bind_one<BinCompletion, ProblemData, Time>(module, "BinCompletion");
    bind_one<ExactCover, Patterns, Time, bool>(module, "ExactCover")
        .def("lower_capacity", &ExactCover::lower_capacity, WithoutGil());
    nb::class_<Patterns>(module, "Patterns")
        .def(nb::init<const MeetInTheMiddle&, Time, Time, Index, Index>(), nb::keep_alive<1, 2>())
        .def("run", &Patterns::run, WithoutGil())
        .def("spent", &Patterns::spent)
        .def("capacity", &Patterns::capacity)
        .def("count_within", &Patterns::count_within)
        .def("capacity_for", &Patterns::capacity_for);
    nb::class_<MeetInTheMiddle>(module, "MeetInTheMiddle")
        .def(nb::init<const ProblemData&, Time, Index>(), nb::keep_alive<1, 2>())
        .def("run", &MeetInTheMiddle::run, WithoutGil())
        .def("subsets", &MeetInTheMiddle::subsets)
        .def("spent", &MeetInTheMiddle::spent);

    module.def("place_separators", &place_separators, WithoutGil());
}

}  // namespace makespan
