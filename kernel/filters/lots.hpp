// A random number for each position, by SplitMix64. seats/ties.py draws the same.
#pragma once

#include <cstdint>

namespace evencut {
namespace {

// From 1 to 2^62.
inline std::uint64_t lot_at(std::uint64_t start, std::uint64_t position) {
  std::uint64_t state = start + (position + 1) * 0x9E3779B97F4A7C15U;
  state = (state ^ state >> 30) * 0xBF58476D1CE4E5B9U;
  state = (state ^ state >> 27) * 0x94D049BB133111EBU;
  return ((state ^ state >> 31) >> 2) + 1;
}

}  // namespace
}  // namespace evencut
