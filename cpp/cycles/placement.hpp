// A partial assignment that can say which machines are worth trying for a bundle.
#pragma once

#include <vector>

#include "cycles/bundle.hpp"
#include "model/usage.hpp"
#include "search/random.hpp"

namespace makespan {

class Placement {
public:
    // No job is placed yet.
    explicit Placement(const ProblemData& data);

    void add(Index job, Index machine);
    void remove(Index job);

    Index machines() const { return count_of(jobs_); }
    const Usage& usage() const { return usage_; }
    Indices jobs(Index machine) const { return jobs_[machine]; }  // in no order
    Indices users(Index setup) const { return jobs_by_setup_[setup]; }

    // Whether a conflict group has jobs for a good part of the machines.
    bool is_large(Index group) const { return row_of_group_[group] != kNone; }

    // Lists, once each, a few machines that the bundle is eligible for: its homes, machines that
    // have its setups, machines without its conflicts, and the `neighbours` if it may go anywhere.
    // The list is valid until the next call.
    Indices candidates(const Bundle& bundle, Indices neighbours, Random& random, Work& spent);

    // Lists a few machines that have jobs, but none of the bundle's large conflict groups.
    Indices compatible(const Bundle& bundle, Random& random, Work& spent);

private:
    Index draw_user(Index setup, Random& random) const;
    void mark_groups(Index job, Index machine);
    void propose(const Bundle& bundle, Index machine, Work& spent);
    void propose_unoccupied(const Bundle& bundle, Index wanted, Random& random, Work& spent);

    const ProblemData& data_;
    Usage usage_;
    std::vector<std::vector<Index>> jobs_;  // by machine
    std::vector<Index> place_;              // by job: where it is in its machine's list
    Relation jobs_by_setup_;

    // Each large group has a row of bits, which are set for the machines that hold a job of it.
    std::size_t words_;  // in a row
    std::vector<Index> row_of_group_;
    std::vector<Key> occupied_;
    std::vector<Key> idle_;  // such a row for the machines that have never had a job

    std::vector<Index> candidates_;
    std::vector<const Key*> rows_;  // scratch: those of one bundle's groups
};

}  // namespace makespan
