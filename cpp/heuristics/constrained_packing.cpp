#include "heuristics/constrained_packing.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "model/usage.hpp"
#include "search/params.hpp"

namespace makespan {
namespace {

using namespace params::construction;

// Lists of jobs, longest first, in which placed jobs are skipped in amortised constant time.
class WaitingLists {
public:
    WaitingLists(Relation lists, const ProblemData& data, const Usage& usage)
        : lists_(std::move(lists)), data_(data), usage_(usage), skip_(lists_.size(), 1) {}

    // Visits the waiting jobs of a list that are within `longest`, until `visit` returns false.
    template <class Visit>
    void scan(Index list, Time longest, Visit visit) {
        const Indices jobs = lists_[list];
        const auto is_too_long = [&](Index job) { return data_.durations[job] > longest; };
        const Index first = Index(std::ranges::partition_point(jobs, is_too_long) - jobs.begin());
        Index at = next_waiting(list, first);
        while (at < count_of(jobs)) {
            const bool goes_on = visit(jobs[at]);
            if (!goes_on) return;
            at = next_waiting(list, at + 1);
        }
    }

private:
    // The first place from `at` on whose job waits, or the list's end. It shortens the way there.
    Index next_waiting(Index list, Index at) {
        const Indices jobs = lists_[list];
        Index* const skip = skip_.data() + lists_.start(list);
        const auto is_placed = [&](Index place) {
            return place < count_of(jobs) && usage_.is_placed(jobs[place]);
        };
        while (is_placed(at)) {
            const Index next = at + skip[at];
            if (is_placed(next)) skip[at] += skip[next];
            at += skip[at];
        }
        return at;
    }

    Relation lists_;
    const ProblemData& data_;
    const Usage& usage_;
    std::vector<Index> skip_;  // from a placed job, so many places lead over placed jobs only
};

Relation one_list_of_all(Index jobs) {
    const std::vector<Index> rows(jobs, 0);
    return Relation(1, rows, all_indices(jobs));
}

class Packer {
public:
    Packer(const ProblemData& data, Time capacity)
        : data_(data),
          capacity_(capacity),
          usage_(data),
          all_(one_list_of_all(data.jobs()), data, usage_),
          by_setup_(data.setups.transposed(count_of(data.setup_costs)), data, usage_),
          waiting_jobs_(data.jobs()),
          shortest_job_(data.jobs() - 1) {
        for (Index resource = 0; resource < data.resources; ++resource) {
            add_dimension(data.limit(0)[resource]);
        }
        if (data.has_cardinality) add_dimension(data.machines[0].max_jobs);
        for (Index job = 0; job < data.jobs(); ++job) count_as_waiting(job, +1);
    }

    Time run(std::span<Index> machine_of) {
        for (Index longest = 0; longest < data_.jobs(); ++longest) {
            if (usage_.is_placed(longest)) continue;
            open_machine();
            for (Index job = longest; job != kNone; job = next_job()) place(job);
        }
        return usage_.write(machine_of);
    }

private:
    // Something other than time that a machine can run out of: a resource, or places for jobs.
    struct Dimension {
        double limit = 0;    // of one machine
        double waiting = 0;  // what the waiting jobs need together
        double due = 0;      // what the open machine still lacks of its share
    };

    // The choice of one job for the open machine.
    struct Choice {
        Time room;           // the time that the machine has left
        double wanted_jobs;  // how many more jobs it should get
        Index best = kNone;
        double least_misfit = 0;
    };

    void add_dimension(Time limit) {
        dimensions_.push_back({.limit = double(std::max<Time>(1, limit))});
    }

    double size(Index job, Index dimension) const {
        if (dimension < data_.resources) return double(data_.use(job)[dimension]);
        return double(data_.count(job));
    }

    // Adds the job to the totals of the waiting jobs, or with a sign of -1 takes it out.
    void count_as_waiting(Index job, double sign) {
        waiting_time_ += sign * double(data_.durations[job]);
        for (Index d = 0; d < count_of(dimensions_); ++d) {
            dimensions_[d].waiting += sign * size(job, d);
        }
    }

    // The machine's share is an equal part of what waits, among the fewest machines that could do.
    void open_machine() {
        double needed = std::max(1.0, waiting_time_ / double(std::max<Time>(1, capacity_)));
        for (const Dimension& dimension : dimensions_) {
            needed = std::max(needed, dimension.waiting / dimension.limit);
        }
        for (Dimension& dimension : dimensions_) dimension.due = dimension.waiting / needed;
        ++machine_;
        paid_setups_.clear();
    }

    void place(Index job) {
        for (const Index setup : data_.setups[job]) {
            if (usage_.in_setup(setup, machine_) == 0) paid_setups_.push_back(setup);
        }
        usage_.add(job, machine_);
        count_as_waiting(job, -1);
        --waiting_jobs_;
        for (Index d = 0; d < count_of(dimensions_); ++d) dimensions_[d].due -= size(job, d);
        while (shortest_job_ > 0 && usage_.is_placed(shortest_job_)) --shortest_job_;
    }

    // How many jobs of mean size would make up the open machine's shares.
    double wanted_jobs() const {
        double wanted = 1;
        for (const Dimension& dimension : dimensions_) {
            if (dimension.waiting <= 0) continue;
            wanted = std::max(wanted, dimension.due * waiting_jobs_ / dimension.waiting);
        }
        const double rounded = std::floor(wanted + 0.5);
        return std::min(rounded, double(waiting_jobs_));
    }

    // How far the job's uses are from those that each of the wanted jobs should have.
    double misfit(Index job, double wanted) const {
        double squares = 0;
        for (Index resource = 0; resource < data_.resources; ++resource) {
            const Dimension& dimension = dimensions_[resource];
            const double error = (size(job, resource) - dimension.due / wanted) / dimension.limit;
            squares += error * error;
        }
        return squares;
    }

    // Of the first few jobs of a list that are within `longest` and fit, chooses the least misfit.
    void choose_from(WaitingLists& lists, Index list, Time longest, Choice& choice) const {
        const Index most_fitting = data_.resources > 0 ? kCandidates : 1;
        Index seen = 0;
        Index fitting = 0;
        lists.scan(list, longest, [&](Index job) {
            ++seen;
            if (usage_.added_load(job, machine_) <= choice.room && usage_.admits(job, machine_)) {
                ++fitting;
                const double own_misfit = misfit(job, choice.wanted_jobs);
                if (choice.best == kNone || own_misfit < choice.least_misfit) {
                    choice.best = job;
                    choice.least_misfit = own_misfit;
                }
            }
            return seen < kMostPassed && fitting < most_fitting;
        });
    }

    // The job for the open machine, or `kNone` if none is found.
    Index next_job() {
        if (waiting_jobs_ == 0) return kNone;
        const Time room = capacity_ - usage_.load(machine_);
        const Time shortest = data_.durations[shortest_job_];
        if (room < shortest) return kNone;

        // Room is kept for the other wanted jobs, as if they were all as short as the shortest.
        Choice choice{.room = room, .wanted_jobs = wanted_jobs()};
        const Time others = Time(choice.wanted_jobs) - 1;
        const Time reserved = std::min(times(others, shortest), room - shortest);

        // A setup that has nothing more to give is dropped, which keeps the time linear.
        while (!paid_setups_.empty()) {
            choose_from(by_setup_, paid_setups_.back(), room - reserved, choice);
            if (choice.best != kNone) return choice.best;
            paid_setups_.pop_back();
        }
        // The room for a setup is guessed from the shortest job's. Where no job of that length is
        // admitted, longer ones are tried, and then shorter ones.
        const Time setup = usage_.unpaid_setups(shortest_job_, machine_);
        for (const Time longest : {room - reserved - setup, room - setup, room / 2}) {
            choose_from(all_, 0, longest, choice);
            if (choice.best != kNone) return choice.best;
        }
        return kNone;
    }

    const ProblemData& data_;
    const Time capacity_;
    Usage usage_;
    WaitingLists all_;                   // one list, of all jobs
    WaitingLists by_setup_;              // a list for each setup
    std::vector<Dimension> dimensions_;  // the resources, and then the places if those are limited
    double waiting_time_ = 0;            // the durations of the waiting jobs together
    Index waiting_jobs_;
    Index shortest_job_;              // of those that wait
    Index machine_ = kNone;           // the one that is open
    std::vector<Index> paid_setups_;  // of the open machine
};

}  // namespace

Time constrained_packing(const ProblemData& data, Time capacity, std::span<Index> machine_of) {
    assert(data.is_sorted() && count_of(data.machines) >= data.jobs() && data.eligible.empty());
    return Packer(data, capacity).run(machine_of);
}

}  // namespace makespan
