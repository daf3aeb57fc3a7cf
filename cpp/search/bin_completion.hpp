// Decides whether the jobs fit within a capacity, by Korf's bin completion: the longest job left
// goes on some machine, so try every way to complete that machine, with the fewest jobs first.
//
// A way is skipped if it leaves more than the other machines can hold, or if it is dominated: some
// exchange with the jobs left over makes this machine fuller, or as full with fewer jobs, and no
// other machine fuller. Such exchanges cannot go on for ever, so if any plan exists, one exists
// that none of them applies to. Memory is linear in the instance.
//
// The exchanges, and the rule that equal jobs are tried once, hold only where nothing but its
// duration and count tells one job from another.
#pragma once

#include <vector>

#include "model/problem_data.hpp"

namespace makespan {

class BinCompletion {
public:
    BinCompletion(const ProblemData& data, Time capacity);

    // Found: `write` has a plan. Exhausted: there is none.
    Outcome run(Work work);

    Work spent() const { return spent_; }
    Time write(std::span<Index> machine_of) const;

private:
    // A job chosen for a machine, with the totals of that machine's picks up to it.
    struct Pick {
        Index place;  // in `waiting_`
        Index job;
        Index count;     // the places that the picks take
        Time room;       // what they leave of the capacity
        Time most_idle;  // the room that the complete machine may have left
    };

    // A machine that is being filled. It tries each type of machine, and for each every size.
    struct Level {
        Index type = kNone;
        Index size = 0;        // how many picks it is to get
        Index first_pick = 0;  // where they start in `picks_`
        // These limits leave the other machines no more, and no fewer, than they can take.
        Index min_jobs = 0;
        Index max_jobs = 0;
        Time most_idle = 0;
    };

    void step();
    void start_completion();
    bool open_level();
    bool next_type();
    void set_limits(Level& level);
    bool next_size();
    void extend();
    void retract();
    void close_machine();
    void reopen_machine();
    void index_waiting();

    bool should_skip() const;
    bool another_job_fits() const;
    bool has_replaceable_picks() const;
    bool is_replaceable(Time length) const;

    bool may_fit() const;
    bool passes_counting_bound(Index machines, Time room) const;
    bool passes_long_job_bound(Index machines, Time room) const;

    Index first_within(Time room, Index from) const;

    const Machine& limits(Index type) const { return data_.machines[types_[type].front()]; }
    Time largest_initial_load() const { return limits(count_of(types_) - 1).initial; }
    // The number of picks that the current machine has so far.
    Index depth() const { return count_of(picks_) - levels_.back().first_pick; }
    // The picks of a machine that has all of them.
    std::span<const Pick> picks_of(const Level& level) const {
        return std::span(picks_).subspan(level.first_pick, level.size);
    }
    // The length of the waiting jobs from place `first` to `end`, and of the shortest few.
    Time total(Time first, Time end) const { return prefix_[end] - prefix_[first]; }
    Time shortest(Index jobs) const { return prefix_.back() - prefix_[waiting_.size() - jobs]; }

    const ProblemData& data_;
    Time capacity_;
    std::vector<std::vector<Index>> types_;  // the machines of each type, the emptiest first
    std::vector<Index> unused_;              // how many of each type are not closed
    bool has_minimum_ = false;               // whether some machine must have jobs
    Index largest_count_ = 1;                // the most places that one job takes

    std::vector<Index> waiting_;  // the jobs that are on no closed machine, longest first
    std::vector<Time> lengths_;   // their durations
    std::vector<Time> prefix_;    // entry j is the total of the first j of those
    Time waiting_count_ = 0;      // the places that they take

    std::vector<Level> levels_;  // the closed machines, and then the current one
    std::vector<Pick> picks_;    // of one machine after another
    Index cursor_ = 0;           // the first place that the next pick may come from
    Outcome outcome_ = Outcome::kRunning;
    Work spent_ = 0;
};

}  // namespace makespan
