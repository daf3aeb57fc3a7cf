// A local search for a packing on fewer machines, under the job limit, resources, conflicts and
// setups. No machine ever breaks a limit. It proves nothing.
//
// It empties one machine into a *pool*. Each job has a weight, which begins as its share of a
// machine. A step takes two machines. It refills the first with the heaviest set that it finds
// among their jobs and the pool's, and the second from what is left, and the others go to the pool.
// The step is kept unless the two get lighter together, so it also gathers idle room on the second,
// and the jobs of a setup on the first.
//
// Jobs gain weight while they wait in the pool, so those that are hard to place come to push out
// those that are easy. Once the pool is empty, the packing has one machine fewer, and the next is
// emptied.
#pragma once

#include <vector>

#include "model/open_machine.hpp"
#include "search/random.hpp"

namespace makespan {

class Refill {
public:
    // `machine_of` is a packing within the capacity, on machines like the data's first. A job
    // that waits gains up to `raise` times its share at a time.
    Refill(const ProblemData& data, Time capacity, Indices machine_of, double raise, Key seed);
    Refill(const Refill&) = delete;  // its members refer to each other

    // Found: there is a better packing than before this call. It stops at `enough` machines.
    Outcome run(Index enough, Work work);

    Work spent() const { return spent_; }
    // How many machines the best packing uses.
    Index machines() const { return best_machines_; }
    // Writes the best packing. Its machines' numbers may have gaps.
    void write(std::span<Index> machine_of) const;

private:
    struct Machine {
        Index number;
        std::vector<Index> jobs;
        double share;  // of those together
    };

    // A job that the machine that is being refilled may get.
    struct Candidate {
        Index job;
        double weight;
        double density;         // its weight over its share of a machine
        double weight_onwards;  // of it and all later candidates
    };

    void set_shares(Time capacity);
    void keep_as_best();
    void empty_lightest_machine();
    void raise_weights();
    Machine& draw_partner();
    void step(Machine& machine, Machine* partner);
    Index loosen_jobs(Machine& machine);
    double offer(Indices jobs);
    bool find_heaviest(Indices kept, double to_beat);
    void search(Index first, double weight, double share_left);
    void give(Machine& machine, const std::vector<Index>& jobs);

    const ProblemData& data_;
    ConflictGraph graph_;
    OpenMachine open_;
    const double raise_;
    Random random_;
    Work spent_ = 0;

    std::vector<double> shares_;  // by job. Those of a machine's jobs add up to at most 1
    std::vector<double> weights_;
    std::vector<Machine> machines_;
    std::vector<Index> pool_;
    std::vector<Index> machine_of_;  // `kNone` in the pool
    Index next_machine_ = 0;
    Index steps_since_raise_ = 0;

    std::vector<Index> best_;
    Index best_machines_ = 0;

    // The state of one step.
    std::vector<Index> offered_;    // the jobs that may change their place
    std::vector<Index> first_set_;  // for the machine, while its partner is refilled
    std::vector<Candidate> candidates_;
    std::vector<Index> heaviest_;  // the machine's jobs in the best set so far
    double heaviest_weight_ = 0;   // of the candidates among them
    Index trials_left_ = 0;
};

}  // namespace makespan
