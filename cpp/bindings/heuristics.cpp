// Binds the heuristics that build a plan in one go.
#include "bindings/arrays.hpp"
#include "heuristics/balanced_differencing.hpp"
#include "heuristics/constrained_list.hpp"
#include "heuristics/constrained_packing.hpp"
#include "heuristics/differencing.hpp"
#include "heuristics/empty_machines.hpp"
#include "heuristics/first_fit.hpp"
#include "heuristics/list_scheduling.hpp"
#include "heuristics/minimum_slack.hpp"
#include "heuristics/partial.hpp"

namespace makespan {

void bind_heuristics(nb::module_& module) {
    module.def("list_schedule", &list_schedule, WithoutGil());
    module.def("first_fit", &first_fit, WithoutGil());
    module.def("first_fit_decreasing", &first_fit_decreasing, WithoutGil());
    module.def("minimum_slack", &minimum_slack, WithoutGil());
    module.def("largest_differencing", &largest_differencing, WithoutGil());
    module.def("constrained_list_schedule", &constrained_list_schedule, WithoutGil());
    module.def("constrained_packing", &constrained_packing, WithoutGil());
    module.def("cut_by_setups", &cut_by_setups, WithoutGil());
    module.def("place_batches", &place_batches, WithoutGil());
    module.def("keep_homes", &keep_homes, WithoutGil());
    module.def("fill_empty_machines", &fill_empty_machines, WithoutGil());
    module.def("balanced_differencing", &balanced_differencing, WithoutGil());
}

}  // namespace makespan
