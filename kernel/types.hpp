// The question that the kernel answers, as plain data.
//
// Entry i has a weight w and owns the candidates d(j) / w for j from low to high - 1. Its count at
// a point x is the number of j with d(j) <= w x, held within [low, high]; a zero weight counts
// low. The answer is the least x at which the counts add up to k.
#pragma once

#include <cstddef>
#include <cstdint>

namespace evencut {

using Count = std::int64_t;
constexpr Count kMaxCount = INT64_MAX;

enum class Curve : std::uint8_t { kLinear, kGeometric, kHarmonic };

// For kLinear, the divisors are first / a, (a + b) / a, (2a + b) / a, ..., all three below 2^53.
// The others are the geometric and harmonic means of j and j + 1, and have first = 0.
struct Sequence {
  Curve curve;
  std::uint64_t a, b, first;
  double offset;  // b / a
  double start;   // first / a
};

// One value for all entries, or one for each.
struct Bound {
  Count all;
  const Count* each;
};

// T is double, where a weight means the shortest decimal that prints it, or Count.
template <class T>
struct Entries {
  const T* weights;
  std::size_t size;
  Bound low, high;
};

// Floats with  (w * scale - slack) * below  <  w x  <  (w * scale + slack) * above  for the true
// value of every weight w and a point x, with room left for the rounding in counting.
struct Gauge {
  double scale, slack, below, above;
};

}  // namespace evencut
