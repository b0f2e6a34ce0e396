// Candidates in the order of j + 1 - w * rate, where the rate is one over a quota.
//
// An entry's whole quotas lie at or before 0. Between 0 and 1 it has one more candidate, which
// comes the earlier, the larger its remainder is. Where the whole quotas are too many, the answer
// lies at or before 0, and those with the smallest remainders come after it.
#pragma once

#include <atomic>
#include <functional>
#include <mutex>

#include "exact/order.hpp"

namespace evencut {

class ByRemainder final : public Order {
 public:
  static Candidate zero() { return {Weight(0.0), -1}; }
  static Candidate one() { return {Weight(0.0), 0}; }

  // The exact sum takes a pass, so it is asked for only where the rough one leaves a doubt.
  ByRemainder(Quota quota, Count k, const RoughSum& sum, std::function<Ratio()> exact_sum);

  // The answer lies at this point or after it.
  [[nodiscard]] Candidate earliest() const { return {Weight(0.0), -1 - most_excess(kind_)}; }
  [[nodiscard]] bool can_overfill() const { return most_excess(kind_) > 0; }
  // Whether the quota is Droop's, and as small as that can be.
  [[nodiscard]] bool has_least_quota() const { return whole_quota_ == 1; }

  [[nodiscard]] int compare(const Candidate& a, const Candidate& b) const override;
  [[nodiscard]] Gauge gauge(const Candidate& pivot) const override;
  [[nodiscard]] TieLine tie_line(const Candidate& pivot) const override;
  [[nodiscard]] Axis axis(const RoughSum& sum, double k) const override;
  [[nodiscard]] Candidate candidate_near(double x, const Axis& axis) const override;
  [[nodiscard]] double point_of(const Candidate& candidate, const Axis& axis) const override;

 private:
  [[nodiscard]] int compare_exactly(const Candidate& a, const Candidate& b) const;
  [[nodiscard]] const Ratio& exact_quota() const;
  [[nodiscard]] Ratio find_quota() const;
  [[nodiscard]] double least_point() const { return -most_excess(kind_); }
  [[nodiscard]] double quotas_in(const Weight& weight) const {
    return weight.rounded * scale_ * rate_;
  }

  Quota kind_;
  std::uint64_t k_;
  std::function<Ratio()> exact_sum_;
  double scale_, rate_ = 0;  // of a weight times scale_
  double whole_quota_ = 0;   // Droop's, if it is short
  mutable std::mutex finding_;
  mutable std::atomic<bool> is_found_{false};
  mutable Ratio quota_;
};

}  // namespace evencut
