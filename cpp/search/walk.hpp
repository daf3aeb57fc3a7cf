// Looks for a plan within a capacity by passing the overload from machine to machine.
//
// Each step trades any subset of an overloaded machine's jobs for any subset of another's, so as to
// lower the weighted sum of overloads. A machine that stays overloaded gains weight, until handing
// its overload on is worth it (Morris's breakout method). So the overload wanders, and stirs the
// plan, until it meets the room that is left. This works where machines hold too few jobs for the
// descent.
#pragma once

#include "search/layout.hpp"
#include "search/random.hpp"
#include "search/subset_sums.hpp"

namespace makespan {

class Walk {
public:
    Walk(const Shop& shop, std::span<const Index> machine_of, Key seed);

    // Found: no load is above `capacity`, which is at least every initial load.
    Outcome run(Time capacity, Work work);

    Work spent() const { return spent_; }
    Time write(std::span<Index> machine_of) const { return layout_.write(machine_of); }

private:
    // A set of machines with a random member, and changes, in constant time.
    class Roster {
    public:
        explicit Roster(Index machines) : place_(machines, -1) {}
        void set(Index machine, bool member);
        std::vector<Index> members;

    private:
        std::vector<Index> place_;
    };
    // What a machine can give: the subsets of some of its jobs.
    struct Offers {
        std::vector<Index> jobs;
        std::vector<Subset> subsets;
    };
    struct Trade {
        double gain;
        Index partner = -1;
        std::uint32_t given = 0, taken = 0;
    };

    void step();
    void consider(Index over, Index partner, Trade& best);
    void apply(Index over, const Trade& trade);
    const Offers& offers(Index machine);
    void enrol(Index machine);

    const Shop& shop_;
    Layout layout_;
    Random random_;
    Time capacity_ = -1;
    Roster overloaded_, roomy_;
    std::vector<double> weights_;
    std::vector<Offers> offers_;
    std::vector<Subset> scratch_;
    std::vector<Index> crossing_;
    Work spent_ = 0;
};

}  // namespace makespan
