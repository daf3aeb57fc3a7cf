#include "bindings/arrays.hpp"

NB_MODULE(_core, module) {
    module.doc() = "The inner loops of makespan. Private: callers check the arguments.";
    makespan::bind_model(module);
    makespan::bind_heuristics(module);
    makespan::bind_search(module);
    makespan::bind_constraints(module);
}
