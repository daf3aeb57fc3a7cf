// The optimum's path. Its machines are numbered by falling number of jobs, and those with equal
// numbers by their first job, so each plan has one path.
#include <algorithm>
#include <array>
#include <numeric>
#include <span>
#include <vector>

#include "theory/paths.hpp"

namespace makespan::theory {
namespace {

// About the time of a node's linear programs. To give up only lets the search branch on this path.
constexpr int kPlacementsTried = 5'000;

// Whether the falling jobs are found to fit the machines' room, of which `spare` can stay empty.
bool try_to_fit(std::span<const double> jobs, std::span<double> room, double spare, int& tries) {
    if (jobs.empty()) return true;
    --tries;
    if (tries < 0) return false;
    for (std::size_t machine = 0; machine < room.size(); ++machine) {
        if (room[machine] < jobs.front()) continue;
        const std::span<double> earlier = room.first(machine);
        const bool is_like_earlier = std::ranges::find(earlier, room[machine]) != earlier.end();
        if (is_like_earlier) continue;

        room[machine] -= jobs.front();
        const double wasted = room[machine] < jobs.back() ? room[machine] : 0;
        bool fits = false;
        if (wasted <= spare) fits = try_to_fit(jobs.subspan(1), room, spare - wasted, tries);
        room[machine] += jobs.front();
        if (fits) return true;
    }
    return false;
}

}  // namespace

std::vector<int> OptimumPath::choices() const {
    return depth() < target_.machines ? count_choices() : machine_choices();
}

// The next machine has no more jobs than the last, and at least its share of those left.
std::vector<int> OptimumPath::count_choices() const {
    const int jobs_left = target_.jobs - std::accumulate(decisions.begin(), decisions.end(), 0);
    const int machines_left = target_.machines - depth();
    const int most = decisions.empty() ? jobs_left : std::min(jobs_left, decisions.back());
    std::vector<int> counts;
    for (int count = 0; count <= most; ++count) {
        if (count * machines_left >= jobs_left) counts.push_back(count);
    }
    return counts;
}

std::vector<int> OptimumPath::machine_choices() const {
    ByMachine<int> held{};
    for (int job = 0; job < placed_at(depth()); ++job) ++held[machine_of(job)];
    std::vector<int> machines;
    for (int machine = 0; machine < target_.machines; ++machine) {
        if (held[machine] >= count_on(machine)) continue;
        const bool follows_its_like = machine > 0 && count_on(machine - 1) == count_on(machine);
        if (follows_its_like && held[machine - 1] == 0) continue;
        machines.push_back(machine);
    }
    return machines;
}

bool OptimumPath::satisfied_by(const Vector& point) const {
    if (placed_at(depth()) == target_.jobs) return true;
    const std::span jobs(point.data(), target_.jobs);
    const double optimum = point[target_.optimum()];
    const double total = std::accumulate(jobs.begin(), jobs.end(), 0.0);
    const double spare = target_.machines * optimum - total;
    ByMachine<double> room;
    room.fill(optimum);
    int tries = kPlacementsTried;
    return try_to_fit(jobs, std::span(room.data(), target_.machines), spare, tries);
}

// The sum of the f shortest jobs is convex in f, and so the highest of its tangents. Under one
// tangent each machine counts for itself, which finds the worst set without trying all of them.
void OptimumPath::separate(const Basis& basis, Violation& violation) const {
    const Vector& point = basis.point();
    const int jobs = target_.jobs;
    const int counted_machines = std::min(depth(), target_.machines);
    const int placed = placed_at(depth());

    ByMachine<double> room;
    room.fill(point[target_.optimum()]);
    ByMachine<int> free_places{};
    std::copy_n(decisions.begin(), counted_machines, free_places.begin());
    for (int job = 0; job < placed; ++job) {
        room[machine_of(job)] -= point[job];
        --free_places[machine_of(job)];
    }

    std::array<double, kMaxJobs + 1> shortest{};  // entry f is the sum of the f shortest jobs
    for (int count = 0; count < jobs; ++count) {
        shortest[count + 1] = shortest[count] + point[jobs - 1 - count];
    }

    // Each length of a waiting job is the slope of a tangent.
    const int first = std::min(placed, jobs - 1);
    for (int job = first; job < jobs; ++job) {
        const double slope = point[job];
        if (job > first && slope == point[job - 1]) continue;
        double total_room = 0;
        int total_places = 0;
        int machine_bits = 0;
        for (int machine = 0; machine < counted_machines; ++machine) {
            if (room[machine] >= free_places[machine] * slope) continue;
            total_room += room[machine];
            total_places += free_places[machine];
            machine_bits |= 1 << machine;
        }
        const double excess = total_room - shortest[total_places];
        violation.offer(excess, name(Kind::kFit, depth(), machine_bits));
    }
}

// The optimum for each named machine, less the jobs on them and the shortest for their free places.
Vector OptimumPath::form(Name name) const {
    Vector result{};
    int free_places = 0;
    for (int machine = 0; machine < target_.machines; ++machine) {
        if (!has_bit(name.index, machine)) continue;
        result[target_.optimum()] += 1;
        free_places += count_on(machine);
    }
    for (int job = 0; job < placed_at(name.depth); ++job) {
        if (!has_bit(name.index, machine_of(job))) continue;
        result[job] -= 1;
        --free_places;
    }
    for (int job = target_.jobs - free_places; job < target_.jobs; ++job) result[job] -= 1;
    return result;
}

}  // namespace makespan::theory
