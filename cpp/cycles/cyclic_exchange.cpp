#include "cycles/cyclic_exchange.hpp"

#include <algorithm>

#include "cycles/params.hpp"

namespace makespan {

namespace tuning = params::cycles;

CyclicExchange::CyclicExchange(const ProblemData& data, std::span<const double> speeds,
                               Indices start, bool keeps_whole, Key seed)
    : data_(data),
      placement_(data),
      random_(seed),
      costs_(data, placement_.usage(), speeds),
      selection_(data, placement_, costs_, random_),
      round_(data, placement_, costs_, selection_, random_, spent_),
      keeps_whole_(keeps_whole),
      part_(tuning::kFirstPart) {
    for (Index job = 0; job < data.jobs(); ++job) {
        if (start[job] != kNone) placement_.add(job, start[job]);
    }
    first_placement_.emplace(data, placement_, costs_, random_, keeps_whole);
    for (const RoundKind kind : selection_.kinds()) records_.push_back({kind});
    spent_ += 200 * Work(data.jobs());
}

Outcome CyclicExchange::run(double bound, Work work) {
    const Work end = spent_ + work;
    bool has_improved = false;
    while (spent_ < end) {
        if (!first_placement_) {
            play_round();
        } else if (first_placement_->is_done()) {
            first_placement_.reset();
            reset_weights();
        } else {
            first_placement_->step(spent_);
            continue;
        }
        if (review(bound)) has_improved = true;
    }
    return has_improved ? Outcome::kFound : Outcome::kRunning;
}

// The mean load hardly falls any more, and the rest of the gap mostly closes.
double CyclicExchange::prospect() const {
    const double mean = costs_.mean_finish();
    if (first_placement_) return std::numeric_limits<double>::infinity();
    if (best_.empty()) return mean * (1 + tuning::kInfeasibleProspect);
    return std::min(best_makespan_, (mean + best_makespan_) / 2);
}

void CyclicExchange::write(std::span<Index> machine_of) const {
    std::ranges::copy(best_, machine_of.begin());
}

// A feasible solution is dear to regain, so the limits start high around one. Around any other they
// start low if there are setups, so that the cheap ways to mend it are found before the dear ones.
void CyclicExchange::reset_weights() {
    const Usage& usage = placement_.usage();
    if (usage.feasible_makespan()) {
        costs_.reset_weights(tuning::kFeasiblePressure, 1 / tuning::kFeasiblePressure);
    } else {
        const double pressure = data_.setups.empty() ? tuning::kFirstPressure : 1;
        costs_.reset_weights(pressure, tuning::kInfeasibleMoveFactor);
    }
}

// The kind that is furthest behind its share.
CyclicExchange::Record& CyclicExchange::next_kind() {
    Record* next = nullptr;
    for (Record& record : records_) {
        const bool splits = record.kind != RoundKind::kBatches && record.kind != RoundKind::kAll;
        if (keeps_whole_ && splits) continue;
        if (next == nullptr || record.used < next->used) next = &record;
    }
    return *next;
}

// Each kind of round gets a share of the work in proportion to what it has gained for its work.
void CyclicExchange::play_round() {
    Record& record = next_kind();
    const Work before = spent_;
    troubled_.clear();
    if (focused_work_ < tuning::kFocusShare * full_work_) find_troubled();
    const double gain = std::max(0.0, round_.play(record.kind, troubled_, !best_.empty()));
    spent_ += 300 + Work(placement_.machines()) * (20 + 5 * data_.resources);  // with the review
    const double work = double(spent_ - before);
    if (troubled_.empty()) {
        // A time when focusing was not possible is not made up for later.
        full_work_ = std::min(full_work_, focused_work_ / tuning::kFocusShare) + work;
    } else {
        focused_work_ += work;
    }
    record.gain = tuning::kMemory * record.gain + gain;
    record.work = tuning::kMemory * record.work + work;
    double best_rate = 0;
    for (const Record& other : records_) best_rate = std::max(best_rate, other.gain / other.work);
    const double share = best_rate > 0 ? record.gain / record.work / best_rate : 1;
    const bool mends_clashes = record.kind == RoundKind::kRivals && !is_feasible_;
    const double least_share = mends_clashes ? tuning::kRivalShare : tuning::kLeastShare;
    record.used += work / std::max(share, least_share);
}

// The machines that break a limit, or else those above the target, unless they are too many.
void CyclicExchange::find_troubled() {
    for (Index machine = 0; machine < placement_.machines(); ++machine) {
        const bool is_late = (is_feasible_ || keeps_whole_) && costs_.excess(machine) > 0;
        if (is_late || !placement_.usage().is_feasible(machine)) troubled_.push_back(machine);
    }
    if (2 * round_.members_around(count_of(troubled_)) > placement_.machines()) troubled_.clear();
}

// After a round: keeps the solution if it is the best, and then changes the target and the weights.
bool CyclicExchange::review(double bound) {
    costs_.follow_mean();
    double makespan = 0;
    for (Index machine = 0; machine < placement_.machines(); ++machine) {
        makespan = std::max(makespan, costs_.finish(machine));
    }
    is_feasible_ = costs_.reweigh_limits(round_.has_refused_moves());
    const bool is_best = is_feasible_ && makespan < best_makespan_;
    if (is_best) {
        assert(placement_.usage().feasible_makespan());
        best_makespan_ = makespan;
        best_.resize(data_.jobs());
        placement_.usage().write(best_);
        stalled_rounds_ = 0;
        spent_ += data_.jobs() / 4;
    }
    if (is_feasible_) last_feasible_ = spent_;
    const Work patience = tuning::kLostWork + tuning::kLostJobWork * data_.jobs();
    if (!best_.empty() && spent_ - last_feasible_ > patience) return_to_best();
    ++stalled_rounds_;
    if (keeps_whole_) review_wholeness();
    aim(bound, makespan);
    if (is_feasible_ || keeps_whole_) costs_.reweigh_target();
    return is_best;
}

// Where feasibility is so hard to regain, the search goes on with more care not to lose it.
void CyclicExchange::return_to_best() {
    for (Index job = 0; job < data_.jobs(); ++job) {
        if (placement_.usage().machine_of(job) == best_[job]) continue;
        placement_.remove(job);
        placement_.add(job, best_[job]);
    }
    costs_.raise_least_pressure();
    spent_ += 20 * Work(data_.jobs());
    last_feasible_ = spent_;
}

// Lets batches be split once moving them whole has stalled.
void CyclicExchange::review_wholeness() {
    const double cost = costs_.unweighted();
    if (cost < tuning::kWholeProgress * least_whole_cost_) {
        least_whole_cost_ = cost;
        stalled_rounds_ = 0;
    }
    if (stalled_rounds_ < tuning::kWholePatience) return;
    keeps_whole_ = false;
    stalled_rounds_ = 0;
    reset_weights();
    for (Record& record : records_) record.used = 0;
}

// The mean load may still fall, as setups are saved, so the target can lie below it.
void CyclicExchange::aim(double bound, double makespan) {
    if (stalled_rounds_ > tuning::kTargetPatience && !best_.empty()) {
        stalled_rounds_ = 0;
        part_ *= tuning::kPartFactor;
        if (part_ < tuning::kLeastPart) part_ = tuning::kFirstPart;
    }
    const double high = best_.empty() ? makespan : best_makespan_;
    const double low = std::max(bound, std::min(costs_.mean_finish(), (bound + high) / 2));
    const double highest = std::max(low, costs_.mean_finish()) * (1 + tuning::kMostAboveMean);
    costs_.set_target(std::min(highest, high - part_ * (high - low)));
}

}  // namespace makespan
