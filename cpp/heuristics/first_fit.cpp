#include "heuristics/first_fit.hpp"

#include <algorithm>
#include <bit>
#include <vector>

namespace makespan {
namespace {

// A search outwards from a hint takes steps that grow by this factor, and then bisects the last.
constexpr Time kStepGrowth = 4;

// The first job no longer than `room`, searched outwards from `hint`.
Index first_within(Times sorted, Time room, Index hint) {
    const Time jobs = count_of(sorted);
    Time low = hint;
    Time high = hint;
    for (Time step = 1; low > 0 && sorted[low - 1] <= room; step *= kStepGrowth) {
        high = low;
        low = positive_part(low - step);
    }
    for (Time step = 1; high < jobs && sorted[high] > room; step *= kStepGrowth) {
        low = high;
        high = std::min(jobs, high + step);
    }
    const auto is_too_long = [room](Time duration) { return duration > room; };
    const auto found =
        std::partition_point(sorted.begin() + low, sorted.begin() + high, is_too_long);
    return Index(found - sorted.begin());
}

// The jobs not yet placed. A placed job points further on, and look-ups shorten the paths.
class WaitingJobs {
public:
    explicit WaitingJobs(Index jobs) : skip_(std::size_t(jobs) + 1, 0) {}

    bool has(Index job) const { return skip_[job] == 0; }

    void remove(Index first, Index end) {
        for (Index job = first; job < end; ++job) skip_[job] = end - job;
    }

    // The first waiting job from `job` on, or the number of jobs.
    Index from(Index job) {
        while (!has(job)) {
            const Index next = job + skip_[job];
            skip_[job] += skip_[next];
            job += skip_[job];
        }
        return job;
    }

private:
    std::vector<Index> skip_;  // from each job, so many places lead over placed jobs only
};

// A binary tree over the machines, in which each node holds the most room on any machine below it.
// Node 1 is the root, and the children of node i are 2i and 2i + 1.
class RoomTree {
public:
    struct Fit {
        std::size_t machine;
        Time most_room_before;  // on any lower machine
    };

    RoomTree(std::size_t machines, Time capacity)
        : leaves_(std::bit_ceil(machines)), room_(2 * leaves_, kNoRoom) {
        std::fill_n(room_.begin() + leaves_, machines, capacity);
        for (std::size_t node = leaves_ - 1; node > 0; --node) {
            room_[node] = std::max(room_[2 * node], room_[2 * node + 1]);
        }
    }

    Time most_room() const { return room_[1]; }
    Time room(std::size_t machine) const { return room_[leaves_ + machine]; }

    // The lowest machine with room for `duration`, which is at most `most_room()`.
    Fit lowest_fit(Time duration) const {
        std::size_t node = 1;
        Time most_before = kNoRoom;
        while (node < leaves_) {  // written so that there is no branch to mispredict
            const Time left_room = room_[2 * node];
            const bool goes_right = left_room < duration;
            most_before = std::max(most_before, goes_right ? left_room : kNoRoom);
            node = 2 * node + goes_right;
        }
        return {node - leaves_, most_before};
    }

    void set_room(std::size_t machine, Time room) {
        std::size_t node = leaves_ + machine;
        room_[node] = room;
        Time most = room;
        while (node > 1) {
            const std::size_t sibling = node ^ 1;
            most = std::max(most, room_[sibling]);
            node /= 2;
            room_[node] = most;
        }
    }

private:
    static constexpr Time kNoRoom = -1;  // not even for a job of no length

    std::size_t leaves_;
    std::vector<Time> room_;
};

// Filling one machine at a time with the longest waiting job that fits gives the same plan as
// first fit, and takes most jobs in runs, with no search at all.
class DecreasingFiller {
public:
    DecreasingFiller(Times sorted, std::span<Index> machine_of)
        : sorted_(sorted),
          machine_of_(machine_of),
          waiting_(count_of(sorted)),
          shortest_(count_of(sorted) - 1) {}

    bool has_jobs() const { return longest_ < count_of(sorted_); }

    // Returns the machine's load.
    Time fill(Index machine, Time capacity) {
        const Index jobs = count_of(sorted_);
        Time room = capacity;
        std::size_t searches = 0;
        for (Index job = longest_; job < jobs; job = waiting_.from(job)) {
            const Index first = job;
            while (job < jobs && sorted_[job] <= room && waiting_.has(job)) {
                room -= sorted_[job];
                machine_of_[job] = machine;
                ++job;
            }
            waiting_.remove(first, job);
            while (shortest_ >= job && !waiting_.has(shortest_)) --shortest_;
            if (job > shortest_ || room < sorted_[shortest_]) break;
            if (sorted_[job] <= room) continue;  // the run ended at a job that is placed already

            if (searches == hints_.size()) hints_.push_back(job);
            job = first_within(sorted_, room, hints_[searches]);
            hints_[searches] = job;
            ++searches;
        }
        longest_ = waiting_.from(longest_);
        return capacity - room;
    }

private:
    Times sorted_;
    std::span<Index> machine_of_;
    WaitingJobs waiting_;
    Index longest_ = 0;         // the first waiting job
    Index shortest_;            // no job after this one waits
    std::vector<Index> hints_;  // where each of the previous machine's searches ended
};

}  // namespace

std::optional<Time> first_fit(Times durations, Index machines, Time capacity,
                              std::span<Index> machine_of) {
    const std::size_t jobs = durations.size();
    RoomTree tree(std::min<std::size_t>(machines, jobs), capacity);
    Time least_room = capacity;
    std::size_t job = 0;
    while (job < jobs) {
        if (tree.most_room() < durations[job]) return std::nullopt;
        const auto [machine, most_room_before] = tree.lowest_fit(durations[job]);
        // The following jobs join this one while they fit here and on no earlier machine.
        Time room = tree.room(machine);
        while (job < jobs && most_room_before < durations[job] && durations[job] <= room) {
            room -= durations[job];
            machine_of[job] = Index(machine);
            ++job;
        }
        tree.set_room(machine, room);
        least_room = std::min(least_room, room);
    }
    return capacity - least_room;
}

std::optional<Time> first_fit_decreasing(Times sorted, Index machines, Time capacity,
                                         std::span<Index> machine_of) {
    DecreasingFiller filler(sorted, machine_of);
    Time largest = 0;
    for (Index machine = 0; machine < machines && filler.has_jobs(); ++machine) {
        const Time load = filler.fill(machine, capacity);
        largest = std::max(largest, load);
    }
    if (filler.has_jobs()) return std::nullopt;
    return largest;
}

}  // namespace makespan
