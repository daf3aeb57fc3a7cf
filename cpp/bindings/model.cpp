// Binds the problem data, and the loops that check, scale, sort and add up arrays.
#include <optional>

#include "bindings/arrays.hpp"
#include "model/loads.hpp"
#include "model/scaling.hpp"
#include "model/sorting.hpp"
#include "model/usage.hpp"

namespace makespan {
namespace {

ProblemData with_move_budget(const ProblemData& source, Time budget) {
    ProblemData data = source;
    data.max_moves = budget;
    return data;
}

std::optional<Time> feasible_makespan(const ProblemData& data, Indices machine_of) {
    return Usage(data, machine_of).feasible_makespan();
}

void write_loads(const ProblemData& data, Indices machine_of, std::span<Time> loads) {
    const Usage usage(data, machine_of);
    for (Index machine = 0; machine < count_of(loads); ++machine) {
        loads[machine] = usage.load(machine);
    }
}

}  // namespace

void bind_model(nb::module_& module) {
    module.def("is_within", &is_within);
    module.def("keeps_apart", &keeps_apart, WithoutGil());
    module.def("checked_total", &checked_total, WithoutGil());
    module.def("scale_decimals", &scale_decimals, WithoutGil());
    module.def("add_loads", &add_loads, WithoutGil());
    module.def("add_float_loads", &add_float_loads, WithoutGil());
    module.def("count_range", &count_range, WithoutGil());
    module.def("scatter", &scatter, WithoutGil());
    module.def("sort_descending", &sort_descending, WithoutGil());
    nb::class_<ProblemData>(module, "KernelData")
        .def(nb::init<Times, Index>(), nb::keep_alive<1, 2>())
        .def("set_initial", &ProblemData::set_initial)
        .def("set_cardinality", &ProblemData::set_cardinality)
        .def("set_resources", &ProblemData::set_resources, WithoutGil())
        .def("set_eligible", &ProblemData::set_eligible, WithoutGil())
        .def("set_conflicts", &ProblemData::set_conflicts, WithoutGil())
        .def("set_setups", &ProblemData::set_setups, WithoutGil())
        .def("set_moves", &ProblemData::set_moves, WithoutGil())
        .def("with_move_budget", &with_move_budget, nb::keep_alive<0, 1>())
        .def("feasible_makespan", &feasible_makespan, WithoutGil())
        .def("write_loads", &write_loads, WithoutGil());
}

}  // namespace makespan
