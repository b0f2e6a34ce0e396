// Candidates in the order of d(j) / (w + shift).
#pragma once

#include "exact/order.hpp"

namespace evencut {

// For kLinear, d(j) is (a j + b) / a. With every curve, d(0) is first / a.
// Both b / a and first / a are zero, or lie between 2^-100 and 2^100.
struct Divisors {
  Curve curve = Curve::kLinear;
  Natural a = 1, b = 1, first = 1;
};

// Its numerator and denominator are below 2^200. The entries' cutoff must keep w + shift positive.
struct Shift {
  Ratio size;
  bool is_negative = false;
};

class ByQuotient final : public Order {
 public:
  explicit ByQuotient(const Divisors& divisors = {}, const Shift& shift = {});

  [[nodiscard]] int compare(const Candidate& a, const Candidate& b) const override;
  [[nodiscard]] Gauge gauge(const Candidate& pivot) const override;
  [[nodiscard]] TieLine tie_line(const Candidate& pivot) const override;
  [[nodiscard]] Axis axis(const RoughSum& sum, double k) const override;
  [[nodiscard]] Candidate candidate_near(double x, const Axis& axis) const override;
  [[nodiscard]] double point_of(const Candidate& candidate, const Axis& axis) const override;

  // With the shift.
  [[nodiscard]] Ratio exact_weight(const Weight& weight) const;

 private:
  [[nodiscard]] double divisor(Count j) const;
  [[nodiscard]] Ratio exact_divisor(Count j) const;
  [[nodiscard]] double shift_of(const Weight& weight) const { return weight.given ? 0 : shift_; }
  [[nodiscard]] std::optional<int> compare_in_words(const Candidate& a, const Candidate& b) const;
  [[nodiscard]] std::array<Natural, 2> on_one_scale(const Weight& a, const Weight& b) const;
  [[nodiscard]] int compare_exactly(const Candidate& a, const Candidate& b) const;

  Divisors divisors_;
  Ratio exact_shift_;  // without its sign
  double shift_;
};

}  // namespace evencut
