#include "bindings/arrays.hpp"
#include "bounds/knapsack.hpp"
#include "search/completion.hpp"
#include "search/cover.hpp"
#include "search/descent.hpp"
#include "search/walk.hpp"

namespace makespan {
namespace {

using Indices = std::span<const Index>;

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

    nb::class_<Shop>(module, "Shop")
        .def(nb::init<Times, Index, Times, Indices, Indices, Indices>(), nb::keep_alive<1, 2>(),
             nb::keep_alive<1, 5>(), WithoutGil());

    bind_one<Descent, Shop, Indices, Key>(module, "Descent").def("makespan", &Descent::makespan);
    bind_one<Walk, Shop, Indices, Key>(module, "Walk");
    bind_one<Completion, Shop, Time>(module, "Completion");
    bind_one<Cover, Halves, Time, Index>(module, "Cover").def("patterns", &Cover::patterns);
    nb::class_<Halves>(module, "Halves")
        .def(nb::init<const Shop&, Time, Index>(), nb::keep_alive<1, 2>())
        .def("run", &Halves::run, WithoutGil())
        .def("spent", &Halves::spent);

    nb::class_<Knapsack>(module, "Knapsack")
        .def(nb::init<Times, Times, Time>(), WithoutGil())
        .def("solve", &Knapsack::solve, WithoutGil())
        .def("members", &Knapsack::members);
}

}  // namespace makespan
