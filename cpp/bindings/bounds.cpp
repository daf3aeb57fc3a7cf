// Binds the lower bounds, and the pricing of the configuration LP.
#include "bindings/arrays.hpp"
#include "bounds/cardinality.hpp"
#include "bounds/counting.hpp"
#include "bounds/dual_feasible.hpp"
#include "bounds/knapsack.hpp"
#include "bounds/moves.hpp"

namespace makespan {

void bind_bounds(nb::module_& module) {
    module.def("counting_bound", &counting_bound, WithoutGil());
    module.def("common_divisor", &common_divisor, WithoutGil());
    module.def("cardinality_bound", &cardinality_bound, WithoutGil());
    nb::class_<DualFeasibleBound>(module, "DualFeasibleBound")
        .def(nb::init<Times>(), nb::keep_alive<1, 2>(), WithoutGil())
        .def("machines", &DualFeasibleBound::machines, WithoutGil());
    nb::class_<MoveBound>(module, "MoveBound")
        .def(nb::init<const ProblemData&>(), nb::keep_alive<1, 2>(), WithoutGil())
        .def("at_root", &MoveBound::at_root, WithoutGil());
    nb::class_<Knapsack>(module, "Knapsack")
        .def(nb::init<>())
        .def("pose", &Knapsack::pose)
        .def("add_conflicts", &Knapsack::add_conflicts)
        .def("add_cut", &Knapsack::add_cut)
        .def("start", &Knapsack::start)
        .def("run", &Knapsack::run, WithoutGil())
        .def("patterns", &Knapsack::patterns)
        .def("bound", &Knapsack::bound)
        .def("spent", &Knapsack::spent);
}

}  // namespace makespan
