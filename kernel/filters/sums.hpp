// Sums of weights and of bounds. Part of filters.cpp.
#pragma once

#include "filters/loads.hpp"

namespace evencut {
namespace {

// No sum has more than 260 roundings behind it, even with a single lane.
template <class T>
ChunkSum sum(const Chunk<T>& chunk, double scale) {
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

template <class T>
Count sum_wholes(const Chunk<T>& chunk, double decimal) {
  V total = splat(0.0);
  for (std::size_t word = 0; word < chunk.size; word += kWord) {
    prefetch_word<false>(chunk, word);
    Bits fit = kAllLanes;
    for (std::size_t i = word; i < word + kWord; i += kLanes) {
      const V w = load(chunk.weights + i);
      const V digits = smaller(floor_of(w * decimal + 0.5), splat(kLargestCount));
      fit &= equal(decimal == 1.0 ? digits : digits / decimal, w);
      total += digits;
    }
    if (fit != kAllLanes) return -1;
  }
  return static_cast<Count>(add_lanes(total));
}

// Plain integer code, which the compiler vectorises for this width.
template <class T>
ChunkReach reach(const Chunk<T>& chunk, bool first_is_free) {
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

template <class T>
ChunkLevel level(const Chunk<T>& chunk, double scale, double y) {
  V total = splat(0.0), slope = splat(0.0);
  for (std::size_t word = 0; word < chunk.size; word += kWord) {
    prefetch_word<true>(chunk, word);
    for (std::size_t i = word; i < word + kWord; i += kLanes) {
      const V w = load(chunk.weights + i) * scale, share = w * y;
      const V held = smaller(larger(share, load(chunk.low + i)), load(chunk.high + i));
      total += held;
      slope += held == share ? w : splat(0.0);
    }
  }
  return {add_lanes(total), add_lanes(slope)};
}

template <class T>
ChunkLevel hold(const Chunk<T>& chunk, double scale, double least, double most, std::uint64_t* free,
                std::uint64_t* over, std::uint64_t* unsure) {
  const V zero = splat(0.0), largest = splat(kLargestCount);
  V total = zero, slope = zero;
  for (std::size_t word = 0; word < chunk.size; word += kWord) {
    prefetch_word<true>(chunk, word);
    Bits frees = 0, overs = 0, unders = 0;
    for (std::size_t lane = 0; lane < kWord; lane += kLanes) {
      const V given = load(chunk.weights + word + lane), w = given * scale;
      const V low = load(chunk.low + word + lane), high = load(chunk.high + word + lane);
      const V from = w * least, to = given > 0.0 ? w * most : splat(-1.0);
      // Each of these is 1 or 0.
      const V is_under = to < low ? (low < largest ? splat(1.0) : zero) : zero;
      const V is_over = from > high ? (high < largest ? splat(1.0) : zero) : zero;
      const V is_free = smaller(from, to) >= low ? (to < high ? splat(1.0) : zero) : zero;
      total += is_under * low + is_over * high;
      slope += is_free * w;
      unders |= less(zero, is_under) << lane;
      overs |= less(zero, is_over) << lane;
      frees |= less(zero, is_free) << lane;
    }
    free[word / kWord] = frees, over[word / kWord] = overs;
    unsure[word / kWord] = ~(frees | overs | unders);
  }
  return {add_lanes(total), add_lanes(slope)};
}

}  // namespace
}  // namespace evencut
