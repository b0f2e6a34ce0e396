// Counts at a point. Part of filters.cpp.
#pragma once

#include <type_traits>

#include "filters/loads.hpp"
// These build on the operations above.
#include "filters/curves.hpp"
#include "filters/ranges.hpp"

namespace evencut {
namespace {

template <class T>
void probe(const Chunk<T>& chunk, const Sequence& sequence, const Gauge& gauge, double slope,
           ChunkProbe& sums) {
  with_range(chunk.low != nullptr, sequence, gauge, gauge, [&](const auto ranges) {
    V total = splat(0.0), distances = total, squares = total;
    for (std::size_t i = 0; i < chunk.size; i += kLanes) {
      if (i % 8 == 0) prefetch(chunk.weights + i, kAhead);
      const V w = load(chunk.weights + i), count = ranges.at(chunk, i, w).most;
      const V distance = count - w * gauge.scale * slope;
      total += count, distances += distance, squares += distance * distance;
    }
    sums.total += add_lanes(total);
    sums.distances += add_lanes(distances), sums.squares += add_lanes(squares);
  });
}

template <bool kWrites, class Ranges, class T>
Count sift_chunk(const Chunk<T> chunk, const Ranges ranges, std::uint64_t* marks, Count* counts) {
  V total = splat(0.0);
  for (std::size_t word = 0; word < chunk.size; word += kWord) {
    prefetch_word<Ranges::kBounded>(chunk, word);
    Bits settled = 0;
    V sum = splat(0.0);
    for (std::size_t lane = 0; lane < kWord; lane += kLanes) {
      const std::size_t i = word + lane;
      const auto [least, most] = ranges.at(chunk, i, load(chunk.weights + i));
      sum += least == most ? least : splat(0.0);
      settled |= equal(least, most) << lane;
      if constexpr (kWrites) store(counts + i, least);
    }
    total += sum;
    marks[word / kWord] = ~settled;
  }
  return static_cast<Count>(add_lanes(total));
}

template <class T>
Count sift(const Chunk<T>& chunk, const Sequence& sequence, const Gauge& first, const Gauge& second,
           std::uint64_t* marks, Count* counts) {
  return with_range(chunk.low != nullptr, sequence, first, second, [&](auto ranges) {
    return counts ? sift_chunk<true>(chunk, ranges, marks, counts)
                  : sift_chunk<false>(chunk, ranges, marks, counts);
  });
}

// `most` where candidate j is proven equal to the pivot, else -1.
template <Curve kCurve>
inline V if_tied(V w, V j, V most, const Sequence& sequence, const TieTests& tests) {
  const V no = splat(-1.0);
  V proven = w == tests.weight ? (j == tests.j ? most : no) : no;
  if constexpr (kCurve == Curve::kLinear) {
    const TieLine& line = tests.line;
    if (!(line.unit > 0)) return proven;
    const V top = j > 0.0 ? j * sequence.a + sequence.b : splat(sequence.first);
    const V n = floor_of((top - line.origin) * (1.0 / line.period) + 0.5);
    const V digits = n * line.unit + line.base;
    // Where the top and the digits are short, none of this has been rounded.
    const V short_enough = larger(top, digits) < kShortDigits ? most : proven;
    const V value = line.decimal == 1.0 ? digits : digits / line.decimal;
    proven = value == w ? (n * line.period + line.origin == top ? short_enough : proven) : proven;
  }
  return proven;
}

template <class Ranges, class T>
Count count_chunk(const Chunk<T> chunk, const Ranges ranges, const TieTests tests, Count* counts,
                  std::uint64_t* tied, std::uint64_t* unsure) {
  V total = splat(0.0);
  Bits doubt = 0;
  for (std::size_t word = 0; word < chunk.size; word += kWord) {
    prefetch_word<Ranges::kBounded>(chunk, word);
    // Among scattered ties, a branch for each vector would cost more than the tests.
    const Bits trusted = doubt != 0 ? 0 : kAllLanes;
    Bits settled = 0, ties = 0;
    V sum = splat(0.0);
    for (std::size_t lane = 0; lane < kWord; lane += kLanes) {
      const std::size_t i = word + lane;
      const V w = load(chunk.weights + i);
      const auto [least, most] = ranges.at(chunk, i, w);
      V count = least == most ? least : splat(0.0);
      const Bits sure = equal(least, most);
      if ((sure & trusted) != kAllLanes) {
        const V next = smaller(least + 1.0, splat(kLargestCount));
        const V single = most == next ? (most == least ? splat(-1.0) : most) : splat(-1.0);
        const V proven = if_tied<Ranges::kCurve>(w, least, single, ranges.sequence, tests);
        ties |= less(splat(0.0), proven) << lane;
        count = larger(count, proven);
      }
      settled |= sure << lane;
      sum += count;
      store(counts + i, count);
    }
    total += sum;
    doubt = ~settled;
    tied[word / kWord] = ties;
    unsure[word / kWord] = ~(settled | ties);
  }
  return static_cast<Count>(add_lanes(total));
}

// Whole weights, among which most ties arise. Floats leave one candidate in doubt at most. It is
// reached if the weight is on the tie line or above it, and that distance is small, however large
// its terms are. Returns -1 if the chunk is not of that kind.
template <class T>
Count count_wholes(const Chunk<T> chunk, const PlainRange ranges, const WholeLine line,
                   Count* counts, std::uint64_t* tied) {
  if (!line.exists || !(ranges.late > -4 && ranges.late - ranges.early < 0.25)) return -1;
  const V heaviest = floor_of(smaller(splat(0x1p40 / ranges.above), splat(0x1p51)));
  V total = splat(0.0);
  for (std::size_t word = 0; word < chunk.size; word += kWord) {
    prefetch_word<false>(chunk, word);
    Bits ties = 0;
    V sum = splat(0.0), misfit = splat(0.0);
    for (std::size_t lane = 0; lane < kWord; lane += kLanes) {
      const V given = load(chunk.weights + word + lane);
      const V w = smaller(given, heaviest);
      misfit = larger(misfit, given - (std::is_same_v<T, Count> ? w : floor_of(w)));
      const V j = larger(floor_of(w * ranges.above + ranges.late), splat(0.0));
      const V excess =
          signed_value(to_words(w) * line.per_weight - to_words(j) * line.per_step - line.at_zero);
      const V count = excess >= 0.0 ? j + 1.0 : j;
      ties |= equal(excess, splat(0.0)) << lane;
      sum += count;
      store(counts + word + lane, count);
    }
    if (less(splat(0.0), misfit) != 0) return -1;
    total += sum;
    tied[word / kWord] = ties;
  }
  return static_cast<Count>(add_lanes(total));
}

template <class T>
Count count(const Chunk<T>& chunk, const Sequence& sequence, const Gauge& gauge,
            const TieTests& tests, Count* counts, std::uint64_t* tied, std::uint64_t* unsure) {
  return with_range(chunk.low != nullptr, sequence, gauge, gauge, [&](auto ranges) {
    if constexpr (std::is_same_v<decltype(ranges), PlainRange>) {
      std::memset(unsure, 0, kWords * sizeof *unsure);
      const Count total = count_wholes(chunk, ranges, tests.line.wholes, counts, tied);
      if (total >= 0) return total;
    }
    return count_chunk(chunk, ranges, tests, counts, tied, unsure);
  });
}

void mark_rises(const Count* first, const Count* second, const std::uint64_t* tied,
                std::size_t size, std::uint64_t* marks) {
  for (std::size_t word = 0; word < size; word += kWord) {
    Bits by_one = 0, by_more = 0;
    for (std::size_t lane = 0; lane < kWord; lane += kLanes) {
      const V rise =
          signed_value(load_words(second + word + lane) - load_words(first + word + lane));
      by_one |= less(splat(0.0), rise) << lane, by_more |= less(splat(1.0), rise) << lane;
    }
    marks[word / kWord] = by_more | (by_one & ~tied[word / kWord]);
  }
}

}  // namespace
}  // namespace evencut
