// Picks out the patterns that share no job with a given set, which is most of a cover's work.
//
// For a list that is sifted often, each job gets a row with a bit for each pattern that holds it.
// The union of a few rows then tests 64 patterns at a time.
#pragma once

#include <vector>

#include "search/params.hpp"
#include "search/patterns.hpp"

namespace makespan {

class Sieve {
public:
    // Gets ready for a list that will be sifted about `uses` times. Returns the work done.
    Work prepare(std::span<const Pattern> patterns, Index uses) {
        const bool is_worth_rows = uses >= params::exact_cover::kIndexedBranches;
        row_words_ = is_worth_rows ? divide_up(patterns.size(), kPerWord) : 0;
        if (row_words_ == 0) return 0;
        rows_.assign(kJobBits * row_words_, 0);
        for (std::size_t at = 0; at < patterns.size(); ++at) {
            const std::size_t word = at / kPerWord;
            const Key mark = single_bit(at % kPerWord);
            for_each_bit(patterns[at].jobs,
                         [&](Index bit) { rows_[bit * row_words_ + word] |= mark; });
        }
        return 20 + 12 * Work(patterns.size());
    }

    // Writes the places of those `patterns` that have none of `jobs`, and returns the work done.
    // `patterns` is the prepared list, or a beginning of it.
    Work disjoint(std::span<const Pattern> patterns, const JobSet& jobs,
                  std::vector<Index>& places) {
        if (row_words_ == 0) return test_each(patterns, jobs, places);
        return test_by_rows(patterns.size(), jobs, places);
    }

private:
    static constexpr Index kPerWord = 64;

    // Every place is written, but only kept if it passes, so there is no branch to mispredict.
    static Work test_each(std::span<const Pattern> patterns, const JobSet& jobs,
                          std::vector<Index>& places) {
        places.resize(patterns.size());
        std::size_t kept = 0;
        for (Index at = 0; at < count_of(patterns); ++at) {
            const bool is_disjoint = (patterns[at].jobs & jobs).empty();
            places[kept] = at;
            kept += is_disjoint;
        }
        places.resize(kept);
        return Work(patterns.size());
    }

    Work test_by_rows(std::size_t patterns, const JobSet& jobs, std::vector<Index>& places) {
        clashes_.assign(patterns / kPerWord, 0);
        // The bits beyond the last pattern count as clashes.
        const std::size_t in_last_word = patterns % kPerWord;
        if (in_last_word > 0) clashes_.push_back(~Key{0} << in_last_word);
        for_each_bit(jobs, [&](Index bit) {
            const Key* const row = &rows_[bit * row_words_];
            for (std::size_t word = 0; word < clashes_.size(); ++word) clashes_[word] |= row[word];
        });
        places.clear();
        for (Index word = 0; word < count_of(clashes_); ++word) {
            for_each_bit(~clashes_[word],
                         [&](Index bit) { places.push_back(kPerWord * word + bit); });
        }
        return 30 + 8 * Work(clashes_.size());
    }

    std::size_t row_words_ = 0;  // the length of a row, or 0 without rows
    std::vector<Key> rows_;      // one for each bit of a job set
    std::vector<Key> clashes_;   // a bit for each pattern that has one of the jobs
};

}  // namespace makespan
