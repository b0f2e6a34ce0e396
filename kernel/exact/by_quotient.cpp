#include "exact/by_quotient.hpp"

#include <cmath>
#include <limits>

#include "filters/scalar.hpp"
// These build on the operations above.
#include "filters/curves.hpp"

namespace evencut {
namespace {

using Limits = std::numeric_limits<double>;

double if_exact(const Natural& value) {
  const auto small = value.if_small();
  return small && *small >> 53 == 0 ? static_cast<double>(*small) : Limits::quiet_NaN();
}

Sequence in_floats(const Divisors& divisors) {
  const auto& [curve, a, b, first] = divisors;
  return {curve,       Ratio{b, a}.rounded(), Ratio{first, a}.rounded(),
          if_exact(a), if_exact(b),           if_exact(first)};
}

}  // namespace

ByQuotient::ByQuotient(const Divisors& divisors, const Shift& shift)
    : Order(in_floats(divisors)),
      divisors_(divisors),
      exact_shift_(shift.size),
      shift_(shift.is_negative ? -shift.size.rounded() : shift.size.rounded()) {}

// Within five roundings.
double ByQuotient::divisor(Count j) const {
  const double power = with_curve(sequence(), [&](auto tag) {
    return divisor_power<decltype(tag)::kCurve>(static_cast<double>(j), sequence());
  });
  return sequence().curve == Curve::kGeometric ? std::sqrt(power) : power;
}

// d(j), squared for kGeometric and times a for kLinear.
Ratio ByQuotient::exact_divisor(Count count) const {
  const auto& [curve, a, b, first] = divisors_;
  const auto j = static_cast<std::uint64_t>(count);
  if (curve == Curve::kLinear) return {j == 0 ? first : a * j + b};
  if (j == 0) return curve == Curve::kGeometric ? Ratio{first * first, a * a} : Ratio{first, a};
  if (curve == Curve::kGeometric) return {Natural(j) * (j + 1)};
  return {Natural(2 * j) * (j + 1), 2 * j + 1};
}

Ratio ByQuotient::exact_weight(const Weight& weight) const {
  const double shift = shift_of(weight);
  if (shift == 0) return weight.ratio();
  return shift > 0 ? weight.ratio() + exact_shift_ : weight.ratio() - exact_shift_;
}

int ByQuotient::compare(const Candidate& a, const Candidate& b) const {
  const bool first_is_free = sequence().start == 0;
  const bool a_free = a.j == 0 && first_is_free, b_free = b.j == 0 && first_is_free;
  if (a_free || b_free) return order_of(b_free, a_free);
  if (a.weight == b.weight) return order_of(a.j, b.j);

  const double shift = std::abs(shift_);
  const double scale = scale_for(std::max({a.weight.rounded, b.weight.rounded, shift}));
  const double u = a.weight.rounded * scale, v = b.weight.rounded * scale;
  const double p = divisor(a.j), q = divisor(b.j);
  const double gap = p * (v + shift_of(b.weight) * scale) - q * (u + shift_of(a.weight) * scale);
  const double slack = shift * scale * kMargin + slack_at(scale) + 0x1p-270;
  if (std::abs(gap) > (p * v + q * u) * kMargin + (p + q) * 2 * slack) return gap < 0 ? -1 : 1;
  if (const auto side = compare_in_words(a, b)) return *side;
  return compare_exactly(a, b);
}

// Most ties are between products of two 64-bit words, which spares them the long arithmetic.
std::optional<int> ByQuotient::compare_in_words(const Candidate& a, const Candidate& b) const {
  const Sequence& own = sequence();
  if (own.curve != Curve::kLinear || shift_ != 0 || a.weight.given || b.weight.given) {
    return std::nullopt;
  }
  const auto top = [&](Count j) {
    return j == 0 ? own.first : own.a * static_cast<double>(j) + own.b;
  };
  if (!(top(a.j) + top(b.j) < 0x1p53)) return std::nullopt;
  const Decimal u = a.weight.decimal(), v = b.weight.decimal();
  const int apart = u.exponent - v.exponent;
  const auto p = times_ten_to(static_cast<std::uint64_t>(top(a.j)), std::max(-apart, 0));
  const auto q = times_ten_to(static_cast<std::uint64_t>(top(b.j)), std::max(apart, 0));
  if (!p || !q) return std::nullopt;
  return order_of(Total::product(*p, v.digits), Total::product(*q, u.digits));
}

// Whole numbers in the ratio of two weights. A power of ten that they share is left out.
std::array<Natural, 2> ByQuotient::on_one_scale(const Weight& a, const Weight& b) const {
  if (shift_ == 0 && !a.given && !b.given) {
    const Decimal u = a.decimal(), v = b.decimal();
    const int apart = u.exponent - v.exponent;
    return {Natural(u.digits).times_ten_to(apart), Natural(v.digits).times_ten_to(-apart)};
  }
  const Ratio u = exact_weight(a), v = exact_weight(b);
  return {u.top * v.bottom, v.top * u.bottom};
}

int ByQuotient::compare_exactly(const Candidate& a, const Candidate& b) const {
  auto [right, left] = on_one_scale(a.weight, b.weight);
  if (sequence().curve == Curve::kGeometric) left = left * left, right = right * right;
  const Ratio p = exact_divisor(a.j), q = exact_divisor(b.j);
  if (sequence().curve != Curve::kLinear) left = left * q.bottom, right = right * p.bottom;
  return evencut::compare(left * p.top, right * q.top);
}

Gauge ByQuotient::gauge(const Candidate& pivot) const {
  const double own = pivot.weight.rounded, shift = shift_of(pivot.weight);
  const double scale = scale_for(std::max(own, std::abs(shift))), slack = slack_at(scale);
  const bool cancels = own < -2 * shift;
  const double weight =
      cancels ? exact_weight(pivot.weight).rounded(scale) : own * scale + shift * scale;
  const double d = divisor(pivot.j), moved = shift_ * scale;
  const double below = d / (weight + slack) * (1 - kMargin);
  const double above = d / (weight - slack) * (1 + kMargin);
  return {scale, below, std::min(moved * below, moved * above) - slack * above, above,
          std::max(moved * below, moved * above) + slack * above};
}

TieLine ByQuotient::tie_line(const Candidate& pivot) const {
  if (sequence().curve != Curve::kLinear) return {};
  const Ratio step = exact_weight(pivot.weight) / exact_divisor(pivot.j);
  return make_tie_line(sequence(), step, 0, exact_shift_, shift_ > 0);
}

// At the point x, the count of w is the number of divisors up to (w + shift) * scale * x.
Axis ByQuotient::axis(const RoughSum& sum, double k) const {
  const auto entries = static_cast<double>(sum.positive);
  const double scale = shift_ == 0 ? sum.scale() : std::min(sum.scale(), scale_for(shift_));
  const double weight = sum.times(scale);
  const double slope = std::max(weight + entries * shift_ * scale, weight * kMargin);
  const double offset = sequence().curve == Curve::kLinear ? sequence().offset : 0.5;
  const double start = std::max(k + entries * (offset - 0.5), k / 4) / slope;
  const double even = k / slope * (offset < 0.5 ? 1 - 0x1p-36 : 1 + 0x1p-36);
  return {scale, 0x1p-200, 0x1p400, false, start, even, slope};
}

Candidate ByQuotient::candidate_near(double x, const Axis& axis) const {
  // A large j keeps the weight of a far point from underflowing, and from drowning in the shift.
  const double far = x * axis.scale > 1e280 ? 0x1p62 : 2 * std::abs(shift_) * axis.scale * x;
  const Count j = static_cast<Count>(std::min(far, 0x1p62)) + Count{sequence().start == 0};
  const double least = std::max(Limits::denorm_min(), -2 * shift_);
  return {Weight(std::clamp(divisor(j) / x / axis.scale - shift_, least, Limits::max())), j};
}

double ByQuotient::point_of(const Candidate& candidate, const Axis& axis) const {
  const double weight = candidate.weight.rounded * axis.scale + shift_ * axis.scale;
  return std::clamp(divisor(candidate.j) / std::max(weight, 0x1p-800), axis.least, axis.most);
}

}  // namespace evencut
