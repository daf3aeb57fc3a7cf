#include "search/meet_in_the_middle.hpp"

#include <algorithm>
#include <utility>

#include "search/params.hpp"

namespace makespan {

using namespace params::meet_in_the_middle;

MeetInTheMiddle::MeetInTheMiddle(const ProblemData& given, Time ceiling, Index most)
    : data(given), ceiling_(ceiling) {
    assert(data.is_sorted() && !data.distinguishes_jobs);
    const Machine roomiest = std::ranges::max(data.machines, {}, &Machine::max_jobs);
    most_jobs = std::min({most, kJobBits, roomiest.max_jobs});
    const bool has_enough_bits = assign_bits();
    if (!has_enough_bits) {
        outcome_ = Outcome::kTooLarge;
        return;
    }
    const bool is_by_size = kBySizeOneIn * most_jobs < data.jobs();
    Quarter without_jobs;
    without_jobs.by_size.resize(is_by_size ? most_jobs + 1 : 1);
    without_jobs.by_size[0].push_back({.sum = 0, .jobs = 0});
    halves_.fill({without_jobs, without_jobs});
}

// Each class of like jobs goes to the half that has fewer so far. Returns false if one is full.
bool MeetInTheMiddle::assign_bits() {
    std::array<Index, 2> used{};
    Index half = 0;
    for (Index job = 0; job < data.jobs(); ++job) {
        const bool starts_class = job == 0 || !data.alike(job - 1, job);
        if (starts_class) half = used[1] < used[0] ? 1 : 0;
        if (used[half] == kBitsPerHalf) return false;
        const Index bit = kBitsPerHalf * half + used[half];
        ++used[half];
        job_at[bit] = job;
        all.add(bit);
        if (starts_class) class_firsts.add(bit);
    }
    return true;
}

// Jobs come longest first, so the lists stay short until the last few.
Outcome MeetInTheMiddle::run(Work work) {
    const Work end = spent_ + work;
    while (outcome_ == Outcome::kRunning && spent_ <= end) {
        if (next_bit_ == kJobBits) {
            finish();
        } else if (all.has(next_bit_) && most_jobs > 0) {
            add_job(next_bit_);
        }
        ++next_bit_;
    }
    return outcome_;
}

void MeetInTheMiddle::add_job(Index bit) {
    Half& half = halves_[half_of(bit)];
    if (class_firsts.has(bit)) {
        class_is_outer_ = (half.outer.subsets + 1) * kInnerPerOuter < half.inner.subsets;
    }
    Quarter& quarter = class_is_outer_ ? half.outer : half.inner;
    std::vector<List>& lists = quarter.by_size;
    if (largest_size() == 0) quarter.subsets += extend(lists[0], bit, lists[0]);
    // The largest size goes first, so that no subset gets the job twice.
    for (Index size = largest_size(); size > 0; --size) {
        quarter.subsets += extend(lists[size - 1], bit, lists[size]);
    }
    if (half.inner.subsets > kMostInner || half.outer.subsets > kMostOuter) {
        outcome_ = Outcome::kTooLarge;
    }
}

// Merges into `list` the subsets of `smaller`, each with the job at `bit` added. Returns how many
// that adds.
std::size_t MeetInTheMiddle::extend(const List& smaller, Index bit, List& list) {
    const Time length = data.durations[job_at[bit]];
    const Key job = word_of(bit);
    // A subset takes like jobs in order, so it needs the one before this in its class.
    const Key needed = class_firsts.has(bit) ? 0 : word_of(bit - 1);
    const auto too_full = std::ranges::upper_bound(smaller, ceiling_ - length, {}, &HalfSet::sum);
    const std::span<const HalfSet> fitting(smaller.begin(), too_full);
    spent_ += 10;
    if (fitting.empty()) return 0;

    List merged;
    merged.reserve(list.size() + fitting.size() + 1);  // with room for the sentinel
    auto without = list.begin();
    for (const HalfSet& base : fitting) {
        if ((base.jobs & needed) != needed) continue;
        const HalfSet with{base.sum + length, base.jobs | job};
        while (without != list.end() && without->sum <= with.sum) {
            merged.push_back(*without);
            ++without;
        }
        merged.push_back(with);
    }
    merged.insert(merged.end(), without, list.end());
    assert(std::ranges::is_sorted(merged, {}, &HalfSet::sum));
    spent_ += 100 + 6 * Work(merged.size());
    const std::size_t added = merged.size() - list.size();
    list = std::move(merged);
    return added;
}

// Puts the complete lists in the form that `HalfSet` and `Run` describe.
void MeetInTheMiddle::finish() {
    for (const Half& half : halves_) count_subsets(half);
    negate_sums(halves_[1].inner);
    negate_sums(halves_[1].outer);
    for (Half& half : halves_) {
        for (List& list : half.inner.by_size) list.push_back({.sum = kForever, .jobs = 0});
    }
    outcome_ = subsets_ > kMostSubsets ? Outcome::kTooLarge : Outcome::kFound;
}

void MeetInTheMiddle::count_subsets(const Half& half) {
    for (Index outer_size = 0; outer_size <= largest_size(); ++outer_size) {
        for (const HalfSet& outer : half.outer.by_size[outer_size]) {
            const Time room = ceiling_ - outer.sum;
            for (Index inner_size = 0; outer_size + inner_size <= largest_size(); ++inner_size) {
                const List& inner = half.inner.by_size[inner_size];
                subsets_ +=
                    std::ranges::upper_bound(inner, room, {}, &HalfSet::sum) - inner.begin();
                spent_ += 30;
            }
        }
    }
}

// The lists are reversed as well, so that they still rise.
void MeetInTheMiddle::negate_sums(Quarter& quarter) {
    for (List& list : quarter.by_size) {
        std::ranges::reverse(list);
        for (HalfSet& subset : list) subset.sum = -subset.sum;
        spent_ += Work(list.size());
    }
}

std::vector<Run> MeetInTheMiddle::runs(Index half, Index least, Index most) const {
    assert(outcome_ == Outcome::kFound && most <= largest_size());
    const Half& own = halves_[half];
    std::vector<Run> found;
    for (Index outer_size = 0; outer_size <= most; ++outer_size) {
        const Index least_inner = std::max(0, least - outer_size);
        for (Index inner_size = least_inner; outer_size + inner_size <= most; ++inner_size) {
            const List& inner = own.inner.by_size[inner_size];
            const bool has_only_sentinel = inner.size() == 1;
            if (has_only_sentinel) continue;
            for (const HalfSet& outer : own.outer.by_size[outer_size]) {
                found.push_back({.outer = outer, .inner = inner, .cursor = inner.data()});
            }
        }
    }
    return found;
}

}  // namespace makespan
