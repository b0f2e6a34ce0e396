#include "exact/exact.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstring>
#include <limits>
#include <numeric>

#include "exact/natural.hpp"
#include "filters/scalar.hpp"
// These build on the operations above.
#include "filters/curves.hpp"

namespace evencut {
namespace {

constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();

// d(j), squared for kGeometric, up to a factor that all j share.
struct Ratio {
  Natural top, bottom;
};

Ratio exact_divisor(const Sequence& sequence, Count count) {
  const auto j = static_cast<std::uint64_t>(count);
  if (sequence.curve == Curve::kLinear) {
    if (j == 0) return {Natural(sequence.first), Natural(1)};
    return {Natural(sequence.a) * Natural(j) + Natural(sequence.b), Natural(1)};
  }
  return {Natural(j) * Natural(j + 1), Natural(sequence.curve == Curve::kHarmonic ? 2 * j + 1 : 1)};
}

double float_count(const Sequence& sequence, double t) {
  if (sequence.curve == Curve::kLinear) return count_up_to<Curve::kLinear>(t, sequence);
  if (sequence.curve == Curve::kGeometric) return count_up_to<Curve::kGeometric>(t, sequence);
  return count_up_to<Curve::kHarmonic>(t, sequence);
}

Count clamped(double count, Count low, Count high) {
  return count < 0x1p63 ? std::min(std::max(static_cast<Count>(count), low), high) : high;
}

// Multiplies unless the product would reach 10^15, from where a decimal is no longer short.
bool grow(std::uint64_t& value, std::uint64_t factor) {
  if (static_cast<double>(value) * static_cast<double>(factor) >= 1e15) return false;
  value *= factor;
  return true;
}

}  // namespace

Decimal Weight::decimal() const {
  if (whole >= 0) return {static_cast<std::uint64_t>(whole), 0};
  if (rounded < 0x1p53 && rounded == floor_of(rounded)) {
    return {static_cast<std::uint64_t>(rounded), 0};
  }
  char text[32];
  const char* end = std::to_chars(text, text + 32, rounded, std::chars_format::scientific).ptr;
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

Sequence make_sequence(Curve curve, std::uint64_t a, std::uint64_t b, std::uint64_t first) {
  const auto slope = static_cast<double>(a);
  return {curve, a, b, first, static_cast<double>(b) / slope, static_cast<double>(first) / slope};
}

double divisor(const Sequence& sequence, Count j) {
  const auto at = static_cast<double>(j);
  if (sequence.curve == Curve::kLinear) return divisor_power<Curve::kLinear>(at, sequence);
  if (sequence.curve == Curve::kHarmonic) return divisor_power<Curve::kHarmonic>(at, sequence);
  return std::sqrt(divisor_power<Curve::kGeometric>(at, sequence));
}

double scale_for(double value) {
  std::uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof bits);
  bits = (2046 - std::clamp<std::uint64_t>(bits >> 52, 23, 2023)) << 52;
  std::memcpy(&value, &bits, sizeof bits);
  return value;
}

int compare(const Sequence& sequence, const Candidate& a, const Candidate& b) {
  const bool a_free = a.j == 0 && sequence.first == 0, b_free = b.j == 0 && sequence.first == 0;
  if (a_free || b_free) return static_cast<int>(b_free) - static_cast<int>(a_free);
  if (a.weight.same(b.weight)) return static_cast<int>(a.j > b.j) - static_cast<int>(a.j < b.j);

  const Decimal u = a.weight.decimal(), v = b.weight.decimal();
  // Digits differ by less than 10^20 and divisors by less than 10^36.
  const int shift = u.exponent - v.exponent;
  if (std::abs(shift) > 60) return -shift;
  Natural left = Natural(v.digits).times_ten_to(-shift);
  Natural right = Natural(u.digits).times_ten_to(shift);
  if (sequence.curve == Curve::kGeometric) {
    left = left * left;
    right = right * right;
  }
  const Ratio p = exact_divisor(sequence, a.j), q = exact_divisor(sequence, b.j);
  if (sequence.curve != Curve::kHarmonic) return compare(left * p.top, right * q.top);
  return compare(left * p.top * q.bottom, right * q.top * p.bottom);
}

Pivot::Pivot(const Sequence& sequence, const Candidate& candidate)
    : sequence_(sequence), candidate_(candidate), gauge_{} {
  const double scale = scale_for(candidate.weight.rounded);
  // A subnormal double is up to 2^-1075 from its decimal, which matters beside a tiny pivot alone.
  const double slack = scale > 0x1p800 ? scale * 0x1p-1000 * 0x1p-75 : 0.0;
  const double weight = candidate.weight.rounded * scale, d = divisor(sequence, candidate.j);
  gauge_ = {scale, slack, d / (weight + slack) * (1 - kMargin),
            d / (weight - slack) * (1 + kMargin)};
}

Standing Pivot::standing(const Weight& weight, Count low, Count high) const {
  const double scaled = weight.rounded * gauge_.scale;
  const double least = float_count(sequence_, (scaled - gauge_.slack) * gauge_.below);
  const double most = float_count(sequence_, (scaled + gauge_.slack) * gauge_.above);
  if (least == most) return {clamped(least, low, high), false};
  return search(weight, clamped(least, low, high), clamped(most, low, high));
}

Standing Pivot::search(const Weight& weight, Count least, Count most) const {
  while (least < most) {
    const Count j = least + (most - least) / 2;
    const int order = compare(sequence_, {weight, j}, candidate_);
    if (order == 0) return {j + 1, true};
    if (order < 0) {
      least = j + 1;
    } else {
      most = j;
    }
  }
  return {least, false};
}

TieTests Pivot::tie_tests() const {
  const Weight& weight = candidate_.weight;
  // From 2^53 on, a double may stand for several integers.
  TieTests tests{weight.rounded < 0x1p53 ? weight.rounded : kNaN, static_cast<double>(candidate_.j),
                 1.0, kNaN, 1.0};
  auto steps = static_cast<std::uint64_t>(candidate_.j);
  if (sequence_.curve != Curve::kLinear || !grow(steps, sequence_.a)) return tests;

  // Write weight / (a j + b) as unit / (period * 10^places), with period prime to ten and to unit.
  const Decimal value = weight.decimal();
  std::uint64_t period = candidate_.j == 0 ? sequence_.first : steps + sequence_.b;
  const std::uint64_t common = std::gcd(value.digits, period);
  std::uint64_t unit = value.digits / common;
  int places = -value.exponent;
  period /= common;
  bool fits = true;
  for (; period % 10 == 0; period /= 10) ++places;
  for (; period % 2 == 0; period /= 2, ++places) fits = fits && grow(unit, 5);
  for (; period % 5 == 0; period /= 5, ++places) fits = fits && grow(unit, 2);
  for (; places < 0; ++places) fits = fits && grow(unit, 10);
  if (!fits || !grow(unit, 1) || places > 22) return tests;  // 10^22 is the last exact double
  tests.period = static_cast<double>(period);
  tests.unit = static_cast<double>(unit);
  for (; places > 0; --places) tests.decimal *= 10;
  return tests;
}

}  // namespace evencut
