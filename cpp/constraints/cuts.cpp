#include "constraints/cuts.hpp"

namespace makespan {
namespace {

// The first place from `from` on whose prefix is at least `total`; past the end if there is none.
Time first_reaching(Times prefix, Time from, Time total) {
    const Time end = Time(prefix.size());
    if (from >= end || prefix[from] >= total) return from;
    Time step = 1;
    for (; from + step < end && prefix[from + step] < total; step *= 4) from += step;
    const auto first = prefix.begin() + from;
    return std::lower_bound(first, prefix.begin() + std::min(end, from + step), total) - prefix.begin();
}

}  // namespace

Outcome settle_cuts(Times prefix, Times initial, RunRules rules, std::span<Index> cuts, Work work) {
    const Index machines = count_of(initial);
    const Time jobs = cuts[machines];
    std::vector<char> start_moved(machines + 1, true), end_moved(machines + 1, true);
    for (bool moved = true; moved; work -= 2 * Work(machines)) {
        if (work < 0) return Outcome::kRunning;
        // A run that is too long starts later.
        for (Index k = machines - 1; k >= 0; --k) {
            if (!end_moved[k]) continue;
            end_moved[k] = false;
            const Time end = cuts[k + 1], room = rules.most_load - initial[k];
            const Time start =
                first_reaching(prefix, std::max<Time>(cuts[k], end - rules.most), prefix[end] - room);
            work -= 20;
            if (start == cuts[k]) continue;
            if (k == 0) return Outcome::kExhausted;
            cuts[k] = Index(start);
            start_moved[k] = end_moved[k - 1] = true;
        }
        // A run that is too short ends later.
        moved = false;
        for (Index k = 0; k < machines; ++k) {
            if (!start_moved[k]) continue;
            start_moved[k] = false;
            const Time start = cuts[k], wanted = std::max<Time>(0, rules.least_load - initial[k]);
            if (wanted > prefix[jobs] - prefix[start]) return Outcome::kExhausted;
            const Time end = first_reaching(prefix, std::max<Time>(cuts[k + 1], start + rules.fewest),
                                            prefix[start] + wanted);
            work -= 20;
            if (end == cuts[k + 1]) continue;
            if (end > jobs) return Outcome::kExhausted;
            cuts[k + 1] = Index(end);
            end_moved[k] = start_moved[k + 1] = true;
            moved = true;
        }
    }
    return Outcome::kFound;
}

}  // namespace makespan
