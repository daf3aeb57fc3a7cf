// The jobs that are not placed yet, in classes of equal length, longest first.
//
// A class keeps its number when it runs out of jobs. It then points further on, and look-ups
// shorten those paths, so skipping the empty classes takes close to constant time.
#pragma once

#include <vector>

#include "model/types.hpp"

namespace makespan {

class LengthClasses {
public:
    explicit LengthClasses(Times sorted) {
        Index first = 0;
        while (first < count_of(sorted)) {
            Index last = first;
            while (last + 1 < count_of(sorted) && sorted[last + 1] == sorted[first]) ++last;
            append_class(first, last - first + 1);
            lengths_.push_back(sorted[first]);
            first = last + 1;
        }
        append_class(0, 0);  // for `end()`, where every path stops
    }

    // One past the last class. Look-ups return it when they find none.
    Index end() const { return count_of(lengths_); }

    Time length(Index at) const { return lengths_[at]; }
    Index jobs_left(Index at) const { return classes_[at].jobs_left; }

    // The next longer class that has a job, or `kNone`. `at` has one itself, or is `end()`.
    Index longer(Index at) const { return classes_[at].longer; }

    bool empty() { return longest() == end(); }
    Index longest() { return first_from(0); }
    Index shortest() const { return longer(end()); }

    // The class of the longest job within `room`, given that one job of `beside` is spoken for.
    Index longest_within(Time room, Index beside = kNone) {
        // A bisection with no branch to mispredict.
        Index first = 0;
        Index span = end();
        while (span > 1) {
            const Index half = span / 2;
            first += lengths_[first + half - 1] > room ? half : 0;
            span -= half;
        }
        if (lengths_[first] > room) ++first;

        const Index found = first_from(first);
        if (found == beside && jobs_left(found) == 1) return first_from(found + 1);
        return found;
    }

    // Takes jobs of a class, and returns the first of them. The others follow it.
    Index take(Index at, Index jobs) {
        Class& taken = classes_[at];
        assert(jobs > 0 && jobs <= taken.jobs_left);
        const Index first_job = taken.next_job;
        taken.next_job += jobs;
        taken.jobs_left -= jobs;
        if (taken.jobs_left == 0) {
            taken.skip = first_from(at + 1);
            classes_[taken.skip].longer = taken.longer;
        }
        return first_job;
    }

private:
    struct Class {
        Index next_job;
        Index jobs_left;
        Index longer;
        Index skip;  // itself while it has a job, and then a later class
    };

    void append_class(Index first_job, Index jobs) {
        const Index at = count_of(classes_);
        classes_.push_back(
            {.next_job = first_job, .jobs_left = jobs, .longer = at - 1, .skip = at});
    }

    // The first class from `at` on that has a job.
    Index first_from(Index at) {
        while (classes_[at].skip != at) {
            const Index next = classes_[at].skip;
            const Index further = classes_[next].skip;
            classes_[at].skip = further;
            at = further;
        }
        return at;
    }

    std::vector<Time> lengths_;
    std::vector<Class> classes_;
};

}  // namespace makespan
