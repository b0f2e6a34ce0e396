// Every step counts exactly at a pivot and keeps the side that holds the answer. Floats choose the
// first pivots, the ends of the sandwich among them, so they affect the time and never the result.
#include "exact/solver.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "exact/select.hpp"

namespace evencut {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr int kMostGuesses = 16;

}  // namespace

template <class T>
std::optional<Candidate> Solver<T>::solve(const Entries<T>& entries, const Sequence& sequence,
                                          Count k) {
  sequence_ = sequence;
  k_ = static_cast<std::uint64_t>(k);
  answer_.reset();
  const double sum = start(entries);
  if (!reach_.valid || reach_.least.reaches(k_) || !reach_.most.reaches(k_)) return answer_;

  // Without bounds, a count is within (t - highest, t - lowest + 1], where t is its weight times x.
  const bool linear = sequence.curve == Curve::kLinear;
  const double lowest = linear ? std::min({sequence.offset, sequence.start, 1.0}) : 0.0;
  const double highest = linear ? std::max(sequence.offset, sequence.start) : 0.5;
  const auto n = static_cast<double>(open_.size()), target = static_cast<double>(k);
  const double doubt = 0.5 + target * kMargin;
  if (try_point((target + n * highest + doubt) / sum) ||
      try_point((target - n * (1 - lowest) - doubt) / sum)) {
    return answer_;
  }
  for (int guess = 0; guess < kMostGuesses && above_.total - below_.total > 6; ++guess) {
    const double gap = above_.total - below_.total;
    if (try_point(next_guess())) return answer_;
    // A large tie cannot be split, but a median finds it.
    if (above_.total - below_.total == gap && gap <= static_cast<double>(open_.size())) break;
  }
  // Half of the open entries lose half of their candidates in each round.
  while (!narrow(median_of_middles(), 0)) {
  }
  return answer_;
}

// Opens the entries that have candidates, and returns the scaled sum of their weights.
template <class T>
double Solver<T>::start(const Entries<T>& entries) {
  reach_ = {};
  closed_ = {};
  open_.clear();
  open_.reserve(entries.size);
  double largest = 0;
  for (std::size_t i = 0; i < entries.size; ++i) {
    const auto weight = static_cast<double>(entries.weights[i]);
    const Count low = bound_at(entries.low, i), high = bound_at(entries.high, i);
    if (!(weight >= 0 && weight < kInfinity && low >= 0 && low <= high)) reach_.valid = false;
    const Count least = weight > 0 ? free_count(sequence_, low, high) : low;
    const Count most = weight > 0 ? high : low;
    reach_.least.add(static_cast<std::uint64_t>(least));
    reach_.most.add(static_cast<std::uint64_t>(most));
    if (least < most) {
      open_.push_back({entries.weights[i], least, most, {}});
      largest = std::max(largest, weight);
    } else {
      closed_.add(static_cast<std::uint64_t>(least));
    }
  }
  below_ = {0, reach_.least.rounded()};
  above_ = {kInfinity, reach_.most.rounded()};
  scale_ = scale_for(largest);
  double sum = 0;
  for (const Open& entry : open_) sum += static_cast<double>(entry.weight) * scale_;
  return sum;
}

// Returns whether the candidate, which lies near x, is the answer.
template <class T>
bool Solver<T>::narrow(const Candidate& candidate, double x) {
  const Pivot pivot(sequence_, candidate);
  Total before = closed_;
  std::uint64_t ties = 0;
  for (std::size_t i = 0; i < open_.size(); ++i) {
    Open& entry = open_[i];
    entry.at_pivot = pivot.standing(Weight(entry.weight), entry.least, entry.most);
    before.add(static_cast<std::uint64_t>(entry.at_pivot.count - entry.at_pivot.tied));
    ties += entry.at_pivot.tied;
  }
  Total through = before;
  through.add(ties);
  const bool late = before.reaches(k_);
  if (!late && through.reaches(k_)) {
    answer_ = candidate;
    return true;
  }
  (late ? above_ : below_) = End{x, (late ? before : through).rounded()};
  std::size_t kept = 0;
  for (Open entry : open_) {
    const auto [count, tied] = entry.at_pivot;
    entry.least = late ? entry.least : count;
    entry.most = late ? count - tied : entry.most;
    const bool stays = entry.least < entry.most;
    closed_.add(stays ? 0 : static_cast<std::uint64_t>(entry.least));
    open_[kept] = entry;
    kept += stays;
  }
  open_.resize(kept);
  return false;
}

template <class T>
bool Solver<T>::try_point(double x) {
  if (!(x > below_.x && x < above_.x)) return false;
  // A large j keeps the weight of a far point from underflowing.
  const Count j = x * scale_ > 1e280 ? Count{1} << 62 : Count{sequence_.first == 0};
  const double weight = divisor(sequence_, j) / x / scale_;
  return weight > 0 && weight < kInfinity && narrow({Weight(weight), j}, x);
}

// Aims just past k, on the side whose end is further away, so that both ends close in.
template <class T>
double Solver<T>::next_guess() const {
  const double missing = static_cast<double>(k_) - below_.total, gap = above_.total - below_.total;
  if (above_.x == kInfinity) {
    double sum = 0;
    for (const Open& entry : open_) sum += static_cast<double>(entry.weight) * scale_;
    return below_.x + 2 * (missing + static_cast<double>(open_.size())) / sum;
  }
  const double past = 0.5 * std::sqrt(gap);
  const double aim = missing - 0.5 + (2 * missing > gap ? -past : past);
  return below_.x + (above_.x - below_.x) * aim / gap;
}

template <class T>
Candidate Solver<T>::median_of_middles() {
  middles_.clear();
  for (const Open& entry : open_) {
    const Count j = entry.least + (entry.most - entry.least) / 2;
    const double scaled = static_cast<double>(entry.weight) * scale_;
    const bool precise = static_cast<double>(entry.weight) > 1e-307 && scaled > 1e-280;
    const double key = precise ? divisor(sequence_, j) / scaled : std::nan("");
    middles_.push_back({key, entry.weight, j});
  }
  const auto order = [this](const Middle& a, const Middle& b) {
    if (a.key < b.key * (1 - kMargin)) return -1;
    if (b.key < a.key * (1 - kMargin)) return 1;
    return compare(sequence_, {Weight(a.weight), a.j}, {Weight(b.weight), b.j});
  };
  const Middle median = nth(middles_.data(), middles_.size(), middles_.size() / 2, order);
  return {Weight(median.weight), median.j};
}

template <class T>
bool assign(const Entries<T>& entries, const Sequence& sequence, const Candidate& candidate,
            Count k, Count* counts, std::uint8_t* tied) {
  const Pivot pivot(sequence, candidate);
  Count left = k, ties = 0;
  // Until the second loop, a tied entry's count is stored inverted.
  for (std::size_t i = 0; i < entries.size; ++i) {
    Standing found{bound_at(entries.low, i), false};
    if (entries.weights[i] > 0) {
      found = pivot.standing(Weight(entries.weights[i]), found.count, bound_at(entries.high, i));
    }
    counts[i] = found.tied ? ~(found.count - 1) : found.count;
    left -= found.count - found.tied;
    ties += found.tied;
  }
  const bool contested = ties > left;
  for (std::size_t i = 0; i < entries.size; ++i) {
    if (counts[i] >= 0) continue;
    const bool wins = left-- > 0;
    counts[i] = ~counts[i] + wins;
    if (tied != nullptr && contested) tied[i] = wins ? 1 : 2;
  }
  return contested;
}

template class Solver<double>;
template class Solver<Count>;
template bool assign(const Entries<double>&, const Sequence&, const Candidate&, Count, Count*,
                     std::uint8_t*);
template bool assign(const Entries<Count>&, const Sequence&, const Candidate&, Count, Count*,
                     std::uint8_t*);

}  // namespace evencut
