// First fit onto like machines, under the job limit, resources, conflicts and setups.
//
// Each job goes to the very first machine that admits it. To find that quickly, the machines are
// taken in blocks of 64. A tree over the blocks has the most that any machine below a node has left
// of each dimension, and a word for each block tells which of its machines a group or a setup has.
#pragma once

#include <vector>

#include "model/problem_data.hpp"

namespace makespan {

class ConstrainedFirstFit {
public:
    // Every machine is like the data's first, and each job fits on one alone. The jobs are taken
    // in `order`. First, each that has a machine in `start` is put there, if it is admitted.
    ConstrainedFirstFit(const ProblemData& data, Time capacity, Indices order, Indices start);

    Outcome run(Work work);
    Work spent() const { return spent_; }
    // The machines that are in use so far, up to the last of them.
    Index machines() const { return machines_; }
    // Writes each job's machine, and returns the largest load.
    Time write(std::span<Index> machine_of) const;

private:
    // The machines of one block that are in some set.
    struct BlockMembers {
        Index block;
        Key machines;
    };
    using MachineSet = std::vector<BlockMembers>;  // by rising block

    static void add_to(MachineSet& set, Index machine);
    static bool is_in(const MachineSet& set, Index machine);

    void place(Index job, Index machine);
    bool has_room(Index job, Index machine) const;
    bool has_conflict(Index job, Index machine) const;
    Index first_machine(Index job);
    Index first_below(Index node, Index job);
    Index first_among(BlockMembers candidates, Index job);
    void set_needs(Index job);
    void refresh(Index block);

    Time* left(Index machine) { return &left_[std::size_t(machine) * dimensions_]; }
    const Time* left(Index machine) const { return &left_[std::size_t(machine) * dimensions_]; }
    double* most_left(Index node) { return &most_left_[std::size_t(node) * (dimensions_ + 1)]; }

    const ProblemData& data_;
    const Index dimensions_;    // time, places if they are limited, and then the resources
    const Index blocks_;        // a power of two, with a machine for each job
    std::vector<Time> limits_;  // by dimension
    std::vector<Time> left_;    // a row for each machine of the blocks in use

    // The tree has its root at 1, and block b at `blocks_ + b`. A node's row ends with one more
    // number: the most that a machine has left of its scarcest dimension, as a share of the limit.
    std::vector<double> most_left_;
    std::vector<double> needs_;     // the same row for the job that is being placed
    std::vector<double> scarcest_;  // that number, by machine

    std::vector<MachineSet> of_group_;
    std::vector<MachineSet> of_setup_;
    std::vector<Key> barred_;  // by block, the machines in conflict with that job

    std::vector<Index> waiting_;  // the last is next
    std::vector<Index> machine_of_;
    Index machines_ = 0;
    Work spent_ = 0;
};

}  // namespace makespan
