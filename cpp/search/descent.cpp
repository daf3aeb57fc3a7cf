#include "search/descent.hpp"

#include <cstdlib>

namespace makespan {
namespace {

// From this many jobs on two machines, a split can be expected to hit a given load.
constexpr Index kPrecise = 24;
// Partners are tried lightest first. But among many machines, those that suit nobody gather at that
// end, so between the first few of them come some drawn at random.
constexpr Index kManyMachines = 128, kDraws = 16;

}  // namespace

Outcome Descent::run(Time level, Time goal, Index exactly, Work work) {
    const Work end = spent_ + work;
    for (Index i = count_of(by_load_); i < layout_.machines(); ++i, spent_ += 200) {
        if (spent_ > end) return Outcome::kRunning;
        by_load_.emplace(layout_.load(i), i);
    }
    while (by_load_.rbegin()->first > goal) {
        if (spent_ > end) return Outcome::kRunning;
        const auto [load, full] = *by_load_.rbegin();
        const bool drawn = layout_.machines() > kManyMachines && failures_ % kDraws > 0;
        const auto [light_load, light] = drawn ? draw() : *by_load_.lower_bound(next_partner_);
        const bool lighter = light_load < load - 1;
        if (!lighter && !drawn) {
            next_partner_ = {0, 0}, failures_ = 0;
            return Outcome::kExhausted;
        }
        if (lighter && improve(full, light, level, exactly)) {
            next_partner_ = {0, 0}, failures_ = 0;
            by_load_.erase({load, full});
            by_load_.erase({light_load, light});
            for (const Index i : {full, light}) by_load_.emplace(layout_.load(i), i);
            spent_ += 300;
        } else {
            if (!drawn) next_partner_ = {light_load, light + 1};
            failures_ = std::min(failures_ + 1, kDraws * kDraws);
        }
    }
    return Outcome::kFound;
}

// The lightest of a few machines, taken at random.
std::pair<Time, Index> Descent::draw() {
    std::pair<Time, Index> lightest{kForever, 0};
    for (Index tried = 0; tried < 4; ++tried) {
        const Index machine = random_.below(layout_.machines());
        lightest = std::min(lightest, {layout_.load(machine), machine});
    }
    spent_ += 40;
    return lightest;
}

bool Descent::improve(Index full, Index light, Time level, Index exactly) {
    const Index pool = count_of(layout_.jobs(full)) + count_of(layout_.jobs(light));
    gap_ = layout_.load(full) - layout_.load(light);
    // Halving each gap takes many rounds. Putting one machine on the level settles it for good.
    const Time settling = std::min(layout_.load(full) - level, level - layout_.load(light));
    aim_ = pool >= kPrecise && settling > 0 ? settling : gap_ / 2;
    best_.shift = 0;
    spent_ += 50 + 4 * pool;
    try_swaps(full, light);
    const bool close = best_.shift > 0 && (pool < kPrecise || best_.shift == aim_);
    if (!close && pool > 3) {
        list_options(full, light);
        try_signing(exactly);
    }
    if (best_.shift > 0) layout_.exchange(full, light, best_.crossing);
    return best_.shift > 0;
}

bool Descent::is_better(Time shift) const {
    return shift > 0 && shift < gap_ &&
           (best_.shift == 0 || std::abs(shift - aim_) < std::abs(best_.shift - aim_));
}

void Descent::try_swaps(Index full, Index light) {
    const auto& others = layout_.jobs(light);
    const Times durations = shop_.durations;
    std::size_t at = 0;
    for (const Index job : layout_.jobs(full)) {
        while (at < others.size() && durations[job] - durations[others[at]] < aim_) ++at;
        for (std::size_t near = at - (at > 0); near <= at && near < others.size(); ++near) {
            const Index other = others[near];
            const Time shift = durations[job] - durations[other];
            if (is_better(shift) &&
                layout_.allows(full, light, shop_.count(job) - shop_.count(other))) {
                best_.shift = shift;
                best_.crossing.assign({job, other});
            }
        }
        if (is_better(durations[job]) && layout_.allows(full, light, shop_.count(job))) {
            best_.shift = durations[job];
            best_.crossing.assign({job});
        }
        if (best_.shift == aim_) return;
    }
}

// Under job limits, and where there are many jobs, the options are swaps of neighbours in length:
// they keep the counts, and their shifts are small.
void Descent::list_options(Index full, Index light) {
    constexpr Index kMostOptions = 64;
    const auto &here = layout_.jobs(full), &there = layout_.jobs(light);
    const Times durations = shop_.durations;
    const bool in_pairs = shop_.counted || count_of(here) + count_of(there) > kMostOptions;
    options_.clear();
    for (std::size_t a = 0, b = 0; a < here.size() || b < there.size();) {
        const bool from_full = b == there.size() || (a < here.size() && here[a] < there[b]);
        if (in_pairs && a < here.size() && b < there.size() &&
            shop_.count(here[a]) == shop_.count(there[b]) &&
            durations[here[a]] != durations[there[b]] && random_.below(8) > 0) {
            const auto& own = from_full ? here : there;
            const std::size_t next = (from_full ? a : b) + 1;
            const bool adjacent = next == own.size() || own[next] > std::max(here[a], there[b]);
            if (adjacent || (shop_.counted && random_.below(2) > 0)) {
                options_.push_back({here[a], there[b], durations[here[a]] - durations[there[b]]});
                ++a, ++b;
                continue;
            }
        }
        const Index job = from_full ? here[a++] : there[b++];
        if (!shop_.counted) options_.push_back({job, -1, from_full ? durations[job] : -durations[job]});
    }
    spent_ += 8 * Work(here.size() + there.size());
    random_.sample(options_, kMostOptions);
}

// Crossing options that shift the aim in all is the same as signing them so that they cancel
// against one more number, the offset.
void Descent::try_signing(Index exactly) {
    Time forward = 0, backward = 0;
    numbers_.clear();
    for (const Option& option : options_) {
        numbers_.push_back(std::abs(option.shift));
        (option.shift > 0 ? forward : backward) += numbers_.back();
    }
    if (forward <= aim_ / 2) return;
    const Time offset = (aim_ - forward) + (aim_ + backward);
    if (plus(forward + backward, std::abs(offset)) == kForever) return;
    numbers_.push_back(std::abs(offset));
    spent_ += signing_.solve(numbers_, exactly);

    const bool to_light = signing_.positive(count_of(options_)) != (offset > 0);
    const auto crosses = [&](Index i) {
        return (signing_.positive(i) == to_light) == (options_[i].shift > 0);
    };
    Time shift = 0;
    for (Index i = 0; i < count_of(options_); ++i) shift += crosses(i) ? options_[i].shift : 0;
    if (!is_better(shift)) return;
    best_.shift = shift;
    best_.crossing.clear();
    for (Index i = 0; i < count_of(options_); ++i) {
        if (!crosses(i)) continue;
        best_.crossing.push_back(options_[i].first);
        if (options_[i].second >= 0) best_.crossing.push_back(options_[i].second);
    }
}

}  // namespace makespan
