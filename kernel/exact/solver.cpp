// Every step counts exactly at a pivot and keeps the side that holds the answer.
#include "exact/solver.hpp"

#include "entries.hpp"
#include "exact/select.hpp"

namespace evencut {
namespace {

template <class T>
class Solver {
 public:
  Solver(const Entries<T>& entries, const Order& order, std::uint64_t k, const Machine& machine)
      : order_(&order), machine_(machine), k_(k) {
    Groups<T> groups;
    groups.all.reserve(std::min<std::size_t>(entries.size, 64));
    for (std::size_t i = 0; i < entries.size; ++i) {
      machine.check_at(i);
      const auto [weight, low, high] = entry_at(entries, i);
      const Count least = weight > 0 ? free_count(order.sequence(), low, high) : low;
      if (weight > 0 && least < high) {
        groups.add({weight, least, high});
      } else {
        closed_.add(static_cast<std::uint64_t>(least));
      }
    }
    open_.reserve(groups.all.size());
    for (const auto& [entry, times] : groups.all) {
      open_.push_back({entry.weight, entry.low, entry.high, times, {}});
    }
  }

  // Returns whether the candidate is the answer.
  bool narrow(const Candidate& candidate) {
    const Pivot pivot(*order_, candidate);
    Total before = closed_;
    std::uint64_t ties = 0;
    for (Open& entry : open_) {
      machine_.check_at(steps_++);
      entry.at_pivot = pivot.standing(Weight(entry.weight), entry.least, entry.most);
      before.add(entry.total_of(entry.at_pivot.count - entry.at_pivot.tied));
      ties += entry.at_pivot.tied * entry.times;
    }
    const bool late = before.reaches(k_);
    before.add(ties);
    if (!late && before.reaches(k_)) return true;
    keep_side(late);
    return false;
  }

  // Whichever side of it is kept, half of the open entries lose half of their candidates.
  Candidate median_of_middles() {
    const auto order = [this](const Open& a, const Open& b) {
      machine_.check_at(steps_++);
      return order_->compare(a.middle(), b.middle());
    };
    return nth(open_.data(), open_.size(), open_.size() / 2, order).middle();
  }

 private:
  // Equal entries, whose count at the answer is known to lie in [least, most].
  struct Open {
    T weight;
    Count least, most;
    std::uint64_t times;
    Standing at_pivot;

    [[nodiscard]] Total total_of(Count count) const {
      return Total::product(static_cast<std::uint64_t>(count), times);
    }

    // Where there is no end in sight, the count doubles instead.
    [[nodiscard]] Candidate middle() const {
      return {Weight(weight), least + std::min((most - least) / 2, least)};
    }
  };

  void keep_side(bool early) {
    std::size_t kept = 0;
    for (Open entry : open_) {
      const auto [count, tied] = entry.at_pivot;
      entry.least = early ? entry.least : count;
      entry.most = early ? count - tied : entry.most;
      const bool stays = entry.least < entry.most;
      closed_.add(entry.total_of(stays ? 0 : entry.least));
      open_[kept] = entry;
      kept += stays;
    }
    open_.resize(kept);
  }

  const Order* order_;
  Machine machine_;
  std::uint64_t k_;
  std::size_t steps_ = 0;
  Total closed_;  // the counts of the entries that are no longer open
  std::vector<Open> open_;
};

}  // namespace

template <class T>
Candidate solve(const Entries<T>& entries, const Order& order, std::uint64_t k,
                std::span<const Candidate> hints, const Machine& machine) {
  Solver<T> solver(entries, order, k, machine);
  for (const Candidate& hint : hints) {
    if (solver.narrow(hint)) return hint;
  }
  while (true) {
    const Candidate median = solver.median_of_middles();
    if (solver.narrow(median)) return median;
  }
}

template Candidate solve(const Entries<double>&, const Order&, std::uint64_t,
                         std::span<const Candidate>, const Machine&);
template Candidate solve(const Entries<Count>&, const Order&, std::uint64_t,
                         std::span<const Candidate>, const Machine&);

}  // namespace evencut
