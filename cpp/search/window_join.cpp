#include "search/window_join.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "search/params.hpp"

namespace makespan {
namespace {

using namespace params::meet_in_the_middle;

// Two odd numbers with well-mixed bits. The marks of each pass confuse other cells.
constexpr Key kFirstPassHash = kGoldenMultiplier;
constexpr Key kSecondPassHash = 0xbf58476d1ce4e5b9;

// Puts the cursor at the first subset whose sum is at least `sum`. It is usually there already.
void seek(Run& run, Time sum) {
    const Time wanted = sum - run.outer.sum;
    const bool is_past = run.cursor != run.inner.data() && run.cursor[-1].sum >= wanted;
    if (is_past || run.cursor->sum < wanted) {
        const auto found = std::ranges::lower_bound(run.inner, wanted, {}, &HalfSet::sum);
        run.cursor = &*found;  // at the latest, the sentinel
    }
}

// Moves all cursors to `sum`, and returns the least sum from there on, or `kForever`.
Time next_sum(std::vector<Run>& runs, Time sum) {
    Time least = kForever;
    for (Run& run : runs) {
        seek(run, sum);
        if (run.cursor->sum != kForever) least = std::min(least, run.outer.sum + run.cursor->sum);
    }
    return least;
}

enum class Cursors { kStay, kAdvance };

// Calls `visit(distance, outer, inner)` for each subset from the cursors up to the sum `last`, with
// its distance from `start`. Returns the number visited, and stops soon after `limit`.
template <class Visit>
Work scan(std::vector<Run>& runs, Time start, Time last, Cursors cursors, Work limit, Visit visit) {
    Work visited = 0;
    for (Run& run : runs) {
        const Time last_inner = last - run.outer.sum;
        const Key offset = Key(run.outer.sum) - Key(start);
        const HalfSet* inner = run.cursor;
        while (inner->sum <= last_inner) {
            visit(Key(inner->sum) + offset, run.outer, *inner);
            ++inner;
        }
        visited += inner - run.cursor;
        if (cursors == Cursors::kAdvance) run.cursor = inner;
        if (visited > limit) break;
    }
    return visited;
}

// A set of cells, as a hashed table of bits. It may seem to hold other cells too.
//
// It only points at its words, so a loop can have a copy of it in registers.
class Marks {
public:
    // Clears the words, whose number is a power of two.
    Marks(std::vector<Key>& words, Key multiplier)
        : words_(words.data()),
          multiplier_(multiplier),
          unused_bits_(64 - std::countr_zero(64 * words.size())) {
        std::ranges::fill(words, 0);
    }

    void add(Key cell) const {
        const Key slot = slot_of(cell);
        words_[slot / 64] |= single_bit(slot % 64);
    }

    bool has(Key cell) const {
        const Key slot = slot_of(cell);
        return has_bit(words_[slot / 64], slot % 64);
    }

private:
    Key slot_of(Key cell) const { return (cell * multiplier_) >> unused_bits_; }

    Key* words_;
    Key multiplier_;
    int unused_bits_;  // of a hash
};

// The list stops growing once it is too long.
void keep(std::vector<HalfSet>& passed, const HalfSet& outer, const HalfSet& inner) {
    if (passed.size() > kMostPassed) return;
    passed.push_back({outer.sum + inner.sum, outer.jobs | inner.jobs});
}

}  // namespace

void WindowJoin::start(std::vector<Run> first, std::vector<Run> second) {
    first_runs_ = std::move(first);
    second_runs_ = std::move(second);
    first_passed_.clear();
    band_start_ = 0;
    band_width_ = kForever;
    // A small half gets a small table, with a word for every two subsets, as each band clears it.
    std::size_t subsets = 0;
    for (const Run& run : second_runs_) subsets += run.inner.size();
    mark_words_.resize(std::bit_ceil(std::min(subsets / 2 + 1, kMarkWords)));
    spent_ += 100 + 10 * run_count();
}

Outcome WindowJoin::step(Time least, Time most, std::vector<JoinedSet>& pairs) {
    if (!first_passed_.empty()) {
        pair_up(first_passed_.back(), least, most, pairs);
        first_passed_.pop_back();
        return Outcome::kRunning;
    }
    const bool has_more = skip_to_partners(least, most);
    if (!has_more) return Outcome::kExhausted;
    band_width_ = std::min(band_width_, most - band_start_ + 1);
    const bool is_sifted = sift(least, most);
    if (is_sifted) return Outcome::kRunning;

    // The next step tries again with a narrower band.
    first_passed_.clear();
    if (band_width_ == 1) return Outcome::kTooLarge;
    band_width_ = divide_up(band_width_, kBandShrink);
    return Outcome::kRunning;
}

// Appends the pairs of one subset of the first half. The second half's sums are negated.
void WindowJoin::pair_up(const HalfSet& first, Time least, Time most,
                         std::vector<JoinedSet>& pairs) {
    auto second = std::ranges::lower_bound(second_passed_, first.sum - most, {}, &HalfSet::sum);
    while (second != second_passed_.end() && second->sum <= first.sum - least) {
        const JobSet jobs{{first.jobs, second->jobs}};
        pairs.push_back({jobs, first.sum - second->sum});
        ++second;
        spent_ += 5;
    }
    spent_ += 20;
}

// Moves the band and all cursors past the sums that can have no partner. False: none are left.
bool WindowJoin::skip_to_partners(Time least, Time most) {
    spent_ += 50 + 20 * run_count();
    if (band_start_ > most) return false;
    const Time first_partner = next_sum(second_runs_, band_start_ - most);
    if (first_partner == kForever) return false;
    band_start_ = next_sum(first_runs_, std::max(band_start_, least + first_partner));
    if (band_start_ > most) return false;
    for (Run& run : second_runs_) seek(run, band_start_ - most);
    return true;
}

// Keeps the subsets of the next band that may have a partner, and moves the band on. False: it
// holds too many.
bool WindowJoin::sift(Time least, Time most) {
    const Time last = band_start_ + band_width_ - 1;
    const Key window = Key(most - least);
    const Key finest_cell = Key(band_width_) >> kCellBits;
    const Work wanted = std::max(kBand, kBandPerRun * run_count());
    const Band band{
        .first_start = band_start_,
        .first_last = last,
        .second_start = band_start_ - most,
        .second_last = std::min<Time>(0, last - least),  // no sum is positive there
        .window = window,
        .dropped_bits = bit_count(std::max(window, finest_cell)),
        .most_subsets = kBandExcess * wanted,
    };
    const Work seen = sift_first_half(band);
    if (seen > band.most_subsets || first_passed_.size() > kMostPassed) return false;
    sift_second_half(band);
    if (second_passed_.size() > kMostPassed) return false;

    std::ranges::sort(second_passed_, [](const HalfSet& a, const HalfSet& b) {
        if (a.sum != b.sum) return a.sum < b.sum;
        return a.jobs < b.jobs;
    });
    band_start_ = last + 1;
    adapt_width(seen, wanted);
    return true;
}

// Marks the second half, and keeps the subsets of the first that meet a mark. Returns how many
// subsets it saw in both.
Work WindowJoin::sift_first_half(Band band) {
    const Marks marks(mark_words_, kFirstPassHash);
    const auto mark = [=](Key distance, const HalfSet&, const HalfSet&) {
        marks.add(band.cell(distance));
    };
    // Cells far wider than the window seldom need the second look-up.
    const auto keep_if_marked = [=, this](Key distance, const HalfSet& outer,
                                          const HalfSet& inner) {
        const Key low = band.cell(distance);
        const Key high = band.cell(distance + band.window);
        if (marks.has(low) || (high != low && marks.has(high))) [[unlikely]] {
            keep(first_passed_, outer, inner);
        }
    };
    const Work limit = band.most_subsets;
    Work seen =
        scan(second_runs_, band.second_start, band.second_last, Cursors::kStay, limit, mark);
    if (seen <= limit) {
        seen += scan(first_runs_, band.first_start, band.first_last, Cursors::kAdvance,
                     limit - seen, keep_if_marked);
    }
    spent_ += 3 * seen + Work(mark_words_.size()) / 4 + 20 * Work(first_passed_.size());
    return seen;
}

// Marks what is left of the first half, and keeps the subsets of the second that meet a mark.
void WindowJoin::sift_second_half(Band band) {
    const Marks marks(mark_words_, kSecondPassHash);
    for (const HalfSet& first : first_passed_) {
        const Key distance = Key(first.sum - band.first_start);
        marks.add(band.cell(distance));
        marks.add(band.cell(distance + band.window));
    }
    const auto keep_if_marked = [=, this](Key distance, const HalfSet& outer,
                                          const HalfSet& inner) {
        if (marks.has(band.cell(distance))) [[unlikely]] {
            keep(second_passed_, outer, inner);
        }
    };
    second_passed_.clear();
    scan(second_runs_, band.second_start, band.second_last, Cursors::kAdvance, band.most_subsets,
         keep_if_marked);
    spent_ += 60 * Work(second_passed_.size());
}

// Doubles a band that had less than half the wanted subsets, and halves one that had half too many.
void WindowJoin::adapt_width(Work seen, Work wanted) {
    const std::size_t passed = std::max(first_passed_.size(), second_passed_.size());
    const bool may_double = 2 * passed < kMostPassed;
    if (2 * seen < wanted && may_double) band_width_ = plus(band_width_, band_width_);
    if (2 * seen > 3 * wanted) band_width_ = divide_up(band_width_, 2);
}

}  // namespace makespan
