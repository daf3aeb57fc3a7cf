#include "bounds/fillers.hpp"

#include <numeric>

namespace makespan {
namespace {

// For each k, a time that no k jobs take less than. A group is taken as equal parts.
std::vector<Time> least_totals(const Shop& shop) {
    std::vector<Time> totals{0};
    totals.reserve(shop.durations.size() + 1);
    for (Index job = shop.jobs() - 1; job >= 0; --job) {
        if (shop.count(job) == 1) {
            totals.push_back(shop.durations[job]);
        } else {
            totals.insert(totals.end(), shop.count(job), shop.durations[job] / shop.count(job));
        }
    }
    if (!std::ranges::is_sorted(totals)) std::ranges::sort(totals);
    std::partial_sum(totals.begin(), totals.end(), totals.begin());
    return totals;
}

// The best bound over the first r of `machines`, which are taken to hold the `longest` longest jobs.
Time largest_share(const Shop& shop, std::span<const Machine> machines, Times least, Index longest) {
    const Time jobs = Time(least.size()) - 1;
    Time best = 0, held = 0, counted = 0, fewest = 0, others_most = 0;
    for (const Machine& machine : machines) others_most += machine.most;
    for (Index r = 0; r < (longest > 0 ? longest : count_of(machines)); ++r) {
        held += machines[r].initial, fewest += machines[r].fewest, others_most -= machines[r].most;
        if (longest > 0) held += shop.durations[r], counted += shop.count(r);
        const Time fillers = std::clamp<Time>(std::max(fewest, jobs - others_most) - counted, 0, jobs);
        best = std::max(best, divide_up(plus(held, least[fillers]), r + 1));
    }
    return best;
}

// Sorts one field alone, so that the first r machines are, in every field, as mild as any r.
template <class Field>
void sort_field(std::vector<Machine>& machines, Field Machine::*field) {
    if (std::ranges::is_sorted(machines, {}, field)) return;
    std::vector<Field> values;
    for (const Machine& machine : machines) values.push_back(machine.*field);
    std::ranges::sort(values);
    for (std::size_t i = 0; i < values.size(); ++i) machines[i].*field = values[i];
}

}  // namespace

Time filler_bound(const Shop& shop) {
    const std::vector<Time> least = least_totals(shop);
    std::vector<Machine> mildest = shop.machines;
    sort_field(mildest, &Machine::initial);
    sort_field(mildest, &Machine::fewest);
    sort_field(mildest, &Machine::most);
    const Time bound = largest_share(shop, mildest, least, std::min(count_of(mildest), shop.jobs()));
    if (mildest.back().initial == 0) return bound;

    std::vector<Machine> busiest = shop.machines;
    std::ranges::stable_sort(busiest, std::greater{}, [&](const Machine& machine) {
        return machine.initial + least[std::min<std::size_t>(machine.fewest, least.size() - 1)];
    });
    return std::max(bound, largest_share(shop, busiest, least, 0));
}

}  // namespace makespan
