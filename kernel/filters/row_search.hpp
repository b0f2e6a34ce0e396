// The counts of short rows: jump near the answer, step to k, then prove the result.
// Part of filters.cpp.
#pragma once

#include "filters/row_lanes.hpp"
// These build on the operations above.
#include "filters/curves.hpp"

namespace evencut {
namespace {

constexpr double kNever = 1e300;

// `Keys` gives a candidate's place as a float, and says how far that may be off. The counts stay
// between the lanes' floors and caps.
template <class Keys>
class RowSearch {
 public:
  RowSearch(const RowLanes& lanes, const Keys& keys) : lanes_(lanes), keys_(keys) {}

  TileRows run(V x) {
    V missing = jump(x);
    for (int tries = 0; tries < 3 && far_off(missing); ++tries) {
      x += missing / slope();
      missing = jump(x);
    }
    for (std::size_t steps = 0;; ++steps) {
      find_edges();
      const Bits done = equal(missing, splat(0.0));
      if ((lanes_.usable & ~done) == 0 || steps > 8 + lanes_.columns) {
        return prove(lanes_.usable & done);
      }
      missing = step(missing);
    }
  }

  V last{}, next{};  // the greatest key that is counted, and the least that is not

 private:
  // Counts at x, and returns how many are missing.
  V jump(V x) {
    V missing = lanes_.k;
    for (std::size_t i = 0; i < lanes_.columns; ++i) {
      const V free = smaller(keys_.count(lanes_, i, x), lanes_.k);
      const V count = smaller(larger(free, lanes_.floors[i]), lanes_.caps[i]);
      lanes_.counts.set(i, count);
      missing -= count;
    }
    return missing;
  }

  [[nodiscard]] bool far_off(V missing) const {
    const V near = splat(8.0 + static_cast<double>(lanes_.columns));
    return (less(near, missing * missing) & lanes_.usable) != 0;
  }

  [[nodiscard]] V slope() const {
    V sum = splat(1e-100);
    for (std::size_t i = 0; i < lanes_.columns; ++i) {
      sum += lanes_.counts[i] < lanes_.caps[i] ? keys_.slope(lanes_, i) : splat(0.0);
    }
    return sum;
  }

  [[nodiscard]] V last_key(std::size_t i, V count) const {
    const V key = keys_.at(count - 1.0, lanes_.factors[i]);
    return count > lanes_.floors[i] ? key : splat(-kNever);
  }

  [[nodiscard]] V next_key(std::size_t i, V count) const {
    const V key = keys_.at(count, lanes_.factors[i]);
    return count < lanes_.caps[i] ? key : splat(kNever);
  }

  void find_edges() {
    V greatest = splat(-kNever), least = splat(kNever);
    V greatest_at = splat(-1.0), least_at = splat(-1.0), here = splat(0.0);
    for (std::size_t i = 0; i < lanes_.columns; ++i, here += 1.0) {
      const V count = lanes_.counts[i], counted = last_key(i, count), waiting = next_key(i, count);
      greatest_at = counted > greatest ? here : greatest_at;
      least_at = waiting < least ? here : least_at;
      greatest = larger(greatest, counted);
      least = smaller(least, waiting);
    }
    last = greatest, next = least, last_at_ = greatest_at, next_at_ = least_at;
  }

  V step(V missing) {
    const V at = missing > 0.0 ? next_at_ : last_at_;
    const V change = at < 0.0 ? splat(0.0) : larger(smaller(missing, splat(1.0)), splat(-1.0));
    V here = splat(0.0);
    for (std::size_t i = 0; i < lanes_.columns; ++i, here += 1.0) {
      const V count = lanes_.counts[i];
      lanes_.counts.set(i, at == here ? count + change : count);
    }
    return missing - change;
  }

  TileRows prove(Bits done) {
    const Bits untied = done & less(keys_.after(last), next);
    const Bits close = done & ~untied & less(last, keys_.after(next));
    if (close == 0) return {untied, 0, 0};
    // A row that is untied has no key near the other edge, so nothing in it is marked.
    const V reach = keys_.after(last);
    V places = splat(0.0);
    for (std::size_t i = 0; i < lanes_.columns; ++i) {
      const V count = lanes_.counts[i];
      const V counted = keys_.after(last_key(i, count)) >= next ? splat(1.0) : splat(0.0);
      lanes_.marks.set(i, next_key(i, count) <= reach ? splat(kLoser) : counted * double{kWinner});
      places += counted;
    }
    give_to_earliest(places);
    const Bits tied = close & lanes_.coarse(keys_.size(lanes_));
    return {untied, tied, close & ~tied};
  }

  void give_to_earliest(V places) {
    for (std::size_t i = 0; i < lanes_.columns; ++i) {
      const V mark = lanes_.marks[i];
      const V had = mark == double{kWinner} ? splat(1.0) : splat(0.0);
      const V wins = smaller(smaller(mark, places), splat(1.0));
      lanes_.counts.set(i, lanes_.counts[i] - had + wins);
      lanes_.marks.set(i, mark > 0.0 ? double{kLoser} - wins : mark);
      places -= wins;
    }
  }

  RowLanes lanes_;
  Keys keys_;
  V last_at_{}, next_at_{};
};

// d(j) / w, or its square. An entry's factor is 1 / w, or its square.
template <Curve kCurve>
struct QuotientKeys {
  Sequence sequence;

  [[nodiscard]] V count(const RowLanes& lanes, std::size_t i, V x) const {
    return count_up_to<kCurve>(lanes.weights[i] * x, sequence);
  }
  [[nodiscard]] V slope(const RowLanes& lanes, std::size_t i) const { return lanes.weights[i]; }
  [[nodiscard]] V at(V j, V factor) const { return divisor_power<kCurve>(j, sequence) * factor; }
  [[nodiscard]] V after(V key) const { return key * (1 + 0x1p-46); }
  // The most that a weight times a whole divisor can be. Only a linear sequence has such divisors.
  [[nodiscard]] V size(const RowLanes& lanes) const {
    if constexpr (kCurve != Curve::kLinear) return splat(kNever);
    return lanes.whole * ((lanes.k + 1.0) * sequence.a + sequence.b);
  }
};

TileRows rows_by_quotient(const Tile& tile, const Sequence& given) {
  // With a tiny divisor in place of zero, the first counts go by weight and before all others.
  Sequence sequence = given;
  if (sequence.start == 0) sequence.start = 1e-40;
  return with_curve(sequence, [&](auto tag) {
    constexpr Curve kCurve = decltype(tag)::kCurve;
    // The proof takes two candidates of one entry to lie far apart.
    const V first = divisor_power<kCurve>(splat(0.0), sequence);
    const V second = divisor_power<kCurve>(splat(1.0), sequence);
    if (less(first, second * (1 - 0x1p-36)) == 0 || sequence.offset > 0x1p36) return TileRows{};
    return for_all_lanes(tile, [&](const RowLanes& lanes) {
      for (std::size_t i = 0; i < lanes.columns; ++i) {
        const V w = lanes.weights[i], inverse = 1.0 / (w > 0.0 ? w : splat(1.0));
        lanes.factors.set(i, kCurve == Curve::kGeometric ? inverse * inverse : inverse);
        lanes.floors.set(i, lanes.low[i]);
        lanes.caps.set(i, w > 0.0 ? lanes.high[i] : lanes.low[i]);
      }
      const double offset = kCurve == Curve::kLinear ? sequence.offset : 0.5;
      const V x = (lanes.k + lanes.live * (offset - 0.5)) / lanes.sum;
      return RowSearch(lanes, QuotientKeys<kCurve>{sequence}).run(x);
    });
  });
}

}  // namespace
}  // namespace evencut
