// One round of cyclic exchanges: each member gives up a bundle, and takes the one that a linear
// assignment gives it. The members are all machines, or a few around those that are in trouble.
#pragma once

#include <vector>

#include "cycles/assignment.hpp"
#include "cycles/selection.hpp"

namespace makespan {

class Round {
public:
    // It draws from `random`, and adds its work to `spent`.
    Round(const ProblemData& data, Placement& placement, const Costs& costs, Selection& selection,
          Random& random, Work& spent);

    // The number of members that a round around so many machines has.
    Index members_around(Index troubled) const;

    // Plays a round around the `troubled` machines, which must be sorted, or among all if there are
    // none. Returns what that saves. With `keeps_budget`, it leaves out the cycles that would pass
    // the move budget.
    double play(RoundKind kind, Indices troubled, bool keeps_budget);
    bool has_refused_moves() const { return has_refused_moves_; }

private:
    // A member's place in `members_` is its row and its column in the assignment.
    void gather_all();
    void gather_around(Indices troubled);
    void admit(Index machine);
    void rank_givers();
    void add_edges(Index member);
    void add_star_edges(Index member, Indices troubled);
    void add_empty_edges(Index member);
    Indices neighbours_of(Index member) const;
    void keep_move_budget(Time spare_moves);

    const ProblemData& data_;
    Placement& placement_;
    const Costs& costs_;
    Selection& selection_;
    Random& random_;
    Work& spent_;
    Bundler bundler_;
    Assignment assignment_;

    std::vector<Index> members_;     // their machines; each run of a few are neighbours
    std::vector<Index> member_of_;   // by machine, or `kNone`
    std::vector<Bundle> bundles_;    // by member
    std::vector<double> own_costs_;  // by member: of taking its bundle back
    std::vector<Index> givers_;      // the members that gain most by taking nothing
    std::vector<Index> takers_;      // by member: the member that takes its bundle
    bool has_refused_moves_ = false;
};

}  // namespace makespan
