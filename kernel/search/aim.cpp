// Interpolation finds the points at which the estimate is a little short of k, and a little past
// it. Where that stalls, the sample has a large tie, and the median of a few candidates finds it.
#include "search/aim.hpp"

#include "exact/select.hpp"
#include "exact/solver.hpp"
#include "search/estimate.hpp"

namespace evencut {
namespace {

constexpr double kDeviations = 3.3;
constexpr int kMostSteps = 24;
constexpr std::size_t kMiddles = 7;

template <class T>
class Aimer {
 public:
  Aimer(const Surveyed<T>& surveyed, const Order& order, const Axis& axis, double k,
        const Machine& machine)
      : estimate_(surveyed, order, axis, k, machine),
        order_(&order),
        axis_(axis),
        machine_(machine) {}

  // Returns the estimate's standard error.
  double start(const Bracket& bracket) {
    is_closed_ = {bracket.lower.has_value(), bracket.upper.has_value()};
    if (bracket.lower) keep(estimate_.exactly(estimate_.beside(bracket.lower->candidate, true))[1]);
    if (bracket.upper) keep(estimate_.exactly(estimate_.beside(bracket.upper->candidate, true))[0]);
    if (bracket.lower && bracket.upper) {
      return estimate_.fit_chord(probes_[0], bracket.lower->excess, probes_[1],
                                 bracket.upper->excess);
    }
    if (const auto& end = bracket.lower ? bracket.lower : bracket.upper) {
      return estimate_.fit_end(probes_[0], end->excess);
    }
    const Probe first = keep(estimate_.at(axis_.start));
    if (estimate_.factor == 1) return 0;
    // The spread changes from point to point, so it is taken near the answer.
    beyond(false, 0, 2 * estimate_.factor * std::sqrt(first.spread + 2), false);
    return estimate_.fit_weight(nearest(false));
  }

  // A candidate at which the total is short of k, or else past it, by the margin and if possible
  // no more than the tolerance besides.
  Candidate beyond(bool is_first, double margin, double tolerance, bool checks) {
    const double target = target_ = -0.5 + (is_first ? -margin : margin);
    const double aim = target + (is_first ? -tolerance : tolerance) / 2;
    const std::optional<Probe>& own = is_first ? lower_ : upper_;
    recall();
    bool stalls = false;
    for (int step = 0; step < kMostSteps; ++step) {
      if (own && std::abs(estimate_.excess(*own) - target) <= tolerance) break;
      if (!lower_ || !upper_) {
        if (!stride(nearest(true), aim, step)) break;
      } else if (!(lower_->x < upper_->x) || (stalls && !try_median(*lower_, *upper_))) {
        break;
      } else {
        stalls = stalls ? has_ties_ : !interpolate(*lower_, *upper_, aim);
      }
    }
    const Probe found = nearest(is_first);
    return checks ? checked(found, tolerance) : found.candidate;
  }

  // Whether the last target lay within the jump at a single candidate.
  [[nodiscard]] bool has_found_tie() const {
    return lower_ && upper_ && lower_->candidate == upper_->candidate;
  }

 private:
  const Probe& keep(const Probe& probe) {
    count_ = std::min(count_ + 1, probes_.size());
    return probes_[count_ - 1] = probe;
  }

  // Starts from the nearest earlier probes on either side of the target.
  void recall() {
    lower_.reset(), upper_.reset();
    for (std::size_t i = 0; i < count_; ++i) {
      const Probe& probe = probes_[i];
      if (estimate_.excess(probe) < target_) {
        if (!lower_ || probe.x >= lower_->x) lower_ = probe;
      } else if (!upper_ || probe.x <= upper_->x) {
        upper_ = probe;
      }
    }
  }

  // On one side of the target, or on the other if that has none.
  [[nodiscard]] Probe nearest(bool is_lower) const {
    return (is_lower ? lower_ : upper_).value_or((is_lower ? upper_ : lower_).value_or(probes_[0]));
  }

  // Returns the probe's excess.
  double take(const Probe& probe) {
    const double excess = estimate_.excess(keep(probe));
    (excess < target_ ? lower_ : upper_) = probe;
    return excess;
  }

  // Goes further on the side that has no probe yet, in ever longer strides, if there is room.
  bool stride(const Probe& from, double aim, int step) {
    const bool rises = lower_.has_value();
    if (is_closed_[rises] || from.x == (rises ? axis_.most : axis_.least)) return false;
    const auto growth = std::bit_cast<double>(Count{1023 + step * step * step / 3} << 52);
    take(estimate_.at(from.x + (aim - estimate_.excess(from)) / axis_.slope * growth));
    return step < 13;
  }

  // Returns whether that has come much closer to the aim than either end was.
  bool interpolate(const Probe& lower, const Probe& upper, double aim) {
    const double below = aim - estimate_.excess(lower), above = estimate_.excess(upper) - aim;
    const double part = std::clamp(below / (below + above), 0x1p-40, 1 - 0x1p-40);
    const double missed = take(estimate_.at(lower.x + (upper.x - lower.x) * part)) - aim;
    return std::abs(missed) < 0.7 * std::min(std::abs(below), std::abs(above));
  }

  // Returns whether there was a candidate between the two.
  bool try_median(const Probe& lower, const Probe& upper) {
    std::vector<Candidate> middles = middles_between(lower, upper);
    if (middles.empty()) return false;
    const auto order = [&](const Candidate& a, const Candidate& b) {
      return order_of(order_->point_of(a, axis_), order_->point_of(b, axis_));
    };
    const Candidate median = nth(middles.data(), middles.size(), middles.size() / 2, order);
    const auto is_alike = [&](const Candidate& each) { return order(each, median) == 0; };
    has_ties_ = std::count_if(middles.begin(), middles.end(), is_alike) > 1;
    if (take(estimate_.beside(median, false)) < target_) take(estimate_.beside(median, true));
    return true;
  }

  // One candidate from each of a few stretches of the sample, which may be sorted.
  std::vector<Candidate> middles_between(const Probe& from, const Probe& to) {
    const Gauge first = order_->gauge(from.candidate), second = order_->gauge(to.candidate);
    const Sequence& sequence = order_->sequence();
    const std::size_t whole = estimate_.sample.size;
    std::vector<Candidate> middles;
    middles.reserve(2 * kMiddles);
    std::size_t next = 0;
    const auto visit = [&](const Chunk<T>& chunk, std::size_t at, std::size_t size) {
      if (next >= at + size) return;
      Marks marks{};
      typed<T>(machine_).sift(chunk, sequence, first, second, marks.data(), nullptr);
      for (std::size_t i = next_mark(marks, next - std::min(next, at)); i < size;) {
        const auto [weight, low, high] = entry_at(chunk, i);
        const auto rough = static_cast<double>(weight);
        const Count least = count_range(sequence, first, rough, low, high)[from.late];
        const Count most = count_range(sequence, second, rough, low, high)[to.late];
        if (weight > 0 && least < most) {
          middles.push_back({Weight(weight), least + (most - least) / 2});
          next = at + i + whole / kMiddles;
        }
        i = next_mark(marks, std::max(next, at + i + 1) - at);
      }
    };
    Chunker<T>(estimate_.sample, machine_).each(0, whole, visit);
    return middles;
  }

  // Floats may have blurred many candidates into one. The sample is then solved exactly.
  [[nodiscard]] Candidate checked(const Probe& found, double tolerance) const {
    const auto [before, through] = estimate_.exactly(found);
    const double early = estimate_.excess(before), late = estimate_.excess(through);
    if (early - 2 * tolerance <= target_ && target_ <= late + 2 * tolerance) return found.candidate;
    if (late < target_ ? !upper_ : !lower_) return found.candidate;  // the axis ends there
    const double rank = std::ceil(through.sampled + (target_ - late) / estimate_.factor);
    if (!(rank > 0 && rank < 0x1p63)) return found.candidate;
    const auto k = static_cast<std::uint64_t>(rank);
    if (!survey(estimate_.sample, order_->sequence(), machine_).has_rank(k)) return found.candidate;
    const std::array hints{lower_.value_or(found).candidate, upper_.value_or(found).candidate};
    return solve(estimate_.sample, *order_, k, hints, machine_);
  }

  Estimate<T> estimate_;
  const Order* order_;
  Axis axis_;
  Machine machine_;
  std::array<bool, 2> is_closed_{};  // whether the bracket has a lower end, and an upper one
  std::array<Probe, 16> probes_;
  std::size_t count_ = 0;
  bool has_ties_ = false;  // whether the last median was found more than once
  double target_ = 0;
  std::optional<Probe> lower_, upper_;  // the nearest on either side of it
};

void keep_within(Candidate& candidate, const Candidate& end, int side, const Order& order) {
  if (order.compare(candidate, end) * side > 0) candidate = end;
}

}  // namespace

template <class T>
std::array<Candidate, 2> aim(const Surveyed<T>& surveyed, const Order& order, const Axis& axis,
                             std::uint64_t k, const Bracket& bracket, double caution,
                             const Machine& machine) {
  const auto target = static_cast<double>(k);
  Aimer<T> aimer(surveyed, order, axis, target, machine);
  const double spread = kDeviations * aimer.start(bracket);
  const double margin = std::min(caution * (spread + target * 0x1p-44), 0x1p400);
  const double tolerance = margin / 4 + 3 + static_cast<double>(surveyed.sample.size) / 400;
  // Where the sample would leave much of the input in the band, probing all of it costs less.
  if (surveyed.is_sampled() && caution * spread > static_cast<double>(surveyed.entries.size) / 16) {
    Axis nearer = axis;
    nearer.start = order.point_of(aimer.beyond(false, 0, tolerance, false), axis);
    const Surveyed<T> all{surveyed.entries, surveyed.found, surveyed.entries};
    return aim(all, order, nearer, k, bracket, 1, machine);
  }
  const bool checks = surveyed.is_sampled();
  std::array<Candidate, 2> guess{aimer.beyond(true, margin, tolerance, checks),
                                 aimer.beyond(false, margin, tolerance, checks)};
  if (!checks && aimer.has_found_tie()) guess[0] = guess[1];
  if (order.compare(guess[0], guess[1]) > 0) std::swap(guess[0], guess[1]);
  for (Candidate& each : guess) {
    if (axis.is_closed) {
      keep_within(each, order.candidate_near(axis.least, axis), -1, order);
      keep_within(each, order.candidate_near(axis.most, axis), 1, order);
    }
    if (bracket.lower) keep_within(each, bracket.lower->candidate, -1, order);
    if (bracket.upper) keep_within(each, bracket.upper->candidate, 1, order);
  }
  return guess;
}

template std::array<Candidate, 2> aim(const Surveyed<double>&, const Order&, const Axis&,
                                      std::uint64_t, const Bracket&, double, const Machine&);
template std::array<Candidate, 2> aim(const Surveyed<Count>&, const Order&, const Axis&,
                                      std::uint64_t, const Bracket&, double, const Machine&);

}  // namespace evencut
