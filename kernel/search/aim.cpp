// A probe counts the sample at a point. The total there is estimated as that count, scaled up, plus
// a straight line. At first the line makes up for the weight that the sample lacks or has too much
// of. Later it passes through the totals that are known.
#include "search/aim.hpp"

#include <cmath>

#include "exact/select.hpp"
#include "passes/chunks.hpp"

namespace evencut {
namespace {

constexpr double kDeviations = 3.3;
constexpr int kMostSteps = 24;

struct Probe {
  Candidate candidate{Weight(0.0), 0};
  double x = 0;
  double slope = 0;    // the count for each unit of weight, on the axis's scale
  double sampled = 0;  // the sample's own total
  double spread = 0;   // of its counts about the line, as a sum of squares
};

template <class T>
class Estimate {
 public:
  Estimate(const Surveyed<T>& surveyed, const Order& order, const Axis& axis, double k,
           const Machine& machine)
      : chunker_(surveyed.sample, machine),
        filters_(&typed<T>(machine)),
        order_(&order),
        axis_(axis),
        size_(surveyed.sample.size),
        factor_(static_cast<double>(surveyed.entries.size) / static_cast<double>(size_)),
        k_(k),
        level_(-k) {
    if (!surveyed.is_sampled()) return;
    const Survey own = survey(surveyed.sample, order.sequence(), machine);
    lacking_ = surveyed.found.sum.times(axis.scale) - factor_ * own.sum.times(axis.scale);
    is_capped_ = surveyed.sample.high.each || surveyed.sample.high.all != kMaxCount;
  }

  // Fits the line to the bracket, and returns the estimate's standard error.
  double start(const Bracket& bracket) {
    if (bracket.lower) lower_ = through(bracket.lower->candidate), has_lower_ = true;
    if (bracket.upper) upper_ = before(bracket.upper->candidate), has_upper_ = true;
    is_closed_ = {has_lower_, has_upper_};
    if (has_lower_ && has_upper_) return fit_chord(bracket);
    const Probe first = has_lower_ ? lower_ : has_upper_ ? upper_ : at(axis_.start);
    double spread = first.spread;
    // Where most entries are at their caps, their weights say nothing of their counts.
    if (is_capped_) {
      const double alone =
          count(first.candidate, first.x, order_->gauge(first.candidate), 0).spread;
      if (alone < spread) spread = alone, lacking_ = 0;
    }
    if (has_lower_ || has_upper_) {
      level_ += (has_lower_ ? bracket.lower : bracket.upper)->excess - excess(first);
    } else {
      lower_ = upper_ = first;
      (excess(first) < 0 ? has_lower_ : has_upper_) = true;
    }
    // Counting two more allows for a rare kind of entry that the sample has missed.
    return factor_ > 1 ? factor_ * std::sqrt(spread + 2) : 0;
  }

  // A candidate at which the excess is beyond the target, by no more than the tolerance if there is
  // one. The target is below zero for the first candidate, and above for the second.
  Candidate beyond(double target, double tolerance) {
    const bool is_first = target < 0;
    const double aim = target + (is_first ? -tolerance : tolerance) / 2;
    recall(target);
    bool is_stuck = false;
    for (int step = 0; step < kMostSteps; ++step) {
      const bool has_own = is_first ? has_lower_ : has_upper_;
      if (has_own && std::abs(excess(is_first ? lower_ : upper_) - target) <= tolerance) break;
      if (!has_lower_ || !has_upper_) {
        if (!stride(aim, target, step)) break;
        continue;
      }
      if (!(lower_.x < upper_.x)) break;
      const double gap = excess(upper_) - excess(lower_);
      if (is_stuck ? !try_median(target) : !interpolate(aim, target)) break;
      is_stuck = !is_stuck && !(excess(upper_) - excess(lower_) < 0.75 * gap) && !is_near(aim, gap);
    }
    return ((is_first ? has_lower_ : !has_upper_) ? lower_ : upper_).candidate;
  }

 private:
  [[nodiscard]] double excess(const Probe& probe) const {
    return factor_ * probe.sampled + lacking_ * probe.slope + tilt_ * probe.x + level_;
  }

  // Whether one end has come much closer to the aim than the gap that there was.
  [[nodiscard]] bool is_near(double aim, double gap) const {
    return std::abs(excess(last_) - aim) < std::min(gap, missed_) / 2;
  }

  double fit_chord(const Bracket& bracket) {
    lacking_ = 0;
    const double below = bracket.lower->excess - excess(lower_);
    const double above = bracket.upper->excess - excess(upper_);
    if (factor_ > 1 && lower_.x < upper_.x) tilt_ = (above - below) / (upper_.x - lower_.x);
    level_ += below - tilt_ * lower_.x;
    const double between = std::min(upper_.sampled - lower_.sampled, static_cast<double>(size_));
    return factor_ > 1 ? factor_ * std::sqrt(std::max(between, 0.0) / 4 + 1) : 0;
  }

  Probe count(const Candidate& candidate, double x, const Gauge& gauge, double slope) {
    ChunkProbe sums;
    chunker_.each(0, size_, [&](const Chunk<T>& chunk, std::size_t, std::size_t) {
      filters_->probe(chunk, order_->sequence(), gauge, slope, sums);
    });
    const double mean = sums.distances / static_cast<double>(size_);
    const double own_slope = lacking_ == 0 ? 0 : gauge.above * (gauge.scale / axis_.scale);
    const Probe found{candidate, x, std::min(own_slope, 0x1p500), std::min(sums.total, 0x1p500),
                      std::max(sums.squares - mean * sums.distances, 0.0)};
    if (count_ < probes_.size()) probes_[count_++] = found;
    return found;
  }

  Probe at(double x) {
    x = x > axis_.least ? std::min(x, axis_.most) : axis_.least;
    const Candidate candidate = order_->candidate_near(x, axis_);
    const Gauge gauge = order_->gauge(candidate);
    return count(candidate, x, gauge, gauge.above);
  }

  Probe through(const Candidate& candidate) {
    const Gauge gauge = order_->gauge(candidate);
    return count(candidate, order_->point_of(candidate, axis_), gauge, gauge.above);
  }

  Probe before(const Candidate& candidate) {
    Gauge gauge = order_->gauge(candidate);
    gauge.above = gauge.below, gauge.late = gauge.early;
    return count(candidate, order_->point_of(candidate, axis_), gauge, gauge.above);
  }

  // Starts from the nearest earlier probes on either side of the target.
  void recall(double target) {
    has_lower_ = has_upper_ = false;
    missed_ = 0x1p600;
    for (std::size_t i = 0; i < count_; ++i) {
      const Probe& probe = probes_[i];
      if (excess(probe) < target) {
        if (!has_lower_ || probe.x >= lower_.x) lower_ = probe, has_lower_ = true;
      } else if (!has_upper_ || probe.x <= upper_.x) {
        upper_ = probe, has_upper_ = true;
      }
    }
  }

  // Returns whether the probe is below the target.
  bool take(const Probe& probe, double target) {
    last_ = probe;
    const bool is_below = excess(probe) < target;
    (is_below ? lower_ : upper_) = probe;
    (is_below ? has_lower_ : has_upper_) = true;
    return is_below;
  }

  // Goes further on the side that has no probe yet, in ever longer strides.
  bool stride(double aim, double target, int step) {
    const Probe& from = has_lower_ ? lower_ : upper_;
    if (is_closed_[has_lower_] || from.x == (has_lower_ ? axis_.most : axis_.least)) return false;
    const double growth = std::bit_cast<double>(Count{1023 + step * step * step / 3} << 52);
    take(at(from.x + (aim - excess(from)) / axis_.slope * growth), target);
    return step < 13;
  }

  bool interpolate(double aim, double target) {
    const double below = aim - excess(lower_), above = excess(upper_) - aim;
    missed_ = std::min(std::abs(below), std::abs(above));
    const double part = std::clamp(below / (below + above), 0x1p-40, 1 - 0x1p-40);
    take(at(lower_.x + (upper_.x - lower_.x) * part), target);
    return true;
  }

  // Interpolation cannot split a large tie, but the median of a few candidates finds it.
  bool try_median(double target) {
    const std::optional<Candidate> median = median_between();
    if (!median) return true;
    const Probe early = before(*median);
    const bool is_inside = lower_.x < early.x && early.x < upper_.x;
    if (take(early, target)) take(through(*median), target);
    return is_inside;
  }

  std::optional<Candidate> median_between() {
    const Gauge first = order_->gauge(lower_.candidate), second = order_->gauge(upper_.candidate);
    const Sequence& sequence = order_->sequence();
    std::vector<Candidate> middles;
    // One from each of a few stretches, since the sample may be sorted.
    const std::size_t stretch = (size_ / kWord / 9 + 1) * kWord;
    std::size_t next = 0;
    chunker_.each(0, size_, [&](const Chunk<T>& chunk, std::size_t at, std::size_t size) {
      if (next >= at + size) return;
      Marks marks;
      filters_->sift(chunk, sequence, first, second, marks.data(), nullptr);
      for_each_mark(marks.data(), size, [&](std::size_t i) {
        if (at + i < next) return;
        const Weight weight(chunk.weights[i]);
        const Count low = chunk.low ? chunk.low[i] : 0,
                    high = chunk.low ? chunk.high[i] : kMaxCount;
        const Count least = count_range(sequence, first, weight.rounded, low, high)[1];
        const Count most = count_range(sequence, second, weight.rounded, low, high)[0];
        if (least >= most || !(weight.rounded > 0)) return;
        middles.push_back({weight, least + (most - least) / 2});
        next = at + i + stretch / 2;
      });
    });
    if (middles.empty()) return std::nullopt;
    const auto order = [&](const Candidate& a, const Candidate& b) {
      return order_of(order_->point_of(a, axis_), order_->point_of(b, axis_));
    };
    return nth(middles.data(), middles.size(), middles.size() / 2, order);
  }

  Chunker<T> chunker_;
  const TypedFilters<T>* filters_;
  const Order* order_;
  Axis axis_;
  std::size_t size_;
  double factor_, k_;
  double lacking_ = 0, tilt_ = 0, level_;  // the line
  bool is_capped_ = false;
  std::array<bool, 2> is_closed_{};  // whether the bracket has a lower end, and an upper one
  std::array<Probe, 32> probes_;
  std::size_t count_ = 0;
  Probe lower_, upper_, last_;
  bool has_lower_ = false, has_upper_ = false;
  double missed_ = 0;
};

}  // namespace

template <class T>
std::array<Candidate, 2> aim(const Surveyed<T>& surveyed, const Order& order, const Axis& axis,
                             std::uint64_t k, const Bracket& bracket, double caution,
                             const Machine& machine) {
  const auto target = static_cast<double>(k);
  Estimate<T> estimate(surveyed, order, axis, target, machine);
  const double error = kDeviations * estimate.start(bracket) + target * 0x1p-44;
  const double margin = std::min(caution * error, 0x1p400);
  const double tolerance = margin / 4 + 3 + static_cast<double>(surveyed.sample.size) / 400;
  std::array<Candidate, 2> guess{estimate.beyond(-0.5 - margin, tolerance),
                                 estimate.beyond(margin, tolerance)};
  if (order.compare(guess[0], guess[1]) > 0) std::swap(guess[0], guess[1]);
  for (Candidate& each : guess) {
    if (bracket.lower && order.compare(each, bracket.lower->candidate) < 0) {
      each = bracket.lower->candidate;
    } else if (bracket.upper && order.compare(each, bracket.upper->candidate) > 0) {
      each = bracket.upper->candidate;
    }
  }
  return guess;
}

template std::array<Candidate, 2> aim(const Surveyed<double>&, const Order&, const Axis&,
                                      std::uint64_t, const Bracket&, double, const Machine&);
template std::array<Candidate, 2> aim(const Surveyed<Count>&, const Order&, const Axis&,
                                      std::uint64_t, const Bracket&, double, const Machine&);

}  // namespace evencut
