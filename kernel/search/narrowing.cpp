#include "search/narrowing.hpp"

#include <cmath>
#include <cstring>

#include "exact/solver.hpp"

namespace evencut {
namespace {

constexpr std::size_t kFew = 40;          // entries, which the solver takes outright
constexpr std::size_t kUnsampled = 4000;  // entries, which are their own sample
constexpr int kMostRounds = 8;

// About n^(2/3), which makes the sample and the band that it places equally large.
std::size_t sample_size(std::size_t size) {
  if (size <= kUnsampled) return 0;
  const double wanted = std::round(std::pow(static_cast<double>(size), 2.0 / 3));
  return static_cast<std::size_t>(std::min(wanted, 0x1p20));
}

double excess_of(const Total& total, std::uint64_t less, std::uint64_t k) {
  if (total.high != 0) return total.rounded() - static_cast<double>(k);
  const std::uint64_t count = total.low - less;
  return count >= k ? static_cast<double>(count - k) : -static_cast<double>(k - count);
}

// By a few of the entries.
template <class T>
bool has_whole_shares(const Surveyed<T>& surveyed, std::uint64_t k) {
  const double scale = surveyed.found.sum.scale();
  const double rate = static_cast<double>(k) / surveyed.found.sum.times(scale);
  const Entries<T>& sample = surveyed.sample;
  bool has_any = false;
  for (std::size_t i = 0; i < sample.size; i += sample.size / 64 + 1) {
    const double share = static_cast<double>(entry_at(sample, i).weight) * scale * rate;
    if (std::abs(share - std::round(share)) > std::min(share * 0x1p-44, 0x1p-10)) return false;
    has_any = has_any || share > 0;
  }
  return has_any;
}

template <class T>
class Narrowing {
 public:
  Narrowing(const Surveyed<T>& surveyed, const Order& order, const Axis& axis, std::uint64_t k,
            const Bracket& bracket, const Machine& machine, const Output& output)
      : surveyed_(&surveyed),
        entries_(surveyed.entries),
        order_(&order),
        axis_(axis),
        k_(k),
        bracket_(bracket),
        machine_(machine),
        output_(output) {}

  std::optional<Answer> run() {
    for (int round = 0; round < kMostRounds; ++round) {
      const auto guess = aim(*surveyed_, *order_, axis_, k_, bracket_, caution_, machine_);
      if (entries_.size <= kFew) return counted(solve(entries_, *order_, k_, guess, machine_));
      const std::optional<Answer> answer = order_->compare(guess[0], guess[1]) == 0
                                               ? try_one(guess[0])
                                               : try_two(guess[0], guess[1]);
      if (answer) return answer;
      if (is_beyond_axis()) return std::nullopt;
      if (is_stuck_) break;
    }
    std::vector<Candidate> ends;
    if (bracket_.lower) ends.push_back(bracket_.lower->candidate);
    if (bracket_.upper) ends.push_back(bracket_.upper->candidate);
    return counted(solve(entries_, *order_, k_, ends, machine_));
  }

 private:
  [[nodiscard]] Answer counted(const Candidate& candidate) const {
    if (output_.counts == nullptr) return {candidate, {}};
    return {candidate, tally(entries_, *order_, candidate, machine_, output_)};
  }

  std::optional<Answer> try_one(const Candidate& candidate) {
    const Tally found = tally(entries_, *order_, candidate, machine_, output_);
    if (found.has_rank(k_)) return Answer{candidate, found};
    if (output_.tied && found.ties > 0) std::memset(output_.tied, 0, entries_.size);
    move_end(candidate, found);
    caution_ *= 8;
    return std::nullopt;
  }

  std::optional<Answer> try_two(const Candidate& first, const Candidate& second) {
    // A band is at most about a quarter of its entries, so all the bands together stay linear.
    Picked<T> band(entries_, std::min(entries_.size / 4, std::size_t{1} << 23) + kFew);
    const bool drafts = output_.counts != nullptr && surveyed_->is_sampled();
    const auto missing = room_for<std::uint64_t>(drafts ? entries_.size / kWord + 1 : 0);
    const Draft draft{drafts ? output_.counts : nullptr, missing.get()};
    const Split found = split(entries_, *order_, first, second, machine_, band, 1, draft);
    const std::optional<Candidate> candidate = within(first, second, found, band);
    if (!candidate) return std::nullopt;
    if (!drafts) return counted(*candidate);
    Tally all = patch(entries_, *order_, *candidate, machine_, missing.get(), output_);
    all.through.add(found.drafted);
    return Answer{*candidate, all};
  }

  // The answer, if it lies from the first to the second and their band has fitted.
  std::optional<Candidate> within(const Candidate& first, const Candidate& second,
                                  const Split& found, const Picked<T>& band) {
    if (found.first.has_rank(k_)) return first;
    if (found.second.has_rank(k_)) return second;
    if (found.first.is_past(k_) || !found.second.is_past(k_)) {
      const bool is_earlier = found.first.is_past(k_);
      move_end(is_earlier ? first : second, is_earlier ? found.first : found.second);
      caution_ *= 8;
      return std::nullopt;
    }
    move_end(first, found.first), move_end(second, found.second);
    if (found.kept <= band.room() && found.kept < entries_.size) {
      return in_band(band.first(found.kept), k_ - found.settled.low, {first, second});
    }
    // Without a sample to mislead it, the next guess would be no better.
    is_stuck_ = !surveyed_->is_sampled(), caution_ = 1;
    return std::nullopt;
  }

  [[nodiscard]] Candidate in_band(const Entries<T>& band, std::uint64_t k,
                                  const std::array<Candidate, 2>& ends) const {
    if (band.size > kFew / 2) {
      const Sampled<T> surveyed(band, order_->sequence(), machine_);
      Narrowing inner(surveyed, *order_, axis_, k, bracket_, machine_, {});
      if (const auto answer = inner.run()) return answer->candidate;
    }
    return solve(band, *order_, k, ends, machine_);
  }

  void move_end(const Candidate& candidate, const Tally& found) {
    if (found.is_past(k_)) {
      bracket_.upper = End{candidate, excess_of(found.through, found.ties, k_)};
    } else {
      bracket_.lower = End{candidate, excess_of(found.through, 0, k_)};
    }
  }

  [[nodiscard]] bool is_beyond_axis() const {
    const auto is_at = [&](const std::optional<End>& end, double x) {
      return end && order_->compare(end->candidate, order_->candidate_near(x, axis_)) == 0;
    };
    return axis_.is_closed &&
           (is_at(bracket_.upper, axis_.least) || is_at(bracket_.lower, axis_.most));
  }

  const Surveyed<T>* surveyed_;
  Entries<T> entries_;
  const Order* order_;
  Axis axis_;
  std::uint64_t k_;
  Bracket bracket_;
  Machine machine_;
  Output output_;
  double caution_ = 1;
  bool is_stuck_ = false;
};

}  // namespace

template <class T>
Sampled<T>::Sampled(const Entries<T>& entries, const Sequence& sequence, const Machine& machine,
                    std::span<const Copy> copies)
    : Surveyed<T>{entries, {}, entries}, picked_(entries, sample_size(entries.size)) {
  this->found = survey(entries, sequence, machine, &picked_, copies);
  if (picked_.room() > 0) this->sample = picked_.first(picked_.room());
}

template <class T>
std::optional<Answer> select(const Surveyed<T>& surveyed, const Order& order, std::uint64_t k,
                             const Machine& machine, const Output& output) {
  const Axis axis = order.axis(surveyed.found.sum, static_cast<double>(k));
  // Where every share is nearly whole, floats cannot tell which candidate is last. Any point with a
  // total of k gives the same counts.
  if (output.counts && !output.marks_last && has_whole_shares(surveyed, k)) {
    const Candidate even = order.candidate_near(axis.even, axis);
    const Tally found = tally(surveyed.entries, order, even, machine, {output.counts});
    if (found.through == Total{k}) return Answer{even, {found.through}};
  }
  return Narrowing<T>(surveyed, order, axis, k, {}, machine, output).run();
}

#define EVENCUT_NARROWING(T)                                                             \
  template class Sampled<T>;                                                             \
  template std::optional<Answer> select(const Surveyed<T>&, const Order&, std::uint64_t, \
                                        const Machine&, const Output&);
EVENCUT_NARROWING(double)
EVENCUT_NARROWING(Count)

}  // namespace evencut
