// Chooses jobs for two machines to exchange, so that the fuller one sheds a given amount of load.
//
// It first tries moving or swapping single jobs. If that does not shift the ideal amount, it moves
// several at once, chosen by a table of sums or by a two-way partition. The neighbourhood is that
// of Ho and Wong (1995).
//
// Other primitives only restrict the exchanges: a job must be free to go to the other machine
// without a conflict or a new setup, and the whole exchange must keep the resources and the move
// budget. So a feasible solution stays feasible, and no load grows by more than the shift.
#pragma once

#include <vector>

#include "search/random.hpp"
#include "search/solution.hpp"
#include "search/two_way_partition.hpp"

namespace makespan {

// How much load should go from the fuller machine to the lighter one, net.
struct ShiftGoal {
    Time ideal = 0;
    Time too_much = 0;  // any smaller shift leaves the lighter machine below the fuller one
};

class PairExchange {
public:
    // It draws from `random`, and adds its work to `spent`.
    PairExchange(const ProblemData& data, const Solution& solution, Random& random, Work& spent)
        : data_(data), solution_(solution), random_(random), spent_(spent) {}

    // Turns to two machines. Returns how many of their jobs are free to change sides.
    Index choose_machines(Index full, Index light);

    // Looks for the exchange that comes nearest to the goal, and returns whether it found any.
    // A two-way partition tries every split of its last `enumerated` numbers.
    bool find(ShiftGoal goal, Index enumerated);

    // The exchange that was found: the jobs that change sides, and the load that it shifts.
    Indices jobs() const { return best_jobs_; }
    Time shift() const { return best_shift_; }

private:
    // One job, or two on opposite machines, that may change sides.
    struct Option {
        Index job;
        Index counterpart;  // or `kNone`
        Time shift;
    };

    Indices movable(Index from, Index to, std::vector<Index>& store);
    void search(Index enumerated);

    void try_swaps();
    void try_swap(Index job, Index other);
    void try_move(Index job);

    void list_options();
    bool should_pair(std::size_t at_full, std::size_t at_light);
    bool try_triples();
    void try_partition(Index enumerated);
    void add_to_trial(const Option& option);
    bool keep_trial(Time shift);

    bool is_better(Time shift) const;
    bool keeps_limits(Indices moved) const;
    template <class Amount>
    Time net_transfer(Indices moved, Amount amount) const;

    Index pool() const { return count_of(on_full_) + count_of(on_light_); }
    bool has_exchange() const { return best_shift_ != 0; }
    bool is_ideal() const { return best_shift_ == goal_.ideal; }

    const ProblemData& data_;
    const Solution& solution_;
    Random& random_;
    Work& spent_;

    Index full_ = kNone;
    Index light_ = kNone;
    Indices on_full_;   // the jobs of the fuller machine that may move, longest first
    Indices on_light_;  // and those of the lighter one
    ShiftGoal goal_;
    std::vector<Index> best_jobs_;
    Time best_shift_ = 0;  // 0 while there is no exchange

    // These are members only so that their memory is used again.
    std::vector<Index> full_store_;
    std::vector<Index> light_store_;
    std::vector<Option> options_;
    std::vector<Time> numbers_;
    std::vector<Index> trial_;  // the jobs of some options
    TwoWayPartition partition_;
};

}  // namespace makespan
