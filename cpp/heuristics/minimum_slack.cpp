#include "heuristics/minimum_slack.hpp"

#include <algorithm>
#include <functional>
#include <vector>

#include "heuristics/length_classes.hpp"
#include "search/params.hpp"

namespace makespan {
namespace {

// The classes of the one or two jobs that end a machine, and the room that they leave.
struct Ending {
    Index first;
    Index second;  // `kNone` for a single job
    Time idle;
};

// Pairs are tried from two equal jobs outwards, which saves the shortest jobs for later machines.
Ending best_ending(LengthClasses& waiting, Time room, Time tolerance) {
    const Index single = waiting.longest_within(room);
    Ending best{single, kNone, room - waiting.length(single)};
    if (best.idle <= tolerance) return best;

    Index first = waiting.longest_within(room / 2);
    for (Index tried = 0; tried < params::minimum_slack::kPairs; ++tried) {
        const bool is_too_long = first < single;
        if (first == waiting.end() || is_too_long) break;
        const Index second = waiting.longest_within(room - waiting.length(first), first);
        if (second == waiting.end()) break;
        // Beside that partner, a longer job than the first may fit.
        first = waiting.longest_within(room - waiting.length(second), second);
        const Time idle = room - waiting.length(first) - waiting.length(second);
        if (idle < best.idle) best = {first, second, idle};
        if (idle <= tolerance) break;
        first = waiting.longer(std::min(first, second));
    }
    return best;
}

// The class of the next job for a machine that has room for more than two: the longest job that
// leaves room for two more, if there is one.
Index next_of_many(LengthClasses& waiting, Time room) {
    const Index longest = waiting.longest();
    const Time shortest_length = waiting.length(waiting.shortest());
    const Time beside_two = room - shortest_length - shortest_length;
    if (waiting.length(longest) <= beside_two) return longest;
    if (beside_two < shortest_length) return waiting.longest_within(room);
    return waiting.longest_within(beside_two);
}

class SlackPacker {
public:
    SlackPacker(Times sorted, Time capacity, Time tolerance, std::span<Index> machine_of)
        : capacity_(capacity),
          tolerance_(tolerance),
          machine_of_(machine_of),
          waiting_(sorted),
          uses_(waiting_.end()) {}

    // Returns the largest load.
    Time run(Index machines) {
        Time largest = 0;
        while (machine_ < machines && !waiting_.empty()) {
            fill_machine();
            largest = std::max(largest, capacity_ - room_);
            ++machine_;
            repeat_pattern(machines - machine_);
        }
        return largest;
    }

private:
    // Gives the open machine a job of this class.
    void add(Index at) {
        const Index job = waiting_.take(at, 1);
        machine_of_[job] = machine_;
        room_ -= waiting_.length(at);
        if (uses_[at] == 0) pattern_.push_back(at);
        ++uses_[at];
    }

    void fill_machine() {
        room_ = capacity_;
        add(waiting_.longest());
        while (!waiting_.empty() && waiting_.length(waiting_.shortest()) <= room_) {
            const bool takes_any_two = room_ / 2 > waiting_.length(waiting_.longest());
            if (takes_any_two) {
                add(next_of_many(waiting_, room_));
            } else {
                const Ending ending = best_ending(waiting_, room_, tolerance_);
                add(ending.first);
                if (ending.second != kNone) add(ending.second);
            }
        }
    }

    // The following machines get the same lengths as the last, for as long as there are such jobs.
    void repeat_pattern(Index machines_left) {
        const Index copies = possible_copies(machines_left);
        for (const Index at : pattern_) {
            if (copies > 0) {
                Index job = waiting_.take(at, copies * uses_[at]);
                for (Index copy = 0; copy < copies; ++copy) {
                    std::fill_n(&machine_of_[job], uses_[at], machine_ + copy);
                    job += uses_[at];
                }
            }
            uses_[at] = 0;
        }
        pattern_.clear();
        machine_ += copies;
    }

    Index possible_copies(Index machines_left) const {
        Index copies = machines_left;
        for (const Index at : pattern_) {
            if (waiting_.jobs_left(at) < uses_[at]) return 0;  // which usually spares the division
            copies = std::min(copies, waiting_.jobs_left(at) / uses_[at]);
        }
        return copies;
    }

    Time capacity_;
    Time tolerance_;
    std::span<Index> machine_of_;
    LengthClasses waiting_;

    Index machine_ = 0;           // the one that is open
    Time room_ = 0;               // what it has left
    std::vector<Index> pattern_;  // the classes of its jobs
    std::vector<Index> uses_;     // how many jobs it has of each class
};

}  // namespace

Time minimum_slack(Times sorted, Index machines, Time capacity, Time tolerance,
                   std::span<Index> machine_of) {
    assert(std::ranges::is_sorted(sorted, std::greater{}));
    std::ranges::fill(machine_of, kNone);
    return SlackPacker(sorted, capacity, tolerance, machine_of).run(machines);
}

}  // namespace makespan
