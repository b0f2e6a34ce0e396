#include "exact/by_remainder.hpp"

#include <cmath>
#include <limits>
#include <utility>

namespace evencut {
namespace {

constexpr double kRateMargin = RoughSum::kMargin;
// Rounding a larger quota to a whole number stays within the margin.
constexpr double kLongQuota = 0x1p46;

}  // namespace

ByRemainder::ByRemainder(Quota quota, Count k, const RoughSum& sum,
                         std::function<Ratio()> exact_sum)
    : Order(kWholeSteps),
      kind_(quota),
      k_(static_cast<std::uint64_t>(k)),
      exact_sum_(std::move(exact_sum)),
      scale_(sum.scale()) {
  rate_ = (static_cast<double>(k) + added_to_k(quota)) / sum.times(scale_);
  const double rough = 1 / rate_ / scale_;
  if (quota == Quota::kDroop && rough < kLongQuota) {
    const double least = std::floor(rough * (1 - kRateMargin));
    const bool is_sure = least == std::floor(rough * (1 + kRateMargin));
    whole_quota_ = is_sure ? least + 1 : exact_quota().rounded();
    scale_ = 1, rate_ = 1 / whole_quota_;
  } else if (slack_at(scale_) > 0) {  // the rough sum of subnormal weights is too rough
    rate_ = 1 / exact_quota().rounded(scale_);
  }
}

const Ratio& ByRemainder::exact_quota() const {
  if (!is_found_) {
    const std::scoped_lock lock(finding_);
    if (!is_found_) quota_ = find_quota();
    is_found_ = true;
  }
  return quota_;
}

Ratio ByRemainder::find_quota() const {
  if (whole_quota_ > 0) return {static_cast<std::uint64_t>(whole_quota_)};
  Ratio sum = exact_sum_();
  const std::uint64_t parts = k_ + static_cast<std::uint64_t>(added_to_k(kind_));
  if (kind_ != Quota::kDroop) return sum / Ratio{parts};
  // The denominator is a power of ten.
  while (sum.bottom.divide_by(10) == 0) sum.top.divide_by(10);
  sum.top.divide_by(parts);
  return {sum.top + 1};
}

int ByRemainder::compare(const Candidate& a, const Candidate& b) const {
  if (a.weight == b.weight) return order_of(a.j, b.j);
  // Rounding to a double never turns two weights round.
  if (a.j == b.j && a.weight.rounded != b.weight.rounded) {
    return order_of(b.weight.rounded, a.weight.rounded);
  }
  const double u = quotas_in(a.weight), v = quotas_in(b.weight);
  const double steps = static_cast<double>(a.j) - static_cast<double>(b.j), gap = steps - (u - v);
  const double sizes = std::abs(static_cast<double>(a.j)) + std::abs(static_cast<double>(b.j));
  const double doubt = (u + v) * kRateMargin + sizes * kMargin + 4 * slack_at(scale_) * rate_;
  if (std::abs(gap) > doubt + 0x1p-200) return gap < 0 ? -1 : 1;
  if (a.j == b.j) return evencut::compare(b.weight.ratio(), a.weight.ratio());
  return a.j < b.j ? compare_exactly(a, b) : -compare_exactly(b, a);
}

// The one with the greater j makes up for that if its weight is larger by as many quotas.
int ByRemainder::compare_exactly(const Candidate& a, const Candidate& b) const {
  const std::uint64_t apart = static_cast<std::uint64_t>(b.j) - static_cast<std::uint64_t>(a.j);
  const Ratio& quota = exact_quota();
  const auto top = quota.top.if_small(), bottom = quota.bottom.if_small();
  const Decimal u = a.weight.decimal(), v = b.weight.decimal();
  // Whole numbers and amounts of money fit in 64-bit words.
  for (int places = 0; top && bottom && places <= 6; places += 3) {
    const auto from = times_ten_to(u.digits, u.exponent + places);
    const auto to = times_ten_to(v.digits, v.exponent + places), each = times_ten_to(*top, places);
    if (!from || !to || !each) continue;
    if (*to < *from) return -1;
    return order_of(Total::product(*to - *from, *bottom), Total::product(apart, *each));
  }
  const int exponent = std::min(u.exponent, v.exponent);
  const Natural from = Natural(u.digits).times_ten_to(u.exponent - exponent);
  const Natural to = Natural(v.digits).times_ten_to(v.exponent - exponent);
  if (evencut::compare(to, from) < 0) return -1;
  return evencut::compare((to - from).times_ten_to(exponent) * quota.bottom,
                          Natural(apart).times_ten_to(-exponent) * quota.top);
}

Gauge ByRemainder::gauge(const Candidate& pivot) const {
  const double quotas = quotas_in(pivot.weight), next = static_cast<double>(pivot.j) + 1;
  // An entry that is held at its maximum can have more quotas than a double holds.
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  if (!(quotas < 0x1p1000)) return {scale_, rate_, -kInfinity, rate_, kInfinity};
  const double doubt =
      quotas * kRateMargin + std::abs(next) * kMargin + 4 * slack_at(scale_) * rate_;
  return {scale_, rate_ * (1 - kRateMargin), next - quotas - doubt, rate_ * (1 + kRateMargin),
          next - quotas + doubt};
}

TieLine ByRemainder::tie_line(const Candidate& pivot) const {
  return make_tie_line(sequence(), exact_quota(), pivot.j + 1, pivot.weight.ratio(), false);
}

Axis ByRemainder::axis(const RoughSum& sum, double) const {
  return {scale_, least_point(), 1, true, 0.5, 0.5, static_cast<double>(sum.positive)};
}

Candidate ByRemainder::candidate_near(double x, const Axis&) const {
  if (x <= least_point()) return earliest();
  const double next = x < 1 ? std::ceil(x) : 1;
  const double weight = (x < next ? next - x : 0) / rate_ / scale_;
  return {Weight(std::min(weight, std::numeric_limits<double>::max())),
          static_cast<Count>(next) - 1};
}

double ByRemainder::point_of(const Candidate& candidate, const Axis&) const {
  const double x = static_cast<double>(candidate.j) + 1 - quotas_in(candidate.weight);
  return std::clamp(x, least_point(), 1.0);
}

}  // namespace evencut
