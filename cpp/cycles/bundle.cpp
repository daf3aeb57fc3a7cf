#include "cycles/bundle.hpp"

#include <algorithm>

namespace makespan {

Bundler::Bundler(const ProblemData& data)
    : data_(data),
      place_(std::max({data.resources, data.conflict_groups, count_of(data.setup_costs),
                       count_of(data.machines)})) {}

void Bundler::add_up(Bundle& bundle) {
    bundle.duration = 0;
    bundle.count = 0;
    bundle.narrowest = kNone;
    std::size_t fewest_machines = data_.machines.size();
    for (const Index job : bundle.jobs) {
        bundle.duration += data_.durations[job];
        bundle.count += data_.count(job);
        const std::size_t machines = data_.eligible[job].size();
        if (machines > 0 && machines < fewest_machines) {
            fewest_machines = machines;
            bundle.narrowest = job;
        }
    }
    bundle.uses.clear();
    for (Index resource = 0; resource < data_.resources; ++resource) {
        Time amount = 0;
        for (const Index job : bundle.jobs) amount += data_.use(job)[resource];
        if (amount > 0) bundle.uses.push_back({resource, amount});
    }
    tally_members(data_.setups, bundle.jobs, bundle.setups);
    tally_members(data_.conflicts, bundle.jobs, bundle.groups);
    bundle.homes.clear();
    if (data_.homes.empty()) return;
    for (const Index job : bundle.jobs) {
        const Indices homes = data_.homes[job];
        for (std::size_t k = 0; k < homes.size(); ++k) {
            tally(bundle.homes, homes[k], data_.home_costs(job)[k]);
        }
    }
}

void Bundler::tally(std::vector<Share>& shares, Index of, Time amount) {
    Index& place = place_[of];
    if (place < count_of(shares) && shares[place].of == of) {
        shares[place].amount += amount;
    } else {
        place = count_of(shares);
        shares.push_back({of, amount});
    }
}

void Bundler::tally_members(const Relation& relation, Indices jobs, std::vector<Share>& shares) {
    shares.clear();
    if (relation.empty()) return;
    for (const Index job : jobs) {
        for (const Index of : relation[job]) tally(shares, of, 1);
    }
}

}  // namespace makespan
