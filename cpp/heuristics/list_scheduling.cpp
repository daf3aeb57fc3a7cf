// Where the loads are close together and the jobs are long, as with sorted jobs, the machines take
// one job each in order of load before any takes a second. One radix sort then serves a whole round
// of jobs. Elsewhere a tournament tree finds each job's machine. Both give the same plan.
#include "heuristics/list_scheduling.hpp"

#include <algorithm>
#include <vector>

#include "heuristics/tournament.hpp"
#include "model/sorting.hpp"

namespace makespan {
namespace {

// A pass of the radix sort costs each job about as much as this many levels of the tree, and so
// does the rest of a round.
constexpr int kLevelsPerPass = 2;

class ListScheduler {
public:
    ListScheduler(Times durations, std::span<Time> loads, std::span<Index> machine_of)
        : durations_(durations), loads_(loads), machine_of_(machine_of) {}

    std::pair<Time, Index> run() {
        fill_idle_machines();
        const std::size_t machines = loads_.size();
        // After each round that does not pay, the tree is used for twice as long.
        std::size_t stretch = 2 * machines;
        while (next_job_ < durations_.size()) {
            const std::size_t placed = place_round();
            if (2 * placed > machines) {
                stretch = 2 * machines;
            } else {
                stretch *= 2;
                place_by_tree(std::min(stretch, durations_.size() - next_job_));
            }
        }
        return {latest_end_, Index(critical_job_)};
    }

private:
    struct LoadRange {
        Time least;
        Time most;
    };

    // Places up to `count` jobs, each where `choose(duration)` says, until that returns `kNone`.
    // Returns how many it placed.
    template <class Choose>
    std::size_t place(std::size_t count, Choose choose) {
        const std::size_t first = next_job_;
        const std::size_t last = std::min(first + count, durations_.size());
        // The loop works on copies of the members, which can stay in registers.
        std::size_t job = first;
        std::size_t critical_job = critical_job_;
        Time latest_end = latest_end_;
        for (; job < last; ++job) {
            const Time duration = durations_[job];
            const Index machine = choose(duration);
            if (machine < 0) break;
            machine_of_[job] = machine;
            const Time end = loads_[machine] + duration;
            loads_[machine] = end;
            critical_job = end > latest_end ? job : critical_job;
            latest_end = std::max(latest_end, end);
        }
        next_job_ = job;
        critical_job_ = critical_job;
        latest_end_ = latest_end;
        return job - first;
    }

    // While some machine has no load, the lowest such is the next.
    void fill_idle_machines() {
        const Index machines = count_of(loads_);
        Index idle = 0;
        place(durations_.size(), [&](Time) {
            while (idle < machines && loads_[idle] != 0) ++idle;
            return idle < machines ? idle : kNone;
        });
    }

    // Gives the machines a job each, in order of load, until one that has had its job would be the
    // least loaded again. Returns the number of jobs placed: none where the tree is cheaper.
    std::size_t place_round() {
        const int machine_bits = bit_count(loads_.size() - 1);  // also the levels of the tree
        const LoadRange range = load_range();
        // The round ends before any machine that is fuller than the first one will then be.
        const Time reach = std::min(range.most - range.least, durations_[next_job_]);
        const int load_bits = bit_count(Key(reach));
        const int widest_digit = std::clamp(machine_bits, 1, kWidestDigit);
        const int passes = int(divide_up(load_bits, widest_digit));
        const bool tree_is_cheaper = kLevelsPerPass * (passes + 1) > machine_bits;
        if (tree_is_cheaper || load_bits + machine_bits > 64) return 0;

        ranked_.resize(loads_.size());
        spare_.resize(loads_.size());
        for (Key machine = 0; machine < loads_.size(); ++machine) {
            const Key above_least = Key(std::min(loads_[machine] - range.least, reach));
            ranked_[machine] = (above_least << machine_bits) | machine;
        }
        for (int pass = 0; pass < passes; ++pass) {
            const int digit_bits = int(divide_up(load_bits, passes));
            radix_pass(ranked_, spare_, machine_bits + pass * digit_bits, digit_bits);
            ranked_.swap(spare_);
        }

        const Key machine_mask = single_bit(machine_bits) - 1;
        const Key* next_key = ranked_.data();
        Time first_end = range.least + durations_[next_job_];  // of this round's jobs
        return place(loads_.size(), [&](Time duration) {
            const auto machine = Index(*next_key & machine_mask);
            ++next_key;
            if (loads_[machine] >= first_end) return kNone;
            first_end = std::min(first_end, loads_[machine] + duration);
            return machine;
        });
    }

    void place_by_tree(std::size_t count) {
        if (count == 0) return;
        Time longest = 0;
        Time total = 0;
        for (const Time duration : durations_.subspan(next_job_, count)) {
            longest = std::max(longest, duration);
            total += duration;
        }
        // No job starts later than the mean load.
        const Time latest_start = load_range().most + total / count_of(loads_);
        const Time ceiling = plus(latest_start, longest);
        const auto place_with = [&](auto tree) {
            place(count, [&](Time duration) { return tree.add_to_least(duration); });
        };
        if (PackedTree::holds(ceiling, loads_.size())) {
            place_with(PackedTree(loads_));
        } else {
            place_with(WideTree(loads_));
        }
    }

    LoadRange load_range() const {
        LoadRange range{.least = kForever, .most = 0};
        for (const Time load : loads_) {
            range.least = std::min(range.least, load);
            range.most = std::max(range.most, load);
        }
        return range;
    }

    Times durations_;
    std::span<Time> loads_;
    std::span<Index> machine_of_;
    std::size_t next_job_ = 0;
    Time latest_end_ = 0;           // of the jobs placed so far
    std::size_t critical_job_ = 0;  // the first of them that ends then
    std::vector<Key> ranked_;       // a round's machines, each with its load in the upper bits
    std::vector<Key> spare_;        // the radix sort's other array
};

}  // namespace

std::pair<Time, Index> list_schedule(Times durations, std::span<Time> loads,
                                     std::span<Index> machine_of) {
    return ListScheduler(durations, loads, machine_of).run();
}

}  // namespace makespan
