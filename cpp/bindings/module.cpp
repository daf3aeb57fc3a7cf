// The module `makespan._core`. Its interface is described in `_core.pyi`.
#include "bindings/arrays.hpp"

NB_MODULE(_core, module) {
    module.doc() = "The inner loops of makespan. Private: callers check the arguments.";
    // A daemon thread that is still searching at exit keeps its kernels, and that is no leak.
    nb::set_leak_warnings(false);
    makespan::bind_sequences(module);
    makespan::bind_model(module);
    makespan::bind_heuristics(module);
    makespan::bind_search(module);
    makespan::bind_bounds(module);
    makespan::bind_packing(module);
    makespan::bind_theory(module);
}
