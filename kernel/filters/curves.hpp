// Counting divisors in floating point. V is a double or a vector of them.
//
// Each file that includes this is compiled for its own instruction set, so nothing here may be
// shared between them by the linker: hence the unnamed namespace. The includer first defines
// splat, floor_of, larger and smaller for its V.
#pragma once

#include "types.hpp"

namespace evencut {
namespace {

// The number of j with d(j) <= t, as if t were off by 5 roundings at most.
template <Curve kCurve, class V>
inline V count_up_to(V t, const Sequence& sequence) {
  V count;
  if constexpr (kCurve == Curve::kLinear) {
    count = larger(floor_of(t - sequence.offset) + 1.0, splat(1.0));
  } else {
    const V j = floor_of(t);
    const V reach = kCurve == Curve::kGeometric ? t * t : t * (j + 0.5);
    count = j * (j + 1.0) <= reach ? j + 1.0 : j;
  }
  return t >= sequence.start ? count : splat(0.0);
}

// d(j) within 5 roundings, or for kGeometric its square.
template <Curve kCurve, class V>
inline V divisor_power(V j, const Sequence& sequence) {
  if constexpr (kCurve == Curve::kLinear) {
    return j > 0.0 ? j + sequence.offset : splat(sequence.start);
  } else if constexpr (kCurve == Curve::kGeometric) {
    return j > 0.0 ? j * (j + 1.0) : splat(sequence.start * sequence.start);
  } else {
    return j > 0.0 ? j + j / (j + j + 1.0) : splat(sequence.start);
  }
}

template <Curve kValue>
struct CurveTag {
  static constexpr Curve kCurve = kValue;
};

template <class Job>
auto with_curve(const Sequence& sequence, Job job) {
  if (sequence.curve == Curve::kLinear) return job(CurveTag<Curve::kLinear>{});
  if (sequence.curve == Curve::kGeometric) return job(CurveTag<Curve::kGeometric>{});
  return job(CurveTag<Curve::kHarmonic>{});
}

}  // namespace
}  // namespace evencut
