// Counts a few jobs by the setups or the conflict groups that they belong to. Both are called
// groups here, and the relation gives each job's.
#pragma once

#include <algorithm>
#include <vector>

#include "model/relation.hpp"

namespace makespan {

// How many of the jobs are in `group`.
inline Index count_in_group(const Relation& groups_of, Indices jobs, Index group) {
    Index members = 0;
    for (const Index job : jobs) {
        if (std::ranges::binary_search(groups_of[job], group)) ++members;
    }
    return members;
}

// Calls `visit(group, members)` once for each group that any of the jobs is in, with the number of
// those jobs.
template <class Visit>
void for_each_group(const Relation& groups_of, Indices jobs, Visit visit) {
    if (groups_of.empty()) return;
    if (jobs.size() == 1) {
        for (const Index group : groups_of[jobs.front()]) visit(group, 1);
        return;
    }
    thread_local std::vector<Index> groups;  // which keeps its memory between calls
    groups.clear();
    for (const Index job : jobs) {
        const Indices own = groups_of[job];
        groups.insert(groups.end(), own.begin(), own.end());
    }
    if (!std::ranges::is_sorted(groups)) std::ranges::sort(groups);
    std::size_t first = 0;
    while (first < groups.size()) {
        std::size_t end = first + 1;
        while (end < groups.size() && groups[end] == groups[first]) ++end;
        visit(groups[first], Index(end - first));
        first = end;
    }
}

}  // namespace makespan
