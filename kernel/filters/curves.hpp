// Counting divisors in floating point. V is a double or a vector of them.
//
// Each file that includes this is compiled for its own instruction set, so nothing here may be
// shared between them by the linker: hence the unnamed namespace. The includer first defines
// splat, floor_of, larger and smaller for its V.
#pragma once

#include "types.hpp"

namespace evencut {
namespace {

// The number of j with d(j) <= t, as if t were off by 3 roundings at most.
template <Curve kCurve, class V>
inline V count_up_to(V t, const Sequence& sequence) {
  if constexpr (kCurve == Curve::kLinear) {
    const V whole = larger(floor_of(t - sequence.offset) + 1.0, splat(1.0));
    return t >= sequence.start ? whole : splat(0.0);
  } else {
    const V j = floor_of(t);
    const V product = j * (j + 1.0);
    if constexpr (kCurve == Curve::kGeometric) {
      return product <= t * t ? j + 1.0 : j;
    } else {
      return product <= t * (j + 0.5) ? j + 1.0 : j;
    }
  }
}

// d(j), squared for kGeometric, within 4 roundings.
template <Curve kCurve, class V>
inline V divisor_power(V j, const Sequence& sequence) {
  if constexpr (kCurve == Curve::kLinear) {
    return j > 0.0 ? j + sequence.offset : splat(sequence.start);
  } else if constexpr (kCurve == Curve::kGeometric) {
    return j * (j + 1.0);
  } else {
    return j + j / (j + j + 1.0);
  }
}

}  // namespace
}  // namespace evencut
