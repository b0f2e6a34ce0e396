// The least count that each lane's entry can have at one point, and the most at another.
// Included after lanes.hpp and curves.hpp, once for each vector width.
#pragma once

#include "filters/filters.hpp"

namespace evencut {
namespace {

struct Range {
  V least, most;
};

template <Curve kItsCurve, bool kHasBounds>
struct AnyRange {
  static constexpr Curve kCurve = kItsCurve;
  static constexpr bool kBounded = kHasBounds;
  Sequence sequence;
  Gauge first, second;

  template <class T>
  [[nodiscard]] Range at(const Chunk<T>& chunk, std::size_t i, V w) const {
    V least = count_up_to<kCurve>(w * first.scale * first.below + first.early, sequence);
    V most = count_up_to<kCurve>(w * second.scale * second.above + second.late, sequence);
    least = w > 0.0 ? least : splat(0.0);
    most = w > 0.0 ? most : splat(0.0);
    if constexpr (kBounded) {
      const V low = load(chunk.low + i), high = load(chunk.high + i);
      least = smaller(larger(least, low), high);
      most = smaller(larger(most, low), high);
    }
    return {smaller(least, splat(kLargestCount)), most};
  }
};

// The same range in a third of the operations, for d(j) = j + offset where a zero weight falls
// short of d(0). One floor then covers the first divisor too, and the scale folds in exactly.
struct PlainRange {
  static constexpr Curve kCurve = Curve::kLinear;
  static constexpr bool kBounded = false;
  Sequence sequence;
  double below, early, above, late;  // of the last j that is reached

  static bool suits(const Sequence& sequence, const Gauge& gauge) {
    const double slope = gauge.scale * gauge.below;
    return sequence.curve == Curve::kLinear && sequence.first == sequence.b &&
           gauge.late < sequence.offset && gauge.scale < 0x1p800 && slope > 0x1p-900 &&
           slope < 0x1p900;
  }

  template <class T>
  [[nodiscard]] Range at(const Chunk<T>&, std::size_t, V w) const {
    const V least = larger(floor_of(w * below + early) + 1.0, splat(0.0));
    return {smaller(least, splat(kLargestCount)),
            larger(floor_of(w * above + late) + 1.0, splat(0.0))};
  }
};

// Calls the job with the quickest kind of range that applies.
template <class Job>
auto with_range(bool bounded, const Sequence& sequence, const Gauge& first, const Gauge& second,
                Job job) {
  if (!bounded && PlainRange::suits(sequence, first) && PlainRange::suits(sequence, second)) {
    return job(PlainRange{sequence, first.scale * first.below, first.early - sequence.offset,
                          second.scale * second.above, second.late - sequence.offset});
  }
  return with_curve(sequence, [&](auto tag) {
    constexpr Curve kCurve = decltype(tag)::kCurve;
    return bounded ? job(AnyRange<kCurve, true>{sequence, first, second})
                   : job(AnyRange<kCurve, false>{sequence, first, second});
  });
}

}  // namespace
}  // namespace evencut
