// What a machine can give in an exchange of the weighted search.
//
// A block is no job, one job, two, or all of the machine's jobs that share a setup. The last kind
// matters because a machine saves a setup only when all of those jobs leave together.
#pragma once

#include <compare>
#include <vector>

#include "search/random.hpp"
#include "search/solution.hpp"

namespace makespan {

// A block that may go to a certain other machine, with what that would change.
struct Offer {
    Indices jobs;
    const Time* uses;  // of each resource
    Index count;       // the places that it takes
    Time duration;     // of its jobs alone
    Time freed;        // by how much the giver's load falls
    Time added;        // by how much the taker's load rises
    Time moves;        // by how much the cost of all moves rises
};

// Each machine's blocks. They are built when they are first needed, and kept until `forget`.
class Blocks {
public:
    // It draws from `random`, and adds its work to `spent`.
    Blocks(const ProblemData& data, const Solution& solution, Random& random, Work& spent);

    // Lists the blocks of `from` that are eligible on `to`, by rising duration. The first is always
    // the empty block. An offer points into the blocks, and is valid until they are built anew.
    void list_offers(Index from, Index to, std::vector<Offer>& offers);

    void forget(Index machine) { by_machine_[machine].blocks.clear(); }

private:
    struct Block {
        Index first;  // where its jobs start in the machine's `jobs`
        Index size;
        Index count = 0;
        Key maybe_eligible = ~Key{0};  // a quick test: a bit for each machine, modulo 64
        Time duration = 0;
        Time freed = 0;  // the duration, and the setups that no other job of the machine needs
    };

    struct MachineBlocks {
        std::vector<Block> blocks;  // by rising duration
        std::vector<Index> jobs;    // those of one block after another
        std::vector<Time> uses;     // a row for each block

        Indices jobs_of(const Block& block) const {
            return Indices(jobs).subspan(block.first, block.size);
        }
    };

    void build(Index machine);
    void add_block(Index machine, Indices jobs);
    void add_pairs(Index machine);
    void add_setup_blocks(Index machine);
    void add_up_uses(MachineBlocks& own) const;

    const ProblemData& data_;
    const Solution& solution_;
    Random& random_;
    Work& spent_;
    std::vector<MachineBlocks> by_machine_;
    std::vector<Index> sharing_;  // scratch: the jobs that share one setup
};

}  // namespace makespan
