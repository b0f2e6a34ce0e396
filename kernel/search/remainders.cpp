// The bounds are first ignored. If the result breaks one, some entries are held at theirs and the
// others share what is left.
#include "search/remainders.hpp"

#include <cmath>

#include "exact/by_remainder.hpp"
#include "passes/chunks.hpp"
#include "search/level.hpp"
#include "search/narrowing.hpp"

namespace evencut {
namespace {

struct Any {
  bool found = false;

  void add(const Any& other) { found = found || other.found; }
};

template <class T>
Entries<T> unbounded(Entries<T> entries) {
  entries.low = {0}, entries.high = {kMaxCount};
  return entries;
}

template <class T>
class Remainders {
 public:
  Remainders(const Surveyed<T>& surveyed, Count k, bool following, const Machine& machine,
             const Output& output)
      : all_(&surveyed),
        k_(static_cast<std::uint64_t>(k)),
        following_(following),
        machine_(machine),
        output_(output) {}

  std::optional<Tally> run(Quota quota) {
    const Entries<T>& entries = all_->entries;
    const Surveyed<T> plain{unbounded(entries), all_->found, unbounded(all_->sample)};
    const ByRemainder order = order_of(plain, quota, static_cast<Count>(k_));
    if (!entries.is_bounded() || !is_sure_to_break_bounds(order)) {
      const std::optional<Tally> found = round(plain, order);
      if (!found) return std::nullopt;
      if (!entries.is_bounded() || !breaks_bounds(*found)) return finish(*all_, order, *found);
    }
    return within_bounds(quota);
  }

 private:
  [[nodiscard]] ByRemainder order_of(const Surveyed<T>& some, Quota quota, Count k) const {
    return {quota, k, some.found.sum, [this, &some] { return exact_sum(some.entries, machine_); }};
  }

  std::optional<Tally> within_bounds(Quota quota) {
    Entries<T> entries = all_->entries;
    const auto roles = room_for<std::uint8_t>(entries.size);
    const Free free = hold_at_bounds(*all_, static_cast<Count>(k_), machine_, roles.get());
    entries.roles = roles.get();
    const Entries<T> weights = unbounded(entries);
    const Surveyed<T> rest{weights, survey(weights, kWholeSteps, machine_), weights};
    if (quota != Quota::kHare) {
      entries.any_at_high = free.any_at_high;
      const Sampled<T> held(entries, kWholeSteps, machine_);
      const ByRemainder order = order_of(rest, quota, free.k);
      if (const auto found = round(held, order)) return finish(held, order, *found);
    }
    // This fills the seats even where too few votes are left for Droop's quota. It needs no roles:
    // at Hare's quota, a held entry's share is outside its bounds.
    const ByRemainder order = order_of(rest, Quota::kHare, free.k);
    const std::optional<Tally> found = round(*all_, order);
    return found ? std::optional(finish(*all_, order, *found)) : std::nullopt;
  }

  std::optional<Tally> round(const Surveyed<T>& some, const ByRemainder& order) {
    if (order.has_least_quota() && has_fractions()) return std::nullopt;
    if (const auto found = remainder_of_rank(some, order, k_)) return found;
    // Either no remainder is needed, or one for each entry is not enough.
    const Tally whole = tally(some.entries, order, ByRemainder::zero(), machine_, {output_.counts});
    return whole.through == Total{k_} ? std::optional(Tally{whole.through}) : std::nullopt;
  }

  std::optional<Tally> remainder_of_rank(const Surveyed<T>& some, const ByRemainder& order,
                                         std::uint64_t k) {
    clear_marks();
    const std::optional<Answer> answer = select(some, order, k, machine_, output_);
    has_marks_ = answer.has_value();
    if (answer &&
        (order.can_overfill() || order.compare(answer->candidate, ByRemainder::zero()) > 0) &&
        order.compare(answer->candidate, ByRemainder::one()) <= 0) {
      return answer->tally;
    }
    clear_marks();
    return std::nullopt;
  }

  Tally finish(const Surveyed<T>& some, const ByRemainder& order, const Tally& found) {
    if (!following_) return found;
    if (some.found.most.reaches(k_ + 1)) {
      if (const auto next = remainder_of_rank(some, order, k_ + 1)) return *next;
    }
    const Total through = round(some, order).value_or(found).through;
    clear_marks();
    return {through};
  }

  void clear_marks() {
    if (has_marks_) std::memset(output_.tied, 0, all_->entries.size);
    has_marks_ = false;
  }

  [[nodiscard]] bool has_fractions() const {
    const auto visit = [&](Any& any, const Chunk<T>& chunk, std::size_t, std::size_t size) {
      if (any.found || typed<T>(machine_).sum_wholes(chunk, 1) >= 0) return;
      const auto is_whole = [](auto w) {
        return std::floor(static_cast<double>(w)) == static_cast<double>(w);
      };
      any.found = !std::all_of(chunk.weights, chunk.weights + size, is_whole);
    };
    return sum_over<Any>(all_->entries, machine_, visit).found;
  }

  // Whether the sample shows that, and the quota is sure to reach k.
  [[nodiscard]] bool is_sure_to_break_bounds(const ByRemainder& order) const {
    const Gauge first = order.gauge(order.earliest()), one = order.gauge(ByRemainder::one());
    const double quotas = all_->found.sum.times(first.scale) * first.below;
    if (order.has_least_quota() || !(quotas + 0.5 > static_cast<double>(k_))) return false;
    const Entries<T>& sample = all_->sample;
    for (std::size_t i = 0; i < sample.size; i += sample.size / 2048 + 1) {
      const auto [weight, low, high] = entry_at(sample, i);
      const auto rough = static_cast<double>(weight);
      if (count_range(kWholeSteps, first, rough, 0, kMaxCount)[0] > high) return true;
      if (count_range(kWholeSteps, one, rough, 0, kMaxCount)[1] < low) return true;
    }
    return false;
  }

  // Whether the counts do, whichever way a tie falls.
  [[nodiscard]] bool breaks_bounds(const Tally& found) const {
    const bool is_contested = found.through != Total{k_};
    const auto visit = [&](Any& any, const Chunk<T>& chunk, std::size_t at, std::size_t size) {
      const Count* const counts = output_.counts + at;
      Count signs = 0;
      for (std::size_t i = 0; i < size; ++i) {
        signs |= (counts[i] - chunk.low[i]) | (chunk.high[i] - counts[i]);
      }
      for (std::size_t i = 0; is_contested && i < size; ++i) {
        signs |= counts[i] - output_.tied[at + i] - chunk.low[i];
      }
      any.found = any.found || signs < 0;
    };
    return sum_over<Any>(all_->entries, machine_, visit).found;
  }

  const Surveyed<T>* all_;
  std::uint64_t k_;
  bool following_;
  Machine machine_;
  Output output_;
  bool has_marks_ = false;
};

}  // namespace

template <class T>
std::optional<Tally> by_remainders(const Surveyed<T>& surveyed, Quota quota, Count k,
                                   bool following, const Machine& machine, const Output& output) {
  return Remainders<T>(surveyed, k, following, machine, output).run(quota);
}

template std::optional<Tally> by_remainders(const Surveyed<double>&, Quota, Count, bool,
                                            const Machine&, const Output&);
template std::optional<Tally> by_remainders(const Surveyed<Count>&, Quota, Count, bool,
                                            const Machine&, const Output&);

}  // namespace evencut
