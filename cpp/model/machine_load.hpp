// A machine with its load, for queues that keep the machines in order.
#pragma once

#include <compare>

#include "model/types.hpp"

namespace makespan {

// The lighter machine comes first, and of two equal ones that with the lower index.
struct MachineLoad {
    Time load = 0;
    Index machine = 0;

    auto operator<=>(const MachineLoad&) const = default;
};

}  // namespace makespan
