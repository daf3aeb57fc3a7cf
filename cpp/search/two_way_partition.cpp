#include "search/two_way_partition.hpp"

#include <algorithm>
#include <cstdlib>

namespace makespan {

Work TwoWayPartition::solve(Times numbers, Index enumerated) {
    // Each half of the enumerated numbers must fit the bits of a subset.
    assert(!numbers.empty() && enumerated >= 1 && enumerated <= 60);
    left_.clear();
    differences_.clear();
    for (Index place = 0; place < count_of(numbers); ++place)
        left_.push_back({numbers[place], place});
    std::ranges::make_heap(left_);
    while (count_of(left_) > enumerated) replace_two_largest();
    std::ranges::sort(left_);  // a heap's own order differs between standard libraries

    is_positive_.assign(numbers.size(), false);
    const Work work = meet_in_the_middle();
    for (Index k = count_of(differences_) - 1; k >= 0; --k) {
        const auto [smaller, larger] = differences_[k];
        is_positive_[smaller] = !is_positive_[larger];
    }
    return work + 50 * Work(numbers.size());
}

void TwoWayPartition::replace_two_largest() {
    std::ranges::pop_heap(left_);
    const Number larger = left_.back();
    left_.pop_back();
    std::ranges::pop_heap(left_);
    const Number smaller = left_.back();
    left_.back() = {larger.value - smaller.value, larger.place};
    std::ranges::push_heap(left_);
    differences_.push_back({smaller.place, larger.place});
}

// Gives the numbers that are left the signs with which they come nearest to cancelling.
Work TwoWayPartition::meet_in_the_middle() {
    // The last number stays negative: flipping every sign changes nothing.
    const Index free_signs = count_of(left_) - 1;
    Time total = left_.back().value;
    even_subsets_.assign(1, Subset{});
    odd_subsets_.assign(1, Subset{});
    for (Index k = 0; k < free_signs; ++k) {
        std::vector<Subset>& subsets = k % 2 == 0 ? even_subsets_ : odd_subsets_;
        add_choice(subsets, {.sum = left_[k].value, .members = 1u << (k / 2)}, scratch_);
        total += left_[k].value;
    }

    // One list is walked up and the other down, whichever brings the sum nearer to half the total.
    Time least = kForever;
    std::uint32_t best_even = 0;
    std::uint32_t best_odd = 0;
    auto even = even_subsets_.begin();
    auto odd = odd_subsets_.rbegin();
    while (even != even_subsets_.end() && odd != odd_subsets_.rend()) {
        const Time positive = even->sum + odd->sum;
        const Time excess = positive - (total - positive);
        if (std::abs(excess) < least) {
            least = std::abs(excess);
            best_even = even->members;
            best_odd = odd->members;
        }
        const bool is_too_small = excess < 0;
        even += int(is_too_small);  // with no branch to mispredict
        odd += int(!is_too_small);
    }

    for (Index k = 0; k < free_signs; ++k) {
        const std::uint32_t members = k % 2 == 0 ? best_even : best_odd;
        is_positive_[left_[k].place] = has_bit(members, k / 2);
    }
    return 14 * Work(even_subsets_.size() + odd_subsets_.size());
}

}  // namespace makespan
