// Binds the heuristics, the search and the bounds for a packing under primitives.
#include "bindings/arrays.hpp"
#include "bounds/clique.hpp"
#include "bounds/constrained_knapsack.hpp"
#include "heuristics/constrained_first_fit.hpp"
#include "search/refill.hpp"

namespace makespan {

void bind_packing(nb::module_& module) {
    nb::class_<ConstrainedFirstFit>(module, "ConstrainedFirstFit")
        .def(nb::init<const ProblemData&, Time, Indices, Indices>(), nb::keep_alive<1, 2>(),
             WithoutGil())
        .def("run", &ConstrainedFirstFit::run, WithoutGil())
        .def("spent", &ConstrainedFirstFit::spent)
        .def("machines", &ConstrainedFirstFit::machines)
        .def("write", &ConstrainedFirstFit::write, WithoutGil());
    nb::class_<Refill>(module, "Refill")
        .def(nb::init<const ProblemData&, Time, Indices, double, Key>(), nb::keep_alive<1, 2>(),
             WithoutGil())
        .def("run", &Refill::run, WithoutGil())
        .def("spent", &Refill::spent)
        .def("machines", &Refill::machines)
        .def("write", &Refill::write, WithoutGil());
    nb::class_<CliqueBound>(module, "CliqueBound")
        .def_ro("machines", &CliqueBound::machines)
        .def_ro("clique", &CliqueBound::clique)
        .def_ro("guests", &CliqueBound::guests)
        .def_ro("spent", &CliqueBound::spent);
    module.def("clique_bound", &clique_bound, WithoutGil());
    nb::class_<ConstrainedKnapsack>(module, "ConstrainedKnapsack")
        .def(nb::init<const ProblemData&, Time>(), nb::keep_alive<1, 2>(), WithoutGil())
        .def("most_worth", &ConstrainedKnapsack::most_worth, WithoutGil())
        .def("sets", &ConstrainedKnapsack::sets)
        .def("is_finished", &ConstrainedKnapsack::is_finished)
        .def("spent", &ConstrainedKnapsack::spent);
}

}  // namespace makespan
