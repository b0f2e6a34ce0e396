// The operations of curves.hpp on one double.
#pragma once

#include <cstdint>

namespace evencut {
namespace {

inline double splat(double value) { return value; }
inline double larger(double a, double b) { return a > b ? a : b; }
inline double smaller(double a, double b) { return a < b ? a : b; }

// Baseline x86-64 has no rounding instruction, and the library call is slow.
inline double floor_of(double value) {
  if (!(value < 0x1p52 && value > -0x1p52)) return value;
  const auto whole = static_cast<double>(static_cast<std::int64_t>(value));
  return whole - static_cast<double>(whole > value);
}

}  // namespace
}  // namespace evencut
