#include "exact/order.hpp"

#include <numeric>

#include "filters/scalar.hpp"
// These build on the operations above.
#include "filters/curves.hpp"

namespace evencut {
namespace {

Count float_count(const Sequence& sequence, double t, Count low, Count high) {
  const double count = with_curve(
      sequence, [&](auto tag) { return count_up_to<decltype(tag)::kCurve>(t, sequence); });
  return count < 0x1p63 ? std::min(std::max(static_cast<Count>(count), low), high) : high;
}

// A ratio as unit / (period * 10^places), with the period prime to ten and to the unit. The unit is
// a double so that it cannot overflow: it is exact for as long as it is short.
struct ShortRatio {
  double unit, period;
  int places;
};

std::optional<ShortRatio> shortened(const Ratio& ratio) {
  const auto top = ratio.top.if_small(), bottom = ratio.bottom.if_small();
  if (!top || !bottom) return std::nullopt;
  const std::uint64_t common = std::gcd(*top, *bottom), unit = *top / common;
  std::uint64_t period = *bottom / common;
  ShortRatio found{static_cast<double>(unit), 0, 0};
  for (; period % 10 == 0; period /= 10) ++found.places;
  for (; period % 2 == 0; period /= 2, ++found.places) found.unit *= 5;
  for (; period % 5 == 0; period /= 5, ++found.places) found.unit *= 2;
  found.period = static_cast<double>(period);
  return found;
}

double ten_to(int exponent) {
  double power = 1;
  for (; exponent > 0; --exponent) power *= 10;
  return power;
}

WholeLine whole_line(const Sequence& sequence, const Ratio& step, Count origin, const Ratio& base,
                     bool base_is_negative) {
  const Natural unit = step.top * base.bottom;
  if (!(Ratio{unit}.rounded() * sequence.a < 0x1p60 && sequence.b < 0x1p53)) return {};
  const std::uint64_t each = unit.last_word(), start = (base.top * step.bottom).last_word();
  const auto a = static_cast<std::uint64_t>(sequence.a), b = static_cast<std::uint64_t>(sequence.b);
  return {true, (step.bottom * base.bottom).last_word(), a * each,
          (b - static_cast<std::uint64_t>(origin)) * each + (base_is_negative ? 0 - start : start)};
}

}  // namespace

TieLine make_tie_line(const Sequence& sequence, const Ratio& step, Count origin, const Ratio& base,
                      bool base_is_negative) {
  TieLine line{.wholes = whole_line(sequence, step, origin, base, base_is_negative)};
  const auto each = shortened(step), from = shortened(base);
  if (!each || !from || from->period != 1) return line;
  const int places = std::max(each->places, from->places);
  const double unit = each->unit * ten_to(places - each->places);
  const double digits = from->unit * ten_to(places - from->places);
  const auto start = static_cast<double>(origin);
  // 10^22 is the last power of ten that a double holds.
  if (places > 22 || std::max({unit, digits, each->period, start}) >= kShortDigits) return line;
  return {start,          each->period, unit, base_is_negative ? -digits : digits,
          ten_to(places), line.wholes};
}

std::array<Count, 2> count_range(const Sequence& sequence, const Gauge& gauge, double weight,
                                 Count low, Count high) {
  const double scaled = weight * gauge.scale;
  return {float_count(sequence, scaled * gauge.below + gauge.early, low, high),
          float_count(sequence, scaled * gauge.above + gauge.late, low, high)};
}

Standing Pivot::standing(const Weight& weight, Count low, Count high) const {
  auto [least, most] = count_range(order_->sequence(), gauge_, weight.rounded, low, high);
  while (least < most) {
    const Count j = least + (most - least) / 2;
    const int side = order_->compare({weight, j}, candidate_);
    if (side == 0) return {j + 1, true};
    if (side < 0) {
      least = j + 1;
    } else {
      most = j;
    }
  }
  return {least, false};
}

}  // namespace evencut
