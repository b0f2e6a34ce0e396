// The decimals that weights stand for, and their exact sums.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdlib>

#include "exact/natural.hpp"
#include "types.hpp"

namespace evencut {

// The digits may end in zeros.
struct Decimal {
  std::uint64_t digits;
  int exponent;

  [[nodiscard]] Decimal trimmed() const;
  [[nodiscard]] Ratio ratio() const;
};

// For any finite double of zero or more, by way of its text.
Decimal printed_decimal(double value);

inline Decimal decimal_of(Count value) { return {static_cast<std::uint64_t>(value), 0}; }

// The shortest decimal that reads back as this double. From about 1e-10 to 1e15 it is found in
// integers: the double is scaled by the power of ten that puts its neighbours 1 to 10 away. At most
// one multiple of ten is then nearer to it than to them, and without one the nearest integer is.
inline Decimal decimal_of(double value) {
  static constexpr auto kFives = [] {
    std::array<std::uint64_t, 27> powers{1};
    for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = 5 * powers[i - 1];
    return powers;
  }();
  constexpr std::uint64_t kLeadingBit = std::uint64_t{1} << 52;
  const auto bits = std::bit_cast<std::uint64_t>(value);
  const std::uint64_t fraction = bits % kLeadingBit;
  const int halvings = 1075 - static_cast<int>(bits >> 52);
  // The neighbours of a power of two are not equally far away.
  if (halvings < 2 || halvings > 85 || fraction == 0) return printed_decimal(value);

  const int places = (halvings * 78913 >> 18) + 1;  // log10(2) is nearly 78913 / 2^18
  const int shift = halvings - places;
  const std::uint64_t gap = kFives[static_cast<std::size_t>(places)];
  const std::uint64_t one = std::uint64_t{1} << shift;
  const Total scaled = Total::product(kLeadingBit | fraction, gap);
  const std::uint64_t whole = scaled.high << (64 - shift) | scaled.low >> shift;
  const std::uint64_t rest = scaled.low & (one - 1), units = whole % 10;
  if (2 * rest == one) return printed_decimal(value);
  const std::uint64_t past_ten = units * one + rest;
  const std::uint64_t tens = whole - units + 10 * static_cast<std::uint64_t>(past_ten > 5 * one);
  const std::uint64_t nearest = whole + static_cast<std::uint64_t>(2 * rest > one);
  // A branch here would be mispredicted on every other random value.
  const auto is_short =
      static_cast<std::uint64_t>(std::min(past_ten, 10 * one - past_ten) <= gap / 2);
  return {nearest + is_short * (tens - nearest), -places};
}

// The value times a power of ten, if that is whole and below 2^63.
inline std::optional<std::uint64_t> times_ten_to(std::uint64_t value, int exponent) {
  static constexpr auto kTens = [] {
    std::array<std::uint64_t, 19> powers{1};
    for (std::size_t i = 1; i < powers.size(); ++i) powers[i] = 10 * powers[i - 1];
    return powers;
  }();
  if (std::abs(exponent) >= static_cast<int>(kTens.size())) return std::nullopt;
  const std::uint64_t power = kTens[static_cast<std::size_t>(std::abs(exponent))];
  if (exponent < 0) return value % power == 0 ? std::optional(value / power) : std::nullopt;
  const Total product = Total::product(value, power);
  return product.reaches(std::uint64_t{1} << 63) ? std::nullopt : std::optional(product.low);
}

class DecimalSum {
 public:
  void add(const Decimal& value) { sums_[place_of(value.exponent)].add(value.digits); }
  void add(const Decimal& value, std::uint64_t times) {
    sums_[place_of(value.exponent)].add(Total::product(value.digits, times));
  }
  void add(const DecimalSum& other);
  // Over the least power of ten that will do.
  [[nodiscard]] Ratio ratio() const;

 private:
  static constexpr int kLeastExponent = -340, kMostExponent = 308;
  static std::size_t place_of(int exponent) {
    return static_cast<std::size_t>(exponent - kLeastExponent);
  }

  std::array<Total, kMostExponent - kLeastExponent + 1> sums_{};
};

}  // namespace evencut
