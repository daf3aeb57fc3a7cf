// Capacities that come in tiers, where only so many machines may be above each tier.
//
// Levelling asks such questions as whether at most two machines can be above 10, and none above 12.
// A plain capacity is one tier that no machine may pass.
#pragma once

#include <algorithm>
#include <vector>

#include "model/usage.hpp"

namespace makespan {

class Tiers {
public:
    // `capacities` has a row for each tier, the lowest first, with an entry for each machine. At
    // most `most_above[t]` machines may have a load above their capacity in tier t; the last is 0.
    Tiers(Index machines, Times capacities, Indices most_above)
        : machines_(machines),
          capacities_(capacities.begin(), capacities.end()),
          most_above_(most_above.begin(), most_above.end()),
          largest_rise_(most_above.size()),
          tier_of_(machines),
          ceilings_(machines) {
        assert(most_above.back() == 0 && capacities.size() == most_above.size() * machines);
        for (Index tier = 0; tier + 1 < size(); ++tier) {
            for (Index machine = 0; machine < machines; ++machine) {
                const Time rise = capacity(tier + 1, machine) - capacity(tier, machine);
                assert(rise >= 0);
                largest_rise_[tier] = std::max(largest_rise_[tier], rise);
            }
        }
    }

    Index size() const { return count_of(most_above_); }

    Time capacity(Index tier, Index machine) const {
        return capacities_[std::size_t(tier) * machines_ + machine];
    }

    // Takes in the present loads, and returns whether they keep to the tiers. The functions below
    // are valid only if they do.
    bool update(const Usage& usage) {
        above_.assign(size(), 0);
        for (Index machine = 0; machine < machines_; ++machine) {
            Index tier = 0;
            while (usage.load(machine) > capacity(tier, machine)) {
                ++above_[tier];
                if (above_[tier] > most_above_[tier]) return false;  // at the last tier, always
                ++tier;
            }
            tier_of_[machine] = tier;
        }
        for (Index machine = 0; machine < machines_; ++machine) {
            Index tier = tier_of_[machine];
            while (above_[tier] < most_above_[tier]) ++tier;
            ceilings_[machine] = capacity(tier, machine);
        }
        return true;
    }

    // The largest load that each machine could still reach. As loads grow, these only fall.
    Times ceilings() const { return ceilings_; }

    // The machines cannot take more than this together. Each can fill its present tier, and each
    // that may still pass a tier gains at most the largest rise to the next.
    Time most_room(const Usage& usage) const {
        Time room = 0;
        for (Index machine = 0; machine < machines_; ++machine) {
            room = plus(room, capacity(tier_of_[machine], machine) - usage.load(machine));
        }
        for (Index tier = 0; tier < size(); ++tier) {
            const Index may_pass = most_above_[tier] - above_[tier];
            room = plus(room, times(may_pass, largest_rise_[tier]));
        }
        return room;
    }

private:
    Index machines_;
    std::vector<Time> capacities_;
    std::vector<Index> most_above_;
    std::vector<Time> largest_rise_;  // from each tier to the next, on any machine

    std::vector<Index> above_;    // by tier: how many machines are above it
    std::vector<Index> tier_of_;  // by machine: the lowest tier that holds its load
    std::vector<Time> ceilings_;
};

}  // namespace makespan
