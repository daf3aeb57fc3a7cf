#include "search/branching.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace makespan {
namespace {

// Shares are kept within these, so that no sum or product of them becomes 0 or infinite.
constexpr double kLeastShare = 1e-30;
constexpr double kLargestShare = 1e30;
// A root is doubled while the patterns' mean size is above this many times it, which ends at the
// nearest power of two.
constexpr double kNearerToDouble = 1.5;

// Adds three bits in each place at once. `low` becomes the sums' low bits, and the carries return.
JobSet add_bits(JobSet& low, const JobSet& a, const JobSet& b) {
    const JobSet one_of_two = a ^ b;
    const JobSet carries = (a & b) | (one_of_two & low);
    low = low ^ one_of_two;
    return carries;
}

// A pattern takes a factor from each of its jobs, so each job should give about the root of its
// correction that the patterns' mean size says. Returns how many square roots come nearest to that.
int square_roots_for(double weighted_sizes, double shares) {
    int square_roots = 0;
    for (double root = 1; kNearerToDouble * root * shares < weighted_sizes; root *= 2)
        ++square_roots;
    return square_roots;
}

// For each waiting job, the factor on its patterns' shares that brings their total, `held`, nearer
// to 1. Like jobs are covered together, and share a factor.
void choose_factors(const JobSet& waiting, const ByJobBit<Key>& class_of,
                    const ByJobBit<double>& held, int square_roots, ByJobBit<double>& factors) {
    for_each_bit(waiting, [&](Index bit) {
        const Key alike = class_of[bit] & waiting.words[half_of(bit)];
        const bool is_first = std::countr_zero(alike) == bit % kBitsPerHalf;
        if (!is_first) {
            factors[bit] = factors[bit - 1];
            return;
        }
        const Index jobs = std::popcount(alike);
        double held_together = 0;
        for (Index k = 0; k < jobs; ++k) held_together += held[bit + k];
        double factor = jobs / held_together;
        for (int k = 0; k < square_roots; ++k) factor = std::sqrt(factor);
        factors[bit] = factor;
    });
}

}  // namespace

Holders::Holders(std::span<const Pattern> patterns) : width_(bit_count(patterns.size())) {
    assert(width_ <= count_of(planes_));
    // Four patterns at a time are added in the two lowest planes, which then carry only once.
    JobSet ones;
    JobSet twos;
    while (patterns.size() >= 4) {
        const JobSet first_carries = add_bits(ones, patterns[0].jobs, patterns[1].jobs);
        const JobSet second_carries = add_bits(ones, patterns[2].jobs, patterns[3].jobs);
        const JobSet fours = add_bits(twos, first_carries, second_carries);
        add_from_plane(2, fours);
        patterns = patterns.subspan(4);
    }
    planes_[0] = ones;
    planes_[1] = twos;
    for (const Pattern& pattern : patterns) add_from_plane(0, pattern.jobs);
}

// Adds 2^`plane` to the count of each of the jobs.
inline void Holders::add_from_plane(Index plane, JobSet jobs) {
    for (; plane < width_; ++plane) jobs = add_bits(planes_[plane], jobs, JobSet{});
}

// From the highest plane down, it keeps the jobs whose count has a 0 there, if any has.
Index Holders::rarest(JobSet jobs) const {
    for (Index plane = width_ - 1; plane >= 0; --plane) {
        const JobSet rarer = jobs.except(planes_[plane]);
        if (!rarer.empty()) jobs = rarer;
    }
    return jobs.lowest();
}

bool Holders::cover(JobSet jobs) const {
    for (Index plane = 0; plane < width_; ++plane) jobs = jobs.except(planes_[plane]);
    return jobs.empty();
}

// A pattern that leaves twice the mean idle room gets a quarter of the share of one that leaves
// none.
void discount_idle_room(std::span<Pattern> patterns, Time idle, Index machines) {
    const double twice_idle = 2 * double(idle) + 1;  // and never 0
    for (Pattern& pattern : patterns) {
        const double waste = 1 + double(pattern.idle) * machines / twice_idle;
        pattern.share = 1 / (waste * waste);
    }
}

JobSet scale_shares(std::span<Pattern> patterns, const JobSet& waiting,
                    const ByJobBit<Key>& class_of, Index rounds) {
    ByJobBit<double> held{};  // the shares of the patterns that hold each job, together
    double shares = 0;
    double weighted_sizes = 0;
    for (const Pattern& pattern : patterns) {
        for_each_bit(pattern.jobs, [&](Index bit) { held[bit] += pattern.share; });
        shares += pattern.share;
        weighted_sizes += pattern.share * pattern.size;
    }
    const int square_roots = square_roots_for(weighted_sizes, shares);

    ByJobBit<double> factors{};
    for (Index round = 0; round < rounds; ++round) {
        choose_factors(waiting, class_of, held, square_roots, factors);
        held = {};
        for (Pattern& pattern : patterns) {
            double share = pattern.share;
            for_each_bit(pattern.jobs, [&](Index bit) { share *= factors[bit]; });
            share = share > kLeastShare ? std::min(share, kLargestShare) : kLeastShare;
            pattern.share = share;
            for_each_bit(pattern.jobs, [&](Index bit) { held[bit] += share; });
        }
    }
    return std::ranges::max_element(patterns, {}, &Pattern::share)->jobs;
}

}  // namespace makespan
