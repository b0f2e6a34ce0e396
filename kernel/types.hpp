// The question that the kernel answers, as plain data.
//
// Entry i has a weight w and owns the candidates j from low to high - 1, which an Order puts in
// line. Its count at a point is the number of its candidates up to there, held within [low, high];
// a zero weight counts low. The answer is the first point at which the counts add up to k.
#pragma once

#include <cstddef>
#include <cstdint>

namespace evencut {

using Count = std::int64_t;
constexpr Count kMaxCount = INT64_MAX;

// The relative margin on every float. docs/algorithm.md lists the roundings that it covers.
constexpr double kMargin = 0x1p-48;

enum class Curve : std::uint8_t { kLinear, kGeometric, kHarmonic };

// The divisors in floats. d(0) is `start`. The later ones are j + offset for kLinear, and else the
// geometric or harmonic mean of j and j + 1.
struct Sequence {
  Curve curve;
  double offset, start;
  double a, b, first;  // whole numbers with offset = b / a and start = first / a; NaN from 2^53 on
};

constexpr Sequence kWholeSteps{Curve::kLinear, 1, 1, 1, 1, 1};

// Hare's quota is the sum over k, Hagenbach-Bischoff's over k + 1 and Imperiali's over k + 2.
// Droop's is the least whole number above Hagenbach-Bischoff's.
enum class Quota : std::uint8_t { kHare, kDroop, kHagenbachBischoff, kImperiali };

// What is added to k before the sum is divided by it.
constexpr int added_to_k(Quota quota) {
  if (quota == Quota::kHare) return 0;
  return quota == Quota::kImperiali ? 2 : 1;
}

// The most by which the whole quotas can add up to more than k.
constexpr int most_excess(Quota quota) { return quota == Quota::kDroop ? 0 : added_to_k(quota); }

// One value for all entries, or one for each.
struct Bound {
  Count all;
  const Count* each = nullptr;

  [[nodiscard]] Count at(std::size_t i) const { return each != nullptr ? each[i] : all; }
};

// How weights lie in memory. The narrow kinds are read as doubles, which hold them all.
enum class Storage : std::uint8_t {
  kWide,
  kFloat32,
  kInt32,
  kInt16,
  kInt8,
  kUint32,
  kUint16,
  kUint8
};

// An entry that takes no part has no weight, and counts one of its bounds.
enum Role : std::uint8_t { kAtLow, kTakesPart, kAtHigh };

// An array with an item for each entry, and where to copy it.
struct Copy {
  const std::uint8_t* from;
  std::uint8_t* to;
  std::size_t item_size;
};

// T is double, where a weight means the shortest decimal that prints it, or Count.
template <class T>
struct Entries {
  const void* weights;
  std::size_t size;
  Bound low{0}, high{kMaxCount};
  Storage storage = Storage::kWide;
  const std::uint8_t* roles = nullptr;
  bool any_at_high = false;
  T cutoff = 0;  // a weight up to this counts as zero

  [[nodiscard]] bool has_own_bounds() const { return low.each || high.each || any_at_high; }
  [[nodiscard]] bool is_bounded() const {
    return has_own_bounds() || low.all != 0 || high.all != kMaxCount;
  }
};

// At a point, the count of a weight w is the number of divisors up to some t. These floats have
//   w * scale * below + early  <  t  <  w * scale * above + late
// for the true value of every w, with room left for the rounding in counting.
struct Gauge {
  double scale, below, early, above, late;
};

}  // namespace evencut
