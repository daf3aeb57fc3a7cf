// The pricing problem of the configuration LP: which sets of jobs for one machine are worth more
// than a threshold? Such a set is a pattern.
//
// A depth-first search adds jobs from the longest down, and follows the exact loads, counts,
// conflicts and cuts. It is bounded by the table of `knapsack_table.hpp`. That ignores conflicts
// and cuts, which only take patterns and value away, so it stays an upper bound. A search that ends
// without a pattern has therefore proved in integers that there is none.
#pragma once

#include <utility>
#include <vector>

#include "bounds/knapsack_table.hpp"

namespace makespan {

class Knapsack {
public:
    // Each kind of job in a pattern, rising, with its number of jobs. Python gets pairs as tuples.
    using Pattern = std::vector<std::pair<Index, Index>>;

    // There are `demand[i]` jobs of kind i, each of length `sizes[i]` and counting as `counts[i]`.
    // A pattern is not empty, and has a load and a count within these limits. Conflicts and cuts
    // are cleared.
    void pose(Times sizes, Times counts, Times demand, Time least_load, Time capacity,
              Time least_count, Time most_count);
    // No pattern holds a job of kind `a` and another job of kind `b`.
    void add_conflicts(const std::vector<std::pair<Index, Index>>& pairs);
    // A pattern loses `penalty` for every two members of the cut that it holds. One job of a kind
    // that is listed with a number is that many members.
    void add_cut(const Pattern& members, Time penalty);
    // Begins a search in which a job of kind i is worth `weights[i]`, at most 2^36 either way. The
    // table gets about this many cells.
    void start(Times weights, Time threshold, Work cells);

    // Found: there are `patterns`. Exhausted: none is worth more than the threshold.
    Outcome run(Work work);

    // Good patterns that differ in their longest job, and share few of the others.
    const std::vector<Pattern>& patterns() const { return found_; }
    // After the search: no pattern is worth more than this.
    Time bound() const { return bound_; }
    // The work since `start`, on the table and on the search.
    std::pair<Work, Work> spent() const { return {table_work_, search_work_}; }

private:
    // Some jobs of one kind to add, and a bound on the patterns that follow from that.
    struct Choice {
        Time bound = kForever;
        Index kind = kNone;  // its place in `kinds_`
        Index copies = 0;

        // Choices are tried by falling bound, and equal ones by rising kind and copies.
        bool comes_after(const Choice& other) const {
            if (bound != other.bound) return bound < other.bound;
            if (kind != other.kind) return kind > other.kind;
            return copies > other.copies;
        }
    };

    // A set of jobs.
    struct Node {
        Choice added;     // what it has more than its parent
        Choice tried;     // the last of its children that was tried
        Time room;        // what it leaves of the capacity
        Time places;      // and of the count
        Time value;       // with the penalties of the cuts taken off
        Time next_bound;  // no child that is still to be tried has more
    };

    // One job of some kind is so many members of this cut.
    struct Membership {
        Index cut;
        Index members;
    };

    // The best child of a node that is still to be tried, and the bound of the second best.
    struct Leaders {
        Choice best;
        Time second_bound;
    };

    bool choose_child(Node& node);
    Work rank_children(const Node& node, Index at, Time ceiling, Leaders& leaders) const;
    static void rank_child(const Choice& child, const Choice& tried, Leaders& leaders);
    Time penalty(const JobKind& kind, Time copies) const;
    void push(Choice choice);
    void pop();
    void count_in_set(Choice choice, Index sign);
    void keep_if_best();
    void backtrack();
    void finish_longest_job();

    // The problem.
    PatternLimits limits_;
    std::vector<JobKind> kinds_;                    // the longest first
    std::vector<Index> place_of_;                   // by name: where it is in `kinds_`, or `kNone`
    std::vector<std::vector<Index>> conflicts_;     // by name: the names that it excludes
    std::vector<std::vector<Membership>> cuts_of_;  // by name
    std::vector<Time> penalties_;                   // by cut
    Time threshold_ = 0;

    // The search.
    KnapsackTable table_;
    std::vector<Node> nodes_;    // from the empty set to the current one
    std::vector<Time> members_;  // by cut: how many the current set holds
    Pattern best_;               // with the current longest job
    Time to_beat_ = 0;           // its value, or the threshold while there is none
    Index backtracks_ = 0;       // with the current longest job, since there has been a pattern
    std::vector<Pattern> found_;
    Time bound_ = 0;
    Work table_work_ = 0;
    Work search_work_ = 0;
};

}  // namespace makespan
