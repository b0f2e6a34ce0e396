// Candidates, compared and counted exactly. Floats decide only what their error bound allows.
#pragma once

#include "filters/filters.hpp"
#include "types.hpp"

namespace evencut {

// The relative margin on every float. The roundings that it must cover add up to less than half
// of it; docs/algorithm.md lists them.
constexpr double kMargin = 0x1p-48;

struct Decimal {
  std::uint64_t digits;
  int exponent;
};

// A weight of either type.
struct Weight {
  double rounded;
  Count whole;  // -1 for a double

  explicit Weight(double value) : rounded(value), whole(-1) {}
  explicit Weight(Count value) : rounded(static_cast<double>(value)), whole(value) {}
  [[nodiscard]] bool same(const Weight& other) const {
    return rounded == other.rounded && whole == other.whole;
  }
  [[nodiscard]] Decimal decimal() const;
};

// The point d(j) / weight, for a positive weight.
struct Candidate {
  Weight weight;
  Count j;
};

// An entry's count at a pivot, and whether the last candidate that it counts equals the pivot.
struct Standing {
  Count count;
  bool tied;
};

inline Count bound_at(const Bound& bound, std::size_t i) {
  return bound.each != nullptr ? bound.each[i] : bound.all;
}

template <class T>
bool is_bounded(const Entries<T>& entries) {
  return entries.low.each || entries.high.each || entries.low.all != 0 ||
         entries.high.all != kMaxCount;
}

// The count of a positive weight before its first candidate: a divisor of zero is always reached.
inline Count free_count(const Sequence& sequence, Count low, Count high) {
  return low == 0 && high > 0 && sequence.first == 0 ? 1 : low;
}

Sequence make_sequence(Curve curve, std::uint64_t a, std::uint64_t b, std::uint64_t first);

// d(j) within 4 roundings.
double divisor(const Sequence& sequence, Count j);

// A power of two that brings a positive double near 1.
double scale_for(double value);

// Negative, zero or positive, as a lies before, at or after b.
int compare(const Sequence& sequence, const Candidate& a, const Candidate& b);

// A candidate with d(j) > 0, prepared for counting against.
class Pivot {
 public:
  Pivot(const Sequence& sequence, const Candidate& candidate);

  // For a positive weight.
  [[nodiscard]] Standing standing(const Weight& weight, Count low, Count high) const;
  [[nodiscard]] TieTests tie_tests() const;
  [[nodiscard]] const Gauge& gauge() const { return gauge_; }

 private:
  [[nodiscard]] Standing search(const Weight& weight, Count least, Count most) const;

  Sequence sequence_;
  Candidate candidate_;
  Gauge gauge_;
};

}  // namespace evencut
