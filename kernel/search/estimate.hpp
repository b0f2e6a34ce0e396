// The total count at any point, estimated from a sample.
//
// A probe counts the sample in floats. The estimate is that count, scaled up, plus a straight line.
// At first the line makes up for the weight that the sample lacks or has too much of. Later it
// passes through the totals that are known.
#pragma once

#include <cmath>

#include "passes/chunks.hpp"
#include "search/aim.hpp"

namespace evencut {

struct Probe {
  Candidate candidate{Weight(0.0), 0};
  double x = 0;
  bool late = true;    // whether it counts the candidates that floats cannot tell from its own
  double slope = 0;    // the count for each unit of weight, on the axis's scale
  double sampled = 0;  // the sample's own total
  double spread = 0;   // of its counts about the line, as a sum of squares
};

template <class T>
class Estimate {
 public:
  Estimate(const Surveyed<T>& surveyed, const Order& order, const Axis& axis, double k,
           const Machine& machine)
      : sample(surveyed.sample),
        factor(static_cast<double>(surveyed.entries.size) / static_cast<double>(sample.size)),
        order_(&order),
        axis_(axis),
        machine_(machine),
        level_(-k) {
    if (!surveyed.is_sampled()) return;
    const Survey own = survey(sample, order.sequence(), machine);
    lacking_ = surveyed.found.sum.times(axis.scale) - factor * own.sum.times(axis.scale);
  }

  // The estimated total, less k.
  [[nodiscard]] double excess(const Probe& probe) const {
    const double run = std::clamp(probe.x - start_, 0.0, width_);
    return factor * probe.sampled + lacking_ * probe.slope + tilt_ * run + level_;
  }

  Probe at(double x) {
    x = x > axis_.least ? std::min(x, axis_.most) : axis_.least;
    return count(order_->candidate_near(x, axis_), x, true, 1);
  }

  // With every candidate that floats cannot tell from this one, or with none of them.
  Probe beside(const Candidate& candidate, bool late) {
    return count(candidate, order_->point_of(candidate, axis_), late, 1);
  }

  // A probe's exact totals before its candidate, and through it.
  [[nodiscard]] std::array<Probe, 2> exactly(const Probe& probe) const {
    const Tally found = tally(sample, *order_, probe.candidate, machine_);
    std::array<Probe, 2> both{probe, probe};
    both[0].late = false, both[1].late = true;
    both[1].sampled = found.through.rounded();
    both[0].sampled = both[1].sampled - static_cast<double>(found.ties);
    return both;
  }

  // Each of these returns the estimate's standard error.
  double fit_weight(const Probe& probe) {
    double spread = probe.spread;
    // Where most counts are at a bound, the weights say little of them. Without caps, though, the
    // weight that the sample lacks may be that of a few giants, which do count.
    const bool is_capped = sample.high.each || sample.high.all != kMaxCount;
    const bool is_by_chance = std::abs(lacking_ * probe.slope) < 4 * factor * std::sqrt(spread);
    if (factor > 1 && (is_capped || is_by_chance)) {
      const double alone = count(probe.candidate, probe.x, true, 0).spread;
      if (alone < spread / (is_capped ? 1 : 2)) spread = alone, lacking_ = 0;
    }
    // Counting two more allows for a rare kind of entry that the sample has missed.
    return factor > 1 ? factor * std::sqrt(spread + 2) : 0;
  }

  double fit_end(const Probe& probe, double known) {
    const double error = fit_weight(probe);
    level_ += known - excess(probe);
    return error;
  }

  double fit_chord(const Probe& lower, double at_lower, const Probe& upper, double at_upper) {
    lacking_ = 0;
    level_ += at_lower - excess(lower);
    if (factor == 1) return 0;
    start_ = lower.x, width_ = std::max(upper.x - lower.x, 0.0);
    const double between = std::max(upper.sampled - lower.sampled, 0.0);
    const double above = at_upper - excess(upper);
    // Where floats cannot tell the ends apart, the sample's candidates stand for all between them.
    if (width_ > std::abs(upper.x) * 0x1p-40) {
      tilt_ = above / width_;
    } else if (between > 0 && factor + above / between > 1) {
      level_ -= above / between * lower.sampled;
      factor += above / between;
    }
    return factor * std::sqrt(std::min(between, static_cast<double>(sample.size)) / 4 + 1);
  }

  Entries<T> sample;
  double factor;  // how many entries one in the sample stands for

 private:
  // The spread is taken about `part` of the line.
  Probe count(const Candidate& candidate, double x, bool late, double part) {
    Gauge gauge = order_->gauge(candidate);
    if (!late) gauge.above = gauge.below, gauge.late = gauge.early;
    const auto visit = [&](ChunkProbe& sums, const Chunk<T>& chunk, std::size_t, std::size_t) {
      typed<T>(machine_).probe(chunk, order_->sequence(), gauge, part * gauge.above, sums);
    };
    const auto sums = sum_over<ChunkProbe>(sample, machine_, visit);
    Probe found{candidate, x, late, 0, std::min(sums.total, 0x1p500), 0};
    if (factor == 1) return found;
    const double mean = sums.distances / static_cast<double>(sample.size);
    found.slope = std::min(gauge.above * (gauge.scale / axis_.scale), 0x1p500);
    found.spread = std::max(sums.squares - mean * sums.distances, 0.0);
    return found;
  }

  const Order* order_;
  Axis axis_;
  Machine machine_;
  double level_, lacking_ = 0, tilt_ = 0, start_ = 0, width_ = 0;  // the line
};

}  // namespace evencut
