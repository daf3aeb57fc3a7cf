// The rearrangement algorithm (Puccetti and Rüschendorf, 2012): a descent that changes every
// machine in each round, for the price of a sort.
//
// A round splits each machine into two parts: one job, drawn at random, and the rest. It sorts all
// parts, and joins the longest with the shortest, the second longest with the second shortest, and
// so on. No other pairing has a smaller largest load, and the old machines are one such pairing, so
// the makespan never rises. With thousands of machines, each part finds a partner of almost exactly
// the length that it needs, which a search among the jobs of two machines cannot.
#pragma once

#include <vector>

#include "model/problem_data.hpp"
#include "search/random.hpp"

namespace makespan {

class Rearrangement {
public:
    // The machines have no initial loads and no limits.
    Rearrangement(const ProblemData& data, Indices machine_of, Key seed);

    // Found: no load is above `goal`. Exhausted: the makespan has stopped falling.
    Outcome run(Time goal, Work work);

    Work spent() const { return spent_; }
    Time makespan() const { return makespan_; }
    Time write(std::span<Index> machine_of) const;

private:
    struct Part {
        Index machine;
        Index jobs;  // how many it has
    };

    // After a split, each machine consists of these two parts. A join then moves the parts.
    static Index rest_of(Index machine) { return 2 * machine; }
    static Index single_of(Index machine) { return 2 * machine + 1; }

    void split();
    void join();
    void note_progress(Time goal);

    const ProblemData& data_;
    Random random_;
    std::vector<Index> part_of_;  // by job

    std::vector<Part> parts_;
    std::vector<Time> lengths_;  // by part
    std::vector<Time> sorted_;   // the same, longest first
    std::vector<Index> order_;   // the parts in that order

    std::vector<Index> jobs_;       // by machine: how many it has
    std::vector<Index> countdown_;  // by machine: how many a split passes before the drawn one

    Time makespan_ = kForever;
    Time milestone_ = kForever;  // the makespan when it last fell by enough
    Index idle_rounds_ = 0;      // since then
    Work spent_ = 0;
};

}  // namespace makespan
