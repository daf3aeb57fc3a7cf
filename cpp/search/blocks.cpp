#include "search/blocks.hpp"

#include <algorithm>
#include <array>

#include "search/groups_of_jobs.hpp"
#include "search/params.hpp"

namespace makespan {
namespace {

Key machine_bit(Index machine) { return single_bit(machine % 64); }

// A job, and one of the setups that it needs.
struct SetupNeed {
    Index setup;
    Index job;

    auto operator<=>(const SetupNeed&) const = default;
};

}  // namespace

Blocks::Blocks(const ProblemData& data, const Solution& solution, Random& random, Work& spent)
    : data_(data),
      solution_(solution),
      random_(random),
      spent_(spent),
      by_machine_(solution.machines()) {}

void Blocks::list_offers(Index from, Index to, std::vector<Offer>& offers) {
    const MachineBlocks& own = by_machine_[from];
    if (own.blocks.empty()) build(from);
    const Usage& usage = solution_.usage();
    const bool machine_matters = !data_.eligible.empty() || !data_.homes.empty();
    const Work work_per_job = machine_matters || !data_.setups.empty() ? 18 : 5;
    const auto is_eligible = [&](Index job) { return data_.is_eligible(job, to); };

    Work work = 30 + 2 * Work(own.blocks.size());
    offers.clear();
    for (std::size_t k = 0; k < own.blocks.size(); ++k) {
        const Block& block = own.blocks[k];
        if ((block.maybe_eligible & machine_bit(to)) == 0) continue;
        work += work_per_job * block.size;
        const Indices jobs = own.jobs_of(block);

        Time moves = 0;
        if (machine_matters) {
            if (!std::ranges::all_of(jobs, is_eligible)) continue;
            for (const Index job : jobs)
                moves += data_.move_cost(job, to) - data_.move_cost(job, from);
        }
        Time added = block.duration;
        for_each_group(data_.setups, jobs, [&](Index setup, Index) {
            if (usage.in_setup(setup, to) == 0) added += data_.setup_costs[setup];
        });
        offers.push_back({
            .jobs = jobs,
            .uses = own.uses.data() + k * data_.resources,
            .count = block.count,
            .duration = block.duration,
            .freed = block.freed,
            .added = added,
            .moves = moves,
        });
    }
    spent_ += work;
}

void Blocks::build(Index machine) {
    MachineBlocks& own = by_machine_[machine];
    const Indices jobs = solution_.jobs(machine);
    own.jobs.clear();
    add_block(machine, {});
    for (Index k = count_of(jobs) - 1; k >= 0; --k) add_block(machine, jobs.subspan(k, 1));
    const std::size_t small_blocks = own.blocks.size();
    add_pairs(machine);
    if (!data_.setups.empty()) add_setup_blocks(machine);

    // The single jobs are in order already, and the empty block stays first.
    const auto is_shorter = [](const Block& a, const Block& b) {
        if (a.duration != b.duration) return a.duration < b.duration;
        return a.first < b.first;
    };
    const auto singles = own.blocks.begin() + 1;
    const auto larger = own.blocks.begin() + small_blocks;
    std::sort(larger, own.blocks.end(), is_shorter);
    std::inplace_merge(singles, larger, own.blocks.end(), is_shorter);
    if (data_.resources > 0) add_up_uses(own);

    const Work work_per_job = data_.setups.empty() ? 30 : 60;
    spent_ += 100 + work_per_job * Work(own.jobs.size());
    for (const Index job : own.jobs) spent_ += 2 * Work(data_.eligible[job].size());
}

void Blocks::add_block(Index machine, Indices jobs) {
    MachineBlocks& own = by_machine_[machine];
    Block block{.first = count_of(own.jobs), .size = count_of(jobs)};
    own.jobs.insert(own.jobs.end(), jobs.begin(), jobs.end());
    for (const Index job : jobs) {
        block.count += data_.count(job);
        block.duration += data_.durations[job];
        Key eligible = 0;
        for (const Index allowed : data_.eligible[job]) eligible |= machine_bit(allowed);
        if (eligible != 0) block.maybe_eligible &= eligible;
    }
    block.freed = block.duration;
    for_each_group(data_.setups, jobs, [&](Index setup, Index leaving) {
        const bool all_leave = solution_.usage().in_setup(setup, machine) == leaving;
        if (all_leave) block.freed += data_.setup_costs[setup];
    });
    own.blocks.push_back(block);
}

// All pairs of the machine's jobs if they are few, and otherwise some at random.
void Blocks::add_pairs(Index machine) {
    const Indices jobs = solution_.jobs(machine);
    const Index size = count_of(jobs);
    const Time pairs = Time(size) * (size - 1) / 2;
    if (pairs <= params::weighted_search::kMostJobPairs) {
        for (Index a = 0; a < size; ++a) {
            for (Index b = 0; b < a; ++b) add_block(machine, std::array{jobs[a], jobs[b]});
        }
        return;
    }
    for (Index drawn = 0; drawn < params::weighted_search::kDrawnJobPairs; ++drawn) {
        const Index a = random_.below(size);
        Index b = random_.below(size - 1);
        if (b >= a) ++b;  // so that it is any job but the first
        add_block(machine, std::array{jobs[a], jobs[b]});
    }
}

void Blocks::add_setup_blocks(Index machine) {
    std::vector<SetupNeed> needs;
    for (const Index job : solution_.jobs(machine)) {
        for (const Index setup : data_.setups[job]) needs.push_back({setup, job});
    }
    std::ranges::sort(needs);
    std::size_t at = 0;
    while (at < needs.size()) {
        const Index setup = needs[at].setup;
        sharing_.clear();
        while (at < needs.size() && needs[at].setup == setup) {
            sharing_.push_back(needs[at].job);
            ++at;
        }
        if (sharing_.size() > 1) add_block(machine, sharing_);
    }
}

void Blocks::add_up_uses(MachineBlocks& own) const {
    own.uses.assign(own.blocks.size() * data_.resources, 0);
    Time* row = own.uses.data();
    for (const Block& block : own.blocks) {
        for (const Index job : own.jobs_of(block)) {
            for (Index resource = 0; resource < data_.resources; ++resource) {
                row[resource] += data_.use(job)[resource];
            }
        }
        row += data_.resources;
    }
}

}  // namespace makespan
