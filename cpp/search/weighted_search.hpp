// A local search for a solution within a capacity, under any primitives.
//
// Only eligibility is kept at all times. Every other limit of every machine, and the move budget,
// may be violated at a penalty (`penalties.hpp`). Each step takes a machine with a violation, and
// makes the best exchange of blocks (`blocks.hpp`) with a few partners. At a local minimum the
// violated limits gain weight, until passing the violation on is an improvement. That is the
// breakout method (Morris, 1993) with a weight for each limit.
//
// The penalties only guide the search. It reports a solution when `Usage`, which counts in
// integers, shows no violation, and it never claims that there is none.
#pragma once

#include <vector>

#include "search/blocks.hpp"
#include "search/index_set.hpp"
#include "search/penalties.hpp"
#include "search/solution.hpp"

namespace makespan {

class WeightedSearch {
public:
    // Every job is on an eligible machine in `machine_of`. Other primitives may be violated.
    WeightedSearch(const ProblemData& data, Indices machine_of, Key seed);
    WeightedSearch(const WeightedSearch&) = delete;  // its members refer to each other

    // Found: the solution is feasible, with no load above `capacity`.
    Outcome run(Time capacity, Work work);

    Work spent() const { return spent_; }
    Time write(std::span<Index> machine_of) const { return usage_.write(machine_of); }

private:
    // An exchange in which `machine` gives some jobs to `partner`, and takes others.
    struct Move {
        double gain = 0;  // by how much the penalty falls
        Index machine = kNone;
        Index partner = kNone;
        Indices given{};
        Indices taken{};

        bool exists() const { return partner != kNone; }
    };

    // Two machines whose exchanges are being weighed.
    struct Pair {
        struct Side {
            Index machine;
            Time load;
            double weight;  // of its overload
        };
        Side giver;
        Side taker;
        double setup_weight;
        double before = 0;   // their penalty as they are
        double to_beat = 0;  // an exchange must bring it below this to be the best
    };

    void step();
    void send_a_job_home();
    void relieve(Index machine);
    Index draw_partner(Index machine);
    Index draw_tied_partner(Index machine);

    Pair prepare_pair(Index machine, Index partner, const Move& best);
    void consider_homecoming(Index job, Move& best);
    void consider_partner(Index machine, Index partner, Move& best);
    void weigh_against_all(Pair& pair, const Offer& out, Move& best);
    void weigh(Pair& pair, const Offer& out, const Offer& in, Move& best);
    double load_penalty(const Pair& pair, Time giver_load, Time taker_load) const;
    Time setups_kept(Index machine, Indices leaving, Indices coming) const;
    bool only_swaps_roles(const Pair& pair, const Offer& out, const Offer& in) const;

    void apply(const Move& move);
    void classify_machine(Index machine);
    void classify_job(Index job);
    bool is_over_budget() const { return usage_.moves() > data_.max_moves; }

    const ProblemData& data_;
    Solution solution_;
    const Usage& usage_;  // the solution's
    Random random_;
    Work spent_ = 0;
    Blocks blocks_;
    Penalties penalties_;
    Work group_work_;  // of counting the clashes of an exchange, where jobs are in many groups
    Relation jobs_by_setup_;

    Time capacity_ = -1;    // of the last call
    IndexSet violated_;     // the machines that pass a limit
    IndexSet underloaded_;  // the machines below the capacity
    IndexSet displaced_;    // the jobs that are not at their best home

    std::vector<Offer> given_;  // what the giver of the current pair offers
    std::vector<Offer> taken_;  // and what the taker offers in return
    std::vector<Index> moved_;  // scratch
};

}  // namespace makespan
