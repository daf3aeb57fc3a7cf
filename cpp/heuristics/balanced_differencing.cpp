#include "heuristics/balanced_differencing.hpp"

#include <algorithm>
#include <queue>
#include <vector>

#include "heuristics/leaders.hpp"

namespace makespan {
namespace {

// The partial plans, one for each tuple at first, in a queue that gives the widest spread first.
class TuplePlans {
public:
    TuplePlans(Times sorted, Index machines) : machines_(machines) {
        const Index jobs = count_of(sorted);
        const Index plans = Index(divide_up(jobs, machines));
        const Part no_jobs{.load = 0, .leader = jobs};
        parts_.assign(std::size_t(plans) * machines, no_jobs);
        for (Index job = 0; job < jobs; ++job) {
            const Index place = machines - 1 - job % machines;
            parts(job / machines)[place] = {sorted[job], job};
        }
        for (Index plan = 0; plan < plans; ++plan) push(plan);
    }

    // A plan's parts, lightest first.
    std::span<Part> parts(Index plan) {
        return std::span(parts_).subspan(std::size_t(plan) * machines_, machines_);
    }

    std::size_t size() const { return queue_.size(); }

    void push(Index plan) {
        const Time spread = parts(plan).back().load - parts(plan).front().load;
        queue_.push({spread, plan});
    }

    Index pop_widest() {
        const Index plan = queue_.top().plan;
        queue_.pop();
        return plan;
    }

private:
    struct Entry {
        Time spread;
        Index plan;

        // Of two equal spreads, the earlier plan is taken first.
        bool operator<(const Entry& other) const {
            if (spread != other.spread) return spread < other.spread;
            return plan > other.plan;
        }
    };

    Index machines_;
    std::vector<Part> parts_;  // a row for each plan
    std::priority_queue<Entry> queue_;
};

}  // namespace

Time balanced_differencing(Times sorted, Index machines, std::span<Index> machine_of) {
    if (sorted.empty()) return 0;
    const std::span<Index> leader_of = machine_of.first(sorted.size());
    std::iota(leader_of.begin(), leader_of.end(), 0);

    TuplePlans plans(sorted, machines);
    while (plans.size() > 1) {
        const Index kept = plans.pop_widest();
        const Index absorbed = plans.pop_widest();
        const std::span<Part> into = plans.parts(kept);
        const std::span<Part> from = plans.parts(absorbed);
        for (Index i = 0; i < machines; ++i) {
            into[i] = join_parts(into[i], from[machines - 1 - i], leader_of);
        }
        std::ranges::sort(into);
        plans.push(kept);
    }
    number_machines(leader_of);
    const Index last_plan = plans.pop_widest();
    return plans.parts(last_plan).back().load;
}

}  // namespace makespan
