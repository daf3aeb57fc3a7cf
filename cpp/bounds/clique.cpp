#include "bounds/clique.hpp"

#include <algorithm>
#include <functional>

#include "model/bit_matrix.hpp"
#include "model/open_machine.hpp"

namespace makespan {
namespace {

// A flow that takes longer than this is left as it is, which only makes the bound weaker.
constexpr Work kMostFlowWork = 50'000'000;
constexpr Work kExclusionWork = 5;  // for each pair of jobs

// The pairs of jobs that exclude each other, and the time that each job leaves on a machine.
struct Exclusions {
    BitMatrix pairs;
    std::vector<Time> rooms;
};

Exclusions find_exclusions(const ProblemData& data, const ConflictGraph& graph, Time capacity) {
    Exclusions found{BitMatrix(data.jobs(), data.jobs()), {}};
    OpenMachine machine(data, graph, capacity);
    for (Index job = 0; job < data.jobs(); ++job) {
        machine.push(job);
        found.rooms.push_back(positive_part(machine.room()));
        for (Index other = 0; other < job; ++other) {
            if (machine.fits(other)) continue;
            insert(found.pairs[job], other);
            insert(found.pairs[other], job);
        }
        machine.pop();
    }
    return found;
}

// The jobs by falling key, and by number where keys are equal.
std::vector<Index> by_falling(const std::vector<Time>& keys) {
    std::vector<Index> order = all_indices(count_of(keys));
    std::ranges::stable_sort(order, std::greater{}, [&](Index job) { return keys[job]; });
    return order;
}

// Takes each job in turn that excludes all those taken before it.
std::vector<Index> greedy_clique(const BitMatrix& pairs, Indices order) {
    std::vector<Index> clique;
    std::vector<Key> candidates(pairs.words(), ~Key{0});
    for (const Index job : order) {
        if (!contains(candidates, job)) continue;
        clique.push_back(job);
        for (Index word = 0; word < pairs.words(); ++word) candidates[word] &= pairs[job][word];
    }
    return clique;
}

// A maximum flow of the other jobs' time to their hosts, by shortest augmenting paths.
class HostFlow {
public:
    HostFlow(const Exclusions& exclusions, Indices clique)
        : pairs_(exclusions.pairs),
          rooms_(exclusions.rooms),
          open_(pairs_.words()),
          with_room_(pairs_.words()),
          parts_(rooms_.size()),
          reached_by_(rooms_.size()) {
        for (const Index host : clique) {
            insert(open_, host);
            if (rooms_[host] > 0) insert(with_room_, host);
        }
    }

    // Places as much of the job's time as can be.
    void send(Index job, Time time) {
        while (time > 0 && spent_ < kMostFlowWork) {
            const Index host = find_path(job);
            if (host == kNone) {
                open_ = unreached_;
                return;
            }
            time -= augment(host, time);
        }
    }

    // Whether all hosts of the job are full, with no way to pass any time on.
    bool is_stuck(Index job) const { return first_host(job, open_) == kNone; }
    Work spent() const { return spent_; }

private:
    struct Part {
        Index job;
        Time time;
    };

    // A path reaches a host with `job`, which leaves `from` for it. That is `kNone` at the start.
    struct Arrival {
        Index job;
        Index from;
    };

    Index first_host(Index job, const std::vector<Key>& among) const {
        for (Index word = 0; word < pairs_.words(); ++word) {
            const Key hosts = among[word] & ~pairs_[job][word];
            if (hosts != 0) return word * kWordBits + std::countr_zero(hosts);
        }
        return kNone;
    }

    // A breadth-first search for a host with room, which it returns.
    Index find_path(Index job) {
        unreached_ = open_;
        std::vector<Arrival> queue{{job, kNone}};
        for (std::size_t next = 0; next < queue.size(); ++next) {
            const Arrival arrival = queue[next];
            spent_ += 2 * pairs_.words();
            const Index end = first_host(arrival.job, with_room_);
            if (end != kNone) {
                reached_by_[end] = arrival;
                return end;
            }
            for (Index word = 0; word < pairs_.words(); ++word) {
                Key hosts = unreached_[word] & ~pairs_[arrival.job][word];
                unreached_[word] &= ~hosts;
                for (; hosts != 0; hosts &= hosts - 1) {
                    const Index host = word * kWordBits + std::countr_zero(hosts);
                    reached_by_[host] = arrival;
                    for (const Part& part : parts_[host]) {
                        if (part.time > 0) queue.push_back({part.job, host});
                    }
                    spent_ += 5 * (1 + count_of(parts_[host]));
                }
            }
        }
        return kNone;
    }

    // Passes up to `time` along the path to `end`, and returns how much that was.
    Time augment(Index end, Time time) {
        time = std::min(time, rooms_[end]);
        for (Arrival at = reached_by_[end]; at.from != kNone; at = reached_by_[at.from]) {
            time = std::min(time, time_on(at.from, at.job));
        }
        for (Index host = end; host != kNone; host = reached_by_[host].from) {
            const auto [job, from] = reached_by_[host];
            time_on(host, job) += time;
            if (from != kNone) time_on(from, job) -= time;
        }
        rooms_[end] -= time;
        if (rooms_[end] == 0) discard(with_room_, end);
        return time;
    }

    Time& time_on(Index host, Index job) {
        std::vector<Part>& parts = parts_[host];
        spent_ += count_of(parts);
        const auto found = std::ranges::find(parts, job, &Part::job);
        if (found != parts.end()) return found->time;
        parts.push_back({job, 0});
        return parts.back().time;
    }

    const BitMatrix& pairs_;
    std::vector<Time> rooms_;               // what each host has left
    std::vector<Key> open_;                 // the hosts from which a path may still lead to room
    std::vector<Key> with_room_;            // the hosts that have some left
    std::vector<Key> unreached_;            // the open hosts that the last search has not come to
    std::vector<std::vector<Part>> parts_;  // by host
    std::vector<Arrival> reached_by_;       // by host
    Work spent_ = 0;
};

// The argument itself, which relies on nothing that the flow has done.
Time machines_for(const CliqueBound& bound, const ProblemData& data, const Exclusions& exclusions,
                  Time capacity) {
    Time excess = 0;
    std::vector<Key> hosts(exclusions.pairs.words());
    for (const Index guest : bound.guests) {
        excess += data.durations[guest];
        for (Index word = 0; word < count_of(hosts); ++word) {
            hosts[word] |= ~exclusions.pairs[guest][word];
        }
    }
    for (const Index job : bound.clique) {
        if (contains(hosts, job)) excess = positive_part(excess - exclusions.rooms[job]);
    }
    return count_of(bound.clique) + divide_up(excess, capacity);
}

// The best bound with this clique. `order` has the jobs with the fewest hosts early.
CliqueBound with_guests(std::vector<Index> clique, Indices order, const ProblemData& data,
                        const Exclusions& exclusions, Time capacity) {
    std::vector<bool> is_in_clique(data.jobs());
    for (const Index job : clique) is_in_clique[job] = true;
    HostFlow flow(exclusions, clique);
    for (const Index job : order) {
        if (!is_in_clique[job]) flow.send(job, data.durations[job]);
    }
    CliqueBound bound{0, std::move(clique), {}, flow.spent()};
    for (Index job = 0; job < data.jobs(); ++job) {
        if (!is_in_clique[job] && flow.is_stuck(job)) bound.guests.push_back(job);
    }
    bound.machines = machines_for(bound, data, exclusions, capacity);
    return bound;
}

}  // namespace

CliqueBound clique_bound(const ProblemData& data, Time capacity) {
    const ConflictGraph graph(data);
    const Exclusions exclusions = find_exclusions(data, graph, capacity);
    std::vector<Time> excluded;
    std::vector<Time> conflicts;
    for (Index job = 0; job < data.jobs(); ++job) {
        excluded.push_back(exclusions.pairs.count(job));
        conflicts.push_back(graph.degree(job));
    }
    const std::vector<Index> most_excluded_first = by_falling(excluded);
    const std::vector<Index> most_conflicts_first = by_falling(conflicts);
    const std::vector<Index> longest_first = all_indices(data.jobs());

    CliqueBound best;
    Work spent = kExclusionWork * data.jobs() * data.jobs() / 2;
    for (const auto* order : {&most_conflicts_first, &most_excluded_first, &longest_first}) {
        std::vector<Index> clique = greedy_clique(exclusions.pairs, *order);
        CliqueBound bound =
            with_guests(std::move(clique), most_excluded_first, data, exclusions, capacity);
        spent += bound.spent;
        if (bound.machines > best.machines) best = std::move(bound);
    }
    best.spent = spent;
    return best;
}

}  // namespace makespan
