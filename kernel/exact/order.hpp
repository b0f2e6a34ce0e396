// Candidates, compared and counted exactly. Floats decide only what their error bound allows.
#pragma once

#include "exact/decimal.hpp"
#include "filters/filters.hpp"
#include "types.hpp"

namespace evencut {

// A weight of either type, or any other ratio at which to count.
struct Weight {
  double rounded;
  Count whole = -1;              // -1 unless it is a Count
  const Ratio* given = nullptr;  // to which no shift is added

  explicit Weight(double value) : rounded(value) {}
  explicit Weight(Count value) : rounded(static_cast<double>(value)), whole(value) {}
  explicit Weight(const Ratio* value) : rounded(value->rounded()), given(value) {}
  bool operator==(const Weight&) const = default;
  [[nodiscard]] Decimal decimal() const {
    return whole < 0 ? decimal_of(rounded) : decimal_of(whole);
  }
  [[nodiscard]] Ratio ratio() const { return given ? *given : decimal().trimmed().ratio(); }
};

// Any such pair names a point, whether or not an entry has the weight.
struct Candidate {
  Weight weight;
  Count j;

  bool operator==(const Candidate&) const = default;
};

// An entry's count at a pivot, and whether the last candidate that it counts equals the pivot.
struct Standing {
  Count count;
  bool tied;
};

// A power of two that brings a positive double near 1.
inline double scale_for(double value) {
  const std::uint64_t exponent = std::bit_cast<std::uint64_t>(value) >> 52 & 2047;
  return std::bit_cast<double>((2046 - std::clamp<std::uint64_t>(exponent, 23, 2023)) << 52);
}

// A subnormal double is up to 2^-1075 from its decimal, which matters on a huge scale alone.
inline double slack_at(double scale) { return scale > 0x1p800 ? scale * 0x1p-1000 * 0x1p-75 : 0.0; }

// Negative, zero or positive.
template <class Value>
int order_of(const Value& a, const Value& b) {
  return static_cast<int>(b < a) - static_cast<int>(a < b);
}

// The weights added up in floats, as small + large * 2^128, which no input overflows.
struct RoughSum {
  // The relative error of a sum that is not tiny, with room for a few more roundings.
  static constexpr double kMargin = 0x1p-44;
  double small = 0, large = 0;
  std::size_t positive = 0;

  [[nodiscard]] double scale() const { return scale_for(large > 0 ? 1e308 : small); }
  [[nodiscard]] double times(double scale) const { return small * scale + large * scale * 0x1p128; }
};

// Points as floats, for guessing.
struct Axis {
  double scale;        // of the weights
  double least, most;  // the outermost points
  bool is_closed;      // whether an answer beyond them is of no use
  double start;        // a first guess at the answer
  double even;   // a point at which each count is its share of k, if those are all nearly whole
  double slope;  // of the total count, if nothing were rounded or bounded
};

// Puts all candidates in one line.
class Order {
 public:
  explicit Order(const Sequence& sequence) : sequence_(sequence) {}
  virtual ~Order() = default;

  [[nodiscard]] const Sequence& sequence() const { return sequence_; }
  // Negative, zero or positive, as a lies before, at or after b.
  [[nodiscard]] virtual int compare(const Candidate& a, const Candidate& b) const = 0;
  [[nodiscard]] virtual Gauge gauge(const Candidate& pivot) const = 0;
  // This may take exact arithmetic, so it is asked for only once floats have left a doubt.
  [[nodiscard]] virtual TieLine tie_line(const Candidate& pivot) const = 0;

  // These three only steer guesses.
  [[nodiscard]] virtual Axis axis(const RoughSum& sum, double k) const = 0;
  [[nodiscard]] virtual Candidate candidate_near(double x, const Axis& axis) const = 0;
  [[nodiscard]] virtual double point_of(const Candidate& candidate, const Axis& axis) const = 0;

 private:
  Sequence sequence_;
};

// The line on which the weight is base + (a j + b - origin) * step, if its numbers are short.
TieLine make_tie_line(const Sequence& sequence, const Ratio& step, Count origin, const Ratio& base,
                      bool base_is_negative);

// The count of a positive weight before its first candidate: a divisor of zero is always reached.
inline Count free_count(const Sequence& sequence, Count low, Count high) {
  return low == 0 && high > 0 && sequence.start == 0 ? 1 : low;
}

// The count at a gauge is at least the first of these, and at most the second.
std::array<Count, 2> count_range(const Sequence& sequence, const Gauge& gauge, double weight,
                                 Count low, Count high);

// A candidate with d(j) > 0, prepared for counting against.
class Pivot {
 public:
  Pivot(const Order& order, const Candidate& candidate)
      : order_(&order), candidate_(candidate), gauge_(order.gauge(candidate)) {}

  // For a positive weight.
  [[nodiscard]] Standing standing(const Weight& weight, Count low, Count high) const;
  [[nodiscard]] const Candidate& candidate() const { return candidate_; }
  [[nodiscard]] const Gauge& gauge() const { return gauge_; }

 private:
  const Order* order_;
  Candidate candidate_;
  Gauge gauge_;
};

}  // namespace evencut
