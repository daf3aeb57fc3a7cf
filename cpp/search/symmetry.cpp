#include "search/symmetry.hpp"

#include <algorithm>
#include <compare>
#include <numeric>

namespace makespan {
namespace {

// Orders lists by their length, and then by their first difference.
template <class Row>
std::strong_ordering compare_rows(const Row& a, const Row& b) {
    if (a.size() != b.size()) return a.size() <=> b.size();
    for (std::size_t k = 0; k < a.size(); ++k) {
        if (a[k] != b[k]) return a[k] <=> b[k];
    }
    return std::strong_ordering::equal;
}

// For each of the items from `first` up to `end`, writes the first of them that compares equal.
template <class Compare>
void find_equals(Index first, Index end, std::vector<Index>& first_equal, Compare compare) {
    std::vector<Index> items(end - first);
    std::iota(items.begin(), items.end(), first);
    std::ranges::stable_sort(items, [&](Index a, Index b) { return compare(a, b) < 0; });
    Index leader = kNone;
    for (const Index item : items) {
        if (leader == kNone || compare(leader, item) != 0) leader = item;
        first_equal[item] = leader;
    }
}

// Compares two jobs in all but their durations.
std::strong_ordering compare_jobs(const ProblemData& data, Index a, Index b) {
    std::strong_ordering order = data.count(a) <=> data.count(b);
    if (order == 0) order = compare_rows(data.eligible[a], data.eligible[b]);
    if (order == 0) order = compare_rows(data.conflicts[a], data.conflicts[b]);
    if (order == 0) order = compare_rows(data.setups[a], data.setups[b]);
    if (order == 0) order = compare_rows(data.homes[a], data.homes[b]);
    if (order == 0) order = compare_rows(data.use(a), data.use(b));
    if (order == 0) order = compare_rows(data.home_costs(a), data.home_costs(b));
    return order;
}

}  // namespace

std::vector<Index> first_equal_jobs(const ProblemData& data) {
    assert(data.is_sorted());
    const auto compare = [&](Index a, Index b) { return compare_jobs(data, a, b); };
    std::vector<Index> first_equal(data.jobs());
    Index first = 0;
    while (first < data.jobs()) {
        Index end = first + 1;
        while (end < data.jobs() && data.durations[end] == data.durations[first]) ++end;
        find_equals(first, end, first_equal, compare);
        first = end;
    }
    return first_equal;
}

std::vector<Index> first_equal_machines(const ProblemData& data, Times capacities) {
    const Index machines = count_of(data.machines);
    const Relation eligible_jobs = data.eligible.transposed(machines);
    const Relation residents = data.homes.transposed(machines);
    // A machine that is some job's home equals no other.
    const auto as_home = [&](Index machine) {
        return residents[machine].empty() ? kNone : machine;
    };
    const auto compare = [&](Index a, Index b) {
        std::strong_ordering order = as_home(a) <=> as_home(b);
        if (order == 0) order = data.machines[a] <=> data.machines[b];
        if (order == 0) order = compare_rows(data.limit(a), data.limit(b));
        for (std::size_t row = 0; order == 0 && row < capacities.size(); row += machines) {
            order = capacities[row + a] <=> capacities[row + b];
        }
        if (order == 0) order = compare_rows(eligible_jobs[a], eligible_jobs[b]);
        return order;
    };
    std::vector<Index> first_equal(machines);
    find_equals(0, machines, first_equal, compare);
    return first_equal;
}

}  // namespace makespan
