// How much load an overloaded machine should pass to another, when overload has a price.
#pragma once

#include "model/types.hpp"

namespace makespan {

// The giver is `excess` above the capacity, and the taker `room` below it. The weights are their
// prices for a unit of overload. Filling the room costs nothing. To shift more only moves overload
// from one to the other, which pays if it is cheaper there.
inline Time ideal_shift(Time excess, Time room, double giver_weight, double taker_weight) {
    if (room >= excess || giver_weight > taker_weight) return excess;
    return room;
}

}  // namespace makespan
