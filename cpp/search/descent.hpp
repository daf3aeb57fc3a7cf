// Lowers the fullest machine, again and again, by splitting it afresh with a lighter one.
//
// With many jobs on a machine some split of two machines is almost perfect, so this alone usually
// meets the bound. It tries one move or swap first, and then signs many at once.
#pragma once

#include <set>

#include "search/layout.hpp"
#include "search/random.hpp"
#include "search/signing.hpp"

namespace makespan {

class Descent {
public:
    Descent(const Shop& shop, std::span<const Index> machine_of, Key seed)
        : shop_(shop), layout_(shop, machine_of), random_(seed) {}

    // Found: no load is above `goal`. Exhausted: the fullest machine has no partner left, until the
    // next call. Machines are brought to `level` where they can be. `exactly` is `Signing`'s.
    Outcome run(Time level, Time goal, Index exactly, Work work);

    Work spent() const { return spent_; }
    Time makespan() const { return layout_.makespan(); }
    Time write(std::span<Index> machine_of) const { return layout_.write(machine_of); }

private:
    // A way to take load off the fullest machine: `shift` is how much, net.
    struct Trade {
        Time shift = 0;
        std::vector<Index> crossing;
    };
    // One job, or two on opposite machines, that may cross. `second` is -1 without a partner.
    struct Option {
        Index first, second;
        Time shift;
    };

    std::pair<Time, Index> draw();
    bool improve(Index full, Index light, Time level, Index exactly);
    bool is_better(Time shift) const;
    void try_swaps(Index full, Index light);
    void list_options(Index full, Index light);
    void try_signing(Index exactly);

    const Shop& shop_;
    Layout layout_;
    Random random_;
    Signing signing_;
    std::set<std::pair<Time, Index>> by_load_;
    std::pair<Time, Index> next_partner_{0, 0};
    Index failures_ = 0;  // since the last trade
    Work spent_ = 0;

    Time aim_ = 0, gap_ = 0;
    Trade best_;
    std::vector<Option> options_;
    std::vector<Time> numbers_;
};

}  // namespace makespan
