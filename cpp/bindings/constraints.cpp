#include "bindings/arrays.hpp"
#include "bounds/fillers.hpp"
#include "constraints/capped.hpp"
#include "constraints/cuts.hpp"

namespace makespan {

void bind_constraints(nb::module_& module) {
    module.def("filler_bound", &filler_bound, WithoutGil());
    module.def("capped_list_schedule", &capped_list_schedule, WithoutGil());
    module.def("balanced_differencing", &balanced_differencing, WithoutGil());
    module.def(
        "settle_cuts",
        [](Times prefix, Times initial, Time least_load, Time most_load, Index fewest, Index most,
           std::span<Index> cuts, Work work) {
            return settle_cuts(prefix, initial, {least_load, most_load, fewest, most}, cuts, work);
        },
        WithoutGil());
}

}  // namespace makespan
