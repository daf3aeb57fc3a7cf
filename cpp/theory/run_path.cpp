// A run's path. A job's position is its place in the run's order.
#include <algorithm>
#include <functional>
#include <span>
#include <vector>

#include "theory/paths.hpp"

namespace makespan::theory {
namespace {

double total_of(std::span<const int> jobs, const Vector& point) {
    double total = 0;
    for (const int job : jobs) total += point[job];
    return total;
}

// The lowest of the least loaded among the first `machines`.
int least_loaded(const ByMachine<double>& loads, int machines) {
    const auto least = std::min_element(loads.begin(), loads.begin() + machines);
    return int(least - loads.begin());
}

}  // namespace

std::vector<int> RunPath::choices() const {
    return decisions.empty() ? critical_choices() : machine_choices();
}

std::vector<int> RunPath::critical_choices() const {
    if (run_.critical) return {run_.critical->position};
    // Of the jobs that are placed together, the last ends later than the others.
    const int first = std::max(run_.together - 1, 0);
    std::vector<int> positions;
    for (int position = first; position < target_.jobs; ++position) positions.push_back(position);
    return positions;
}

std::vector<int> RunPath::machine_choices() const {
    const int position = depth() - 1;
    ByMachine<int> counts{};
    for (int earlier = 0; earlier < position; ++earlier) ++counts[machine_at(earlier)];

    // A job has no choice if it is one of those placed together, or while a machine is idle.
    int first_idle = 0;
    while (first_idle < target_.machines && counts[first_idle] != 0) ++first_idle;
    const int forced = position < run_.together ? 0 : first_idle;
    const bool is_forced = forced < target_.machines;
    const bool count_is_assumed = run_.critical && run_.critical->position == position;

    std::vector<int> machines;
    for (int machine = 0; machine < target_.machines; ++machine) {
        if (is_forced && machine != forced) continue;
        if (count_is_assumed && counts[machine] + 1 != run_.critical->count) continue;
        machines.push_back(machine);
    }
    return machines;
}

// Makes the run on the point's durations.
bool RunPath::satisfied_by(const Vector& point) const {
    ByMachine<double> loads{};
    ByMachine<int> counts{};
    double makespan = 0;
    CriticalJob critical;
    for (int position = 0; position < target_.jobs; ++position) {
        const int machine = position < run_.together ? 0 : least_loaded(loads, target_.machines);
        loads[machine] += point[run_.order[position]];
        ++counts[machine];
        if (loads[machine] > makespan) {
            makespan = loads[machine];
            critical = {position, counts[machine]};
        }
    }
    if (run_.critical && *run_.critical != critical) return false;
    return is_late(makespan, point);
}

// The threshold may be above the ratio. It is tried too because the products may be rounded.
bool RunPath::is_late(double makespan, const Vector& point) const {
    const double threshold = point[target_.threshold()];
    const double optimum = point[target_.optimum()];
    const double excess =
        makespan * double(target_.denominator) - optimum * double(target_.numerator);
    if (target_.strict) return makespan > threshold || excess > 0;
    return makespan >= threshold || excess >= 0;
}

// Where the case does not say how many jobs go before the critical one, there may be none.
std::vector<int> RunPath::lightest_critical_machine() const {
    std::vector<int> jobs(run_.order.begin(), run_.order.begin() + critical_position());
    std::ranges::sort(jobs, std::greater{});  // a later job is a shorter one
    const int before = run_.critical ? run_.critical->count - 1 : 0;
    jobs.resize(std::min(jobs.size(), std::size_t(before)));
    jobs.push_back(run_.order[critical_position()]);
    return jobs;
}

// Where the case does not say how many jobs go before the critical one, all earlier ones may.
std::vector<int> RunPath::heaviest_critical_machine() const {
    std::vector<int> jobs(run_.order.begin(), run_.order.begin() + critical_position());
    std::ranges::sort(jobs);
    const int before = run_.critical ? run_.critical->count - 1 : kMaxJobs;
    jobs.resize(std::min(jobs.size(), std::size_t(before)));
    jobs.push_back(run_.order[critical_position()]);
    return jobs;
}

void RunPath::separate(const Basis& basis, Violation& violation) const {
    if (decisions.empty()) return;
    const Vector& point = basis.point();
    const double makespan = point[target_.makespan(index_)];
    const double margin = basis.determinant();  // of 1, for a strict inequality
    const int critical = critical_position();
    const int placed = depth() - 1;
    offer_makespan_limits(point, violation);

    // The last cover implies the others. The first is offered too, as it rests on no placement.
    ByMachine<double> loads{};
    offer_cover(point, loads, 0, violation);
    const int last_cover = std::min(placed, critical);

    for (int position = 0; position < placed; ++position) {
        const int chosen = machine_at(position);
        const int own_depth = depth_for(position + 1);
        if (position >= run_.together) {
            // The job went to the least loaded machine, and a lower one would have won a tie.
            for (int other = 0; other < target_.machines; ++other) {
                const double needed = other < chosen ? margin : 0;
                const double excess = loads[other] - loads[chosen] - needed;
                violation.offer(excess, name(Kind::kPlacement, own_depth, other));
            }
        }
        // The job ends by the makespan, and sooner if it goes before the critical job.
        loads[chosen] += point[run_.order[position]];
        const double needed = position < critical ? margin : 0;
        violation.offer(makespan - loads[chosen] - needed, name(Kind::kEnd, own_depth));

        if (position + 1 == last_cover) offer_cover(point, loads, last_cover, violation);
    }
}

void RunPath::offer_makespan_limits(const Vector& point, Violation& violation) const {
    if (cached_position_ != critical_position()) {
        cached_position_ = critical_position();
        lightest_ = lightest_critical_machine();
        heaviest_ = heaviest_critical_machine();
    }
    const double makespan = point[target_.makespan(index_)];
    violation.offer(makespan - total_of(lightest_, point),
                    name(Kind::kLeastMakespan, depth_for(0)));
    violation.offer(total_of(heaviest_, point) - makespan, name(Kind::kMostMakespan, depth_for(0)));
}

// The critical job starts on the least loaded machine. So the jobs that are still to come before it
// must lift every machine to its start.
void RunPath::offer_cover(const Vector& point, const ByMachine<double>& loads, int placed,
                          Violation& violation) const {
    const int critical = critical_position();
    if (critical < run_.together) return;
    const double start = point[target_.makespan(index_)] - point[run_.order[critical]];
    const std::span<const int> to_come = std::span(run_.order).subspan(placed, critical - placed);
    double excess = total_of(to_come, point);
    int machine_bits = 0;
    for (int machine = 0; machine < target_.machines; ++machine) {
        if (loads[machine] >= start) continue;
        excess += loads[machine] - start;
        machine_bits |= 1 << machine;
    }
    violation.offer(excess, name(Kind::kCover, depth_for(placed), machine_bits));
}

void RunPath::add_load(Vector& form, int machine, int placed, double factor) const {
    for (int position = 0; position < placed; ++position) {
        if (machine_at(position) == machine) form[run_.order[position]] += factor;
    }
}

Vector RunPath::form(Name name) const {
    if (name.kind == Kind::kCover) return cover_form(name);
    const int makespan = target_.makespan(index_);
    const int placed = name.depth - 1;
    const int last = placed - 1;  // the position of the job that it is about
    Vector result{};
    if (name.kind == Kind::kPlacement) {
        add_load(result, name.index, last, +1);
        add_load(result, machine_at(last), last, -1);
    } else if (name.kind == Kind::kEnd) {
        result[makespan] = 1;
        add_load(result, machine_at(last), placed, -1);
    } else if (name.kind == Kind::kLeastMakespan) {
        result[makespan] = 1;
        for (const int job : lightest_critical_machine()) result[job] = -1;
    } else {
        assert(name.kind == Kind::kMostMakespan);
        result[makespan] = -1;
        for (const int job : heaviest_critical_machine()) result[job] = 1;
    }
    return result;
}

// The jobs to come, and for each named machine its load less the critical job's start.
Vector RunPath::cover_form(Name name) const {
    const int placed = name.depth - 1;
    const int critical = critical_position();
    Vector result{};
    for (int position = placed; position < critical; ++position) result[run_.order[position]] = 1;
    for (int machine = 0; machine < target_.machines; ++machine) {
        if (!has_bit(name.index, machine)) continue;
        add_load(result, machine, placed, +1);
        result[target_.makespan(index_)] -= 1;
        result[run_.order[critical]] += 1;
    }
    return result;
}

}  // namespace makespan::theory
