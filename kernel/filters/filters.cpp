// Compiled once for each vector width; EVENCUT_WIDTH names the table at the end.
// No library function template is used here: the linker could hand its wide copy to other files.
#include "filters/filters.hpp"

#include <type_traits>

#include "filters/lanes.hpp"
// These build on the operations above.
#include "filters/curves.hpp"
#include "filters/ranges.hpp"
#include "filters/row_filter.hpp"

namespace evencut {
namespace {

constexpr std::size_t kAhead = 2048;  // bytes

template <bool kBounded, class T>
inline void prefetch_word(const Chunk<T>& chunk, std::size_t word) {
  for (std::size_t i = word; i < word + kWord; i += 8) {
    prefetch(chunk.weights + i, kAhead);
    if constexpr (kBounded) prefetch(chunk.low + i, kAhead), prefetch(chunk.high + i, kAhead);
  }
}

template <class T>
ChunkSum sum_chunk(const Chunk<T>& chunk, double scale) {
  constexpr std::size_t kChains = 4;  // independent sums hide the latency of an addition
  V sums[kChains] = {}, positive[kChains] = {}, least = splat(0.0);
  for (std::size_t word = 0; word < chunk.size; word += kWord) {
    prefetch_word<false>(chunk, word);
    for (std::size_t i = word; i < word + kWord; i += kChains * kLanes) {
      V lowest = splat(0.0);
      for (std::size_t chain = 0; chain < kChains; ++chain) {
        const V w = load(chunk.weights + i + chain * kLanes);
        sums[chain] += w * scale;
        positive[chain] += w > 0.0 ? splat(1.0) : splat(0.0);
        lowest = smaller(lowest, w);
      }
      least = smaller(least, lowest);
    }
  }
  const double count = add_lanes(positive[0] + positive[1] + positive[2] + positive[3]);
  return {add_lanes(sums[0] + sums[1] + sums[2] + sums[3]), static_cast<std::size_t>(count),
          less(least, splat(0.0)) != 0};
}

// Plain integer code, which the compiler vectorises for this width.
template <class T>
ChunkReach reach_chunk(const Chunk<T>& chunk, bool first_is_free) {
  constexpr std::uint64_t kHalf = 0xFFFFFFFF;
  const std::uint64_t free = first_is_free ? 1 : 0;
  std::uint64_t least_low = 0, least_high = 0, most_low = 0, most_high = 0, signs = 0;
  for (std::size_t i = 0; i < chunk.size; ++i) {
    const auto low = static_cast<std::uint64_t>(chunk.low[i]);
    const auto high = static_cast<std::uint64_t>(chunk.high[i]);
    const std::uint64_t most = chunk.weights[i] > 0 ? high : low;
    const std::uint64_t least = low == 0 && most != 0 ? free : low;
    signs |= low | high | (high - low);
    least_low += least & kHalf, least_high += least >> 32;
    most_low += most & kHalf, most_high += most >> 32;
  }
  return {least_low, least_high, most_low, most_high, signs >> 63 == 0};
}

template <class Ranges, class T>
Count sift_chunk(const Chunk<T> chunk, const Ranges ranges, std::uint64_t* marks) {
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
    }
    total += sum;
    marks[word / kWord] = ~settled;
  }
  return static_cast<Count>(add_lanes(total));
}

// `most` where candidate j is proven equal to the pivot, else -1.
template <Curve kCurve>
inline V if_tied(V w, V j, V most, const Sequence& sequence, const TieTests& tests) {
  const V no = splat(-1.0);
  V proven = w == tests.weight ? (j == tests.j ? most : no) : no;
  if constexpr (kCurve == Curve::kLinear) {
    const V top = j > 0.0 ? j * static_cast<double>(sequence.a) + static_cast<double>(sequence.b)
                          : splat(static_cast<double>(sequence.first));
    const V n = floor_of(top * (1.0 / tests.period) + 0.5);
    const V digits = n * tests.unit;
    // Below 10^15 these products are exact, and a decimal is the one that its double prints as.
    const V short_enough = larger(top, digits) < 1e15 ? most : proven;
    const V value = tests.decimal == 1.0 ? digits : digits / tests.decimal;
    proven = value == w ? (n * tests.period == top ? short_enough : proven) : proven;
  }
  return proven;
}

template <class Ranges, class T>
Count count_chunk(const Chunk<T> chunk, const Ranges ranges, const TieTests tests, Count* counts,
                  std::uint64_t* tied, std::uint64_t* unsure) {
  V total = splat(0.0);
  for (std::size_t word = 0; word < chunk.size; word += kWord) {
    prefetch_word<Ranges::kBounded>(chunk, word);
    Bits settled = 0, ties = 0;
    V sum = splat(0.0);
    for (std::size_t lane = 0; lane < kWord; lane += kLanes) {
      const std::size_t i = word + lane;
      const V w = load(chunk.weights + i);
      const auto [least, most] = ranges.at(chunk, i, w);
      V count = least == most ? least : splat(0.0);
      const Bits sure = equal(least, most);
      if (sure != kAllLanes) {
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
    tied[word / kWord] = ties;
    unsure[word / kWord] = ~(settled | ties);
  }
  return static_cast<Count>(add_lanes(total));
}

// Whole weights beside a pivot that is a ratio of small whole numbers, which is where most ties
// arise. Candidate j is reached if (a j + b) unit <= w period decimal, and doubles hold both sides
// exactly. Returns -1 if the chunk is not of that kind.
template <class T>
Count count_wholes(const Chunk<T> chunk, const PlainRange ranges, const TieTests tests,
                   Count* counts, std::uint64_t* tied) {
  const double per_weight = tests.period * tests.decimal;
  const double per_step = static_cast<double>(ranges.sequence.a) * tests.unit;
  const double at_zero = static_cast<double>(ranges.sequence.b) * tests.unit;
  if (!(per_weight < kLargestCount && per_step < kLargestCount)) return -1;
  const V heaviest = floor_of(splat(kLargestCount / per_weight));
  V total = splat(0.0);
  for (std::size_t word = 0; word < chunk.size; word += kWord) {
    prefetch_word<false>(chunk, word);
    Bits ties = 0;
    V sum = splat(0.0), misfit = splat(0.0);
    for (std::size_t lane = 0; lane < kWord; lane += kLanes) {
      const V given = load(chunk.weights + word + lane);
      const V w = smaller(given, heaviest);
      misfit = larger(misfit, given - (std::is_same_v<T, Count> ? w : floor_of(w)));
      const V j = floor_of(w * ranges.above - ranges.sequence.offset);
      const V excess = w * per_weight - (larger(j, splat(0.0)) * per_step + at_zero);
      const V count = excess >= 0.0 ? j + 1.0 : larger(j, splat(0.0));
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
Count sift(const Chunk<T>& chunk, const Sequence& sequence, const Gauge& first, const Gauge& second,
           std::uint64_t* marks) {
  return with_range(chunk.low != nullptr, sequence, first, second,
                    [&](auto ranges) { return sift_chunk(chunk, ranges, marks); });
}

template <class T>
Count count(const Chunk<T>& chunk, const Sequence& sequence, const Gauge& gauge,
            const TieTests& tests, Count* counts, std::uint64_t* tied, std::uint64_t* unsure) {
  return with_range(chunk.low != nullptr, sequence, gauge, gauge, [&](auto ranges) {
    if constexpr (std::is_same_v<decltype(ranges), PlainRange>) {
      std::memset(unsure, 0, kWords * sizeof *unsure);
      const Count total = count_wholes(chunk, ranges, tests, counts, tied);
      if (total >= 0) return total;
    }
    return count_chunk(chunk, ranges, tests, counts, tied, unsure);
  });
}

std::uint64_t rows(const Tile& tile, const Sequence& sequence) {
  return with_curve(sequence, [&](auto tag) {
    Bits proven = 0;
    for (std::size_t row = 0; row < kTileRows; row += kLanes) {
      proven |= RowFilter<decltype(tag)::kCurve>(tile, row, sequence).run() << row;
    }
    return proven;
  });
}

}  // namespace

#define EVENCUT_QUOTE(name) #name
#define EVENCUT_TEXT(name) EVENCUT_QUOTE(name)
extern const Filters EVENCUT_WIDTH;
const Filters EVENCUT_WIDTH = {
    EVENCUT_TEXT(EVENCUT_WIDTH),
    {sum_chunk<double>, reach_chunk<double>, sift<double>, count<double>},
    {sum_chunk<Count>, reach_chunk<Count>, sift<Count>, count<Count>},
    rows};

}  // namespace evencut
