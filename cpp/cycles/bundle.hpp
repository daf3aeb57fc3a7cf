// A *bundle* is some jobs that move as one. It has their totals, so that its cost on a machine is
// quick to work out. A job's *home* is the machine that it had in the earlier plan.
#pragma once

#include <vector>

#include "model/problem_data.hpp"

namespace makespan {

// How much a bundle has of one resource, setup, conflict group or home.
struct Share {
    Index of;
    Time amount;
};

struct Bundle {
    std::vector<Index> jobs;  // which may be none
    Time duration = 0;
    Index count = 0;
    Index narrowest = kNone;    // the job with the fewest eligible machines, if any is restricted
    std::vector<Share> uses;    // of each resource that it uses
    std::vector<Share> setups;  // its jobs that need each
    std::vector<Share> groups;  // its jobs in each conflict group
    std::vector<Share> homes;   // the cost of being away from each

    // The work of looking all those up for one machine.
    Work lookup_work() const {
        return 3 * Work(5 * setups.size() + groups.size() + uses.size() + homes.size());
    }
};

// Works out the totals of bundles.
class Bundler {
public:
    explicit Bundler(const ProblemData& data);

    // Fills in all but the bundle's jobs.
    void add_up(Bundle& bundle);

private:
    void tally(std::vector<Share>& shares, Index of, Time amount);
    void tally_members(const Relation& relation, Indices jobs, std::vector<Share>& shares);

    const ProblemData& data_;
    // Where a resource, setup, group or home was last put in a list. That may be out of date.
    std::vector<Index> place_;
};

}  // namespace makespan
