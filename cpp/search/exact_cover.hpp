// Decides whether the jobs fit within a capacity, as an exact cover by patterns. A pattern is a set
// of jobs for one machine.
//
// Where the machines have little room to spare, few sets of jobs fill one well enough. They are all
// listed (as Schreiber and Korf do). The search picks a job, tries each pattern that holds it, and
// keeps only the patterns that still fit beside that one.
//
// Every plan has one pattern that holds the chosen job, so trying them all misses none. Once a
// pattern has failed, no plan below that node uses it, and the later branches go without it.
#pragma once

#include <cstddef>
#include <vector>

#include "search/sieve.hpp"

namespace makespan {

class ExactCover {
public:
    // The list is complete, and serves this capacity. A guided search weighs the patterns, and
    // tries the likeliest first. It finds a plan sooner, and takes several times as long to show
    // that there is none.
    ExactCover(const Patterns& patterns, Time capacity, bool is_guided);

    // Found: `write` has a plan. Exhausted: no plan is made of the patterns listed.
    // TooLarge: there are too many patterns to tell.
    Outcome run(Work work);

    // Starts again at a smaller capacity, without the patterns that have failed at the root. A plan
    // that used one of those now would have used it before.
    void lower_capacity(Time capacity);

    Work spent() const { return spent_; }
    Time write(std::span<Index> machine_of) const;

private:
    // A node has the patterns that are still possible there, by rising idle room. Its branches are
    // those of them that hold the job branched on. The last branch is being tried, and is dropped
    // once it has failed.
    struct Node {
        std::size_t first;         // where its patterns start in `pool_`
        std::size_t end;           // and where they end
        std::size_t first_branch;  // where its branches start in `branches_`
        JobSet waiting;            // the jobs that are on no machine yet
        Time idle;                 // the room that may still be left unused
    };

    void open_root();
    void open(std::size_t first, const JobSet& waiting, Time idle);
    bool may_leave_unused(Time idle) const;
    JobSet likeliest_jobs(std::span<Pattern> patterns, const Node& node);
    void list_branches(const Node& node, Index bit);
    void descend();
    void inherit_patterns(const Node& parent, const JobSet& waiting, Time idle, Index used_up_type);
    void drop_branch();
    JobSet without(JobSet waiting, const JobSet& taken) const;
    const Pattern& chosen_at(std::size_t depth) const;

    const Machine& limits(Index type) const { return patterns_.limits(type); }
    Time largest_initial_load() const { return limits(count_of(patterns_.types) - 1).initial; }
    std::span<Pattern> patterns_of(const Node& node) {
        return std::span(pool_).subspan(node.first, node.end - node.first);
    }

    const Patterns& patterns_;
    const MeetInTheMiddle& halves_;
    const ProblemData& data_;
    Time capacity_;
    bool is_guided_;
    ByJobBit<Key> class_of_{};  // the bits of all jobs like this one, in the word of its half

    std::vector<Node> nodes_;            // from the root down, each with one machine filled
    std::vector<Pattern> pool_;          // of one node after another; a failed one has size 0
    std::vector<std::size_t> branches_;  // places in the pool, of one node after another
    std::vector<Sieve> sieves_;          // for each open node
    std::vector<Index> unused_;          // how many machines of each type have no pattern
    std::vector<Index> places_;          // the result of the last sifting
    Outcome outcome_ = Outcome::kRunning;
    Work spent_ = 0;
};

}  // namespace makespan
