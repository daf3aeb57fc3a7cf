#include "bounds/counting.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <vector>

namespace makespan {

Time counting_bound(Times sorted, Index machines) {
    assert(std::ranges::is_sorted(sorted, std::greater{}));
    std::vector<Time> prefix(sorted.size() + 1);
    std::partial_sum(sorted.begin(), sorted.end(), prefix.begin() + 1);
    const Time jobs = count_of(sorted);
    Time best = 0;
    Time safe_factor = kForever;  // the largest by which `best` can be multiplied
    // The l of the header is `rounds * machines + r`. Long prefixes give the largest bounds, so
    // going down raises `best` least often.
    for (Time rounds = divide_up(jobs, machines) - 1; rounds >= 0; --rounds) {
        const Time in_full_rounds = rounds * machines;
        for (Time r = std::min<Time>(machines, jobs - in_full_rounds); r > 0; --r) {
            const Time longest_jobs = in_full_rounds + r;
            const Time held_by_others = rounds * (machines - r);
            const Time held = prefix[longest_jobs] - prefix[held_by_others];
            // Comparing a product is much cheaper than dividing.
            const bool is_better = r <= safe_factor && held > best * r;
            if (is_better) {
                best = divide_up(held, r);
                safe_factor = kForever / best;
            }
        }
    }
    return best;
}

Time common_divisor(Times values) {
    Time divisor = 0;
    Time previous = 0;
    for (const Time value : values) {
        if (value == previous) continue;
        previous = value;
        if (divisor != 0 && value % divisor == 0) continue;
        divisor = std::gcd(divisor, value);
        if (divisor == 1) break;
    }
    return divisor;
}

}  // namespace makespan
