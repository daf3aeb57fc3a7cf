// Places the jobs for the search by cyclic exchanges to start from. Only eligibility is sure to be
// kept: unlike list scheduling, it would rather break a limit than scatter the jobs of a setup.
//
// The jobs with the least choice go first. Those that have eligible machines or a home go one by
// one, each preferring a machine that many jobs of its setups could share. Then come the batches,
// which are the other jobs of each setup, and then the rest.
#pragma once

#include <queue>
#include <utility>
#include <vector>

#include "cycles/costs.hpp"
#include "cycles/placement.hpp"

namespace makespan {

class FirstPlacement {
public:
    // With `keeps_whole`, a batch that an empty machine could hold is never cut. Otherwise each is
    // cut where its machine is full. Jobs that are placed already stay.
    FirstPlacement(const ProblemData& data, Placement& placement, const Costs& costs,
                   Random& random, bool keeps_whole);

    bool is_done() const { return next_ == order_.size(); }
    // Places the next job, or the next batch.
    void step(Work& spent);

private:
    bool is_tied(Index job) const;
    bool is_stray(Index job) const;
    void fill_homes();
    void measure_rooms();
    void find_batches();
    void order_jobs();
    void follow_conflicts();
    void count_votes();
    void place_job(Index job, Work& spent);
    double unshared_setups(Index job, Index machine) const;
    void place_batch(Work& spent);
    void fill(Index machine, Work& spent);
    bool fits_one_machine();
    Index find_partner(Work& spent);
    Index take_roomiest();
    double room(Index machine) const;

    const ProblemData& data_;
    Placement& placement_;
    const Usage& usage_;
    const Costs& costs_;
    Random& random_;
    bool keeps_whole_;
    Bundler bundler_;
    Bundle bundle_;

    std::vector<Index> batch_of_;  // by job: a setup that stands for its batch, or `kNone`
    Relation members_;             // each batch's jobs
    std::vector<Index> order_;     // the jobs to place
    std::size_t next_ = 0;

    // For a setup and a machine, the jobs of that setup that are eligible or at home there; and for
    // a setup, its jobs that may go anywhere and have no home.
    PairCounts votes_;
    std::vector<Index> untied_;
    std::vector<Index> favourites_;  // by setup: the machine with the most votes, or `kNone`

    double mean_setup_ = 0;    // over the jobs that need one
    double full_ = 0;          // the finishing time at which a batch is cut
    double largest_room_ = 0;  // of an empty machine
    std::priority_queue<std::pair<double, Index>> by_room_;  // its rooms may be out of date
    std::vector<Index> waiting_;                             // the jobs of the current batch
    std::vector<Index> neighbours_;
};

}  // namespace makespan
