// What every search is given: jobs, and the machines with what they may hold.
#pragma once

#include <algorithm>
#include <vector>

#include "model/types.hpp"

namespace makespan {

// Effort is counted in steps of about a nanosecond, never by the clock, so that a search does the
// same on every machine. Each search has a `run` that spends about as much as it is given, and can
// be called again to go on.
using Work = std::int64_t;

enum class Outcome { kRunning, kFound, kExhausted, kTooLarge };

struct Machine {
    Time initial = 0;
    Index fewest = 0, most = std::numeric_limits<Index>::max();
    auto operator<=>(const Machine&) const = default;
};

class Shop {
public:
    // `sorted` is longest first. `counts` says how many jobs each stands for toward a machine's
    // limits. It, `fewest` and `most` are empty where there are no limits, and `initial` may be.
    Shop(Times sorted, Index machine_count, Times initial, std::span<const Index> counts,
         std::span<const Index> fewest, std::span<const Index> most)
        : durations(sorted), machines(machine_count), counted(!most.empty()), counts_(counts) {
        for (std::size_t i = 0; i < initial.size(); ++i) machines[i].initial = initial[i];
        for (std::size_t i = 0; i < most.size(); ++i) {
            machines[i].fewest = fewest[i];
            machines[i].most = most[i];
        }
        // Without limits a job of no length can go anywhere, so no search sees it.
        if (!counted) {
            const auto zeros = std::ranges::partition_point(sorted, [](Time t) { return t > 0; });
            durations = sorted.first(zeros - sorted.begin());
        }
    }

    Index jobs() const { return count_of(durations); }
    Index count(Index job) const { return counted ? counts_[job] : 1; }
    bool alike(Index a, Index b) const {
        return durations[a] == durations[b] && count(a) == count(b);
    }

    // The machines, in groups of interchangeable ones; the emptiest first.
    std::vector<std::vector<Index>> kinds() const {
        std::vector<Index> order(machines.size());
        for (Index i = 0; i < count_of(order); ++i) order[i] = i;
        std::ranges::stable_sort(order, {}, [&](Index i) { return machines[i]; });
        std::vector<std::vector<Index>> groups;
        for (const Index i : order) {
            if (groups.empty() || machines[groups.back()[0]] != machines[i]) groups.emplace_back();
            groups.back().push_back(i);
        }
        return groups;
    }

    Times durations;
    std::vector<Machine> machines;
    bool counted;

private:
    std::span<const Index> counts_;
};

}  // namespace makespan
