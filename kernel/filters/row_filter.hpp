// Short rows, one to a lane: jump near the answer, step to k, then prove the result.
// Only the proof has to be right, so the search may give up on any row. Part of filters.cpp.
#pragma once

#include "filters/filters.hpp"
#include "filters/lanes.hpp"
// These build on the operations above.
#include "filters/curves.hpp"

namespace evencut {
namespace {

template <Curve kCurve>
class RowFilter {
 public:
  RowFilter(const Tile& tile, std::size_t row, const Sequence& sequence)
      : tile_(tile),
        sequence_(sequence),
        row_(row),
        end_(tile.columns * kTileRows),
        k_(load(tile.k + row)) {}

  Bits run() {
    const Bits usable = prepare();
    V missing = jump();
    for (int tries = 0; tries < 3 && (far_off(missing) & usable) != 0; ++tries) {
      x_ += missing / free_weight();
      missing = jump();
    }
    for (std::size_t steps = 0;; ++steps) {
      find_edges();
      const Bits done = equal(missing, splat(0.0));
      if ((usable & ~done) == 0 || steps > 8 + tile_.columns / 8) {
        return usable & done & less(last_ * (1 + 0x1p-46), next_);
      }
      missing = step(missing);
    }
  }

 private:
  static constexpr double kNever = 1e300;

  // Returns the rows whose numbers are so moderate that no key can overflow or underflow.
  Bits prepare() {
    V sum = splat(0.0), live = splat(0.0), least = splat(1.0), lows = splat(0.0);
    Bits crossed = 0;
    for (std::size_t i = row_; i < end_; i += kTileRows) {
      const V w = load(tile_.weights + i), low = load(tile_.low + i), high = load(tile_.high + i);
      const V positive = w == 0.0 ? splat(1.0) : w;
      const V inverse = 1.0 / positive;
      store(tile_.inverse + i, kCurve == Curve::kGeometric ? inverse * inverse : inverse);
      store(tile_.high + i, w > 0.0 ? high : low);
      crossed |= less(high, low);
      sum += w;
      lows += low;
      live += w > 0.0 ? splat(1.0) : splat(0.0);
      least = smaller(least, positive);
    }
    const double offset = kCurve == Curve::kLinear ? sequence_.offset : 0.5;
    x_ = (k_ + live * (offset - 0.5)) / sum;
    return less(splat(1e-100), smaller(least, sum)) & less(splat(0.0), sum) &
           less(sum, splat(1e100)) & less(k_ + lows, splat(kLargestCount)) & ~crossed;
  }

  // Counts at x, and returns how many are missing.
  V jump() {
    V missing = k_;
    for (std::size_t i = row_; i < end_; i += kTileRows) {
      const V free = count_up_to<kCurve>(load(tile_.weights + i) * x_, sequence_);
      const V count = smaller(larger(smaller(free, k_), load(tile_.low + i)), load(tile_.high + i));
      store(tile_.counts + i, count);
      missing -= count;
    }
    return missing;
  }

  [[nodiscard]] Bits far_off(V missing) const {
    return less(splat(8.0 + static_cast<double>(tile_.columns)), missing * missing);
  }

  [[nodiscard]] V free_weight() const {
    V sum = splat(1e-100);
    for (std::size_t i = row_; i < end_; i += kTileRows) {
      const V below_cap = load(tile_.high + i) - load(tile_.counts + i);
      sum += below_cap > 0.0 ? load(tile_.weights + i) : splat(0.0);
    }
    return sum;
  }

  // The greatest candidate that is counted and the least that is not, with their places.
  void find_edges() {
    V last = splat(-1.0), next = splat(kNever), last_at = splat(-1.0), next_at = splat(-1.0);
    for (std::size_t i = row_; i < end_; i += kTileRows) {
      const V count = load(tile_.counts + i), inverse = load(tile_.inverse + i);
      const V here = splat(static_cast<double>(static_cast<Count>(i)));
      V counted = divisor_power<kCurve>(count - 1.0, sequence_) * inverse;
      V waiting = divisor_power<kCurve>(count, sequence_) * inverse;
      counted = count > load(tile_.low + i) ? counted : splat(-1.0);
      waiting = count < load(tile_.high + i) ? waiting : splat(kNever);
      last_at = counted > last ? here : last_at;
      next_at = waiting < next ? here : next_at;
      last = larger(last, counted);
      next = smaller(next, waiting);
    }
    last_ = last, next_ = next, last_at_ = last_at, next_at_ = next_at;
  }

  V step(V missing) {
    const V at = missing > 0.0 ? next_at_ : last_at_;
    const V change = at < 0.0 ? splat(0.0) : larger(smaller(missing, splat(1.0)), splat(-1.0));
    for (std::size_t i = row_; i < end_; i += kTileRows) {
      const V count = load(tile_.counts + i);
      const V here = splat(static_cast<double>(static_cast<Count>(i)));
      store(tile_.counts + i, at == here ? count + change : count);
    }
    return missing - change;
  }

  Tile tile_;
  Sequence sequence_;
  std::size_t row_, end_;
  V k_, x_{}, last_{}, next_{}, last_at_{}, next_at_{};
};

}  // namespace
}  // namespace evencut
