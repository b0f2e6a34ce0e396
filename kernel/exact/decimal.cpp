#include "exact/decimal.hpp"

#include <charconv>

#include "filters/scalar.hpp"

namespace evencut {

Decimal Decimal::trimmed() const {
  Decimal value = *this;
  for (; value.exponent < 0 && value.digits % 10 == 0; ++value.exponent) value.digits /= 10;
  return value;
}

Ratio Decimal::ratio() const {
  return {Natural(digits).times_ten_to(exponent), Natural(1).times_ten_to(-exponent)};
}

Decimal printed_decimal(double value) {
  if (value < 0x1p53 && value == floor_of(value)) return {static_cast<std::uint64_t>(value), 0};
  char text[32];
  const char* end = std::to_chars(text, text + 32, value, std::chars_format::scientific).ptr;
  Decimal found{0, 1};
  const char* at = text;
  for (; *at != 'e'; ++at) {
    if (*at == '.') continue;
    found.digits = found.digits * 10 + static_cast<std::uint64_t>(*at - '0');
    --found.exponent;
  }
  int exponent = 0;
  std::from_chars(at + 2, end, exponent);
  found.exponent += at[1] == '-' ? -exponent : exponent;
  return found;
}

void DecimalSum::add(const DecimalSum& other) {
  for (std::size_t i = 0; i < sums_.size(); ++i) sums_[i].add(other.sums_[i]);
}

Ratio DecimalSum::ratio() const {
  Natural digits;
  int exponent = kMostExponent;
  for (int next = kMostExponent; next >= kLeastExponent; --next) {
    const Total& sum = sums_[place_of(next)];
    if (!sum.reaches(1)) continue;
    if (!digits.is_zero()) digits = digits.times_ten_to(exponent - next);
    digits = digits + Natural(sum);
    exponent = next;
  }
  for (Natural tenth = digits; exponent < 0 && tenth.divide_by(10) == 0; ++exponent) digits = tenth;
  return {digits.times_ten_to(exponent), Natural(1).times_ten_to(-exponent)};
}

}  // namespace evencut
