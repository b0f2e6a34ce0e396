// Exact counts at one pivot, a chunk at a time.
#pragma once

#include "passes/chunks.hpp"
#include "passes/passes.hpp"

namespace evencut {

template <class T>
class Counter {
 public:
  Counter(const Order& order, const Candidate& candidate, const Machine& machine)
      : filters_(&typed<T>(machine)), order_(&order), pivot_(order, candidate) {
    if (!candidate.weight.given) expect_tie(candidate.weight.rounded, candidate.j);
  }

  // Returns this chunk's part of `found`.
  Tally count(const Chunk<T>& chunk, Count* counts) {
    Marks unsure;
    Tally part;
    part.through.add(filter(chunk, counts, unsure));
    // A doubt about a few entries is settled sooner than a line is drawn.
    if (!has_line_ && doubts_ + count_marks(unsure.data(), chunk.size) > kFewDoubts) {
      has_line_ = true;
      tests_.line = order_->tie_line(pivot_.candidate());
      return count(chunk, counts);
    }
    for_each_mark(unsure.data(), chunk.size, [&](std::size_t i) {
      const auto [weight, low, high] = entry_at(chunk, i);
      const Standing exact = standing(weight, low, high);
      counts[i] = exact.count;
      part.through.add(static_cast<std::uint64_t>(exact.count));
      tied[i / kWord] |= std::uint64_t{exact.tied} << (i % kWord);
    });
    part.ties = count_marks(tied.data(), chunk.size);
    found.add(part);
    return part;
  }

  [[nodiscard]] const Gauge& gauge() const { return pivot_.gauge(); }

  Marks tied{};  // of the last chunk
  Tally found;

 private:
  static constexpr std::size_t kFewDoubts = 4;
  static constexpr int kCacheBits = 11;

  struct Known {
    T weight;
    Standing standing;
  };

  std::uint64_t filter(const Chunk<T>& chunk, Count* counts, Marks& unsure) {
    return static_cast<std::uint64_t>(filters_->count(chunk, order_->sequence(), pivot_.gauge(),
                                                      tests_, counts, tied.data(), unsure.data()));
  }

  void expect_tie(double weight, Count j) {
    // From 2^53 on, a double may stand for several integers.
    if (weight < 0x1p53) tests_.weight = weight, tests_.j = static_cast<double>(j);
  }

  // Equal weights are compared once, for as long as they stay in a small cache.
  Standing standing(T weight, Count low, Count high) {
    if (!(weight > 0)) return {low, false};
    if (++doubts_ <= 8 * kFewDoubts) return pivot_.standing(Weight(weight), low, high);
    known_.resize(std::size_t{1} << kCacheBits);
    Known& known = known_[cache_place(Entry<T>{weight, 0, 0}, kCacheBits)];
    if (known.weight != weight) {
      known = {weight, pivot_.standing(Weight(weight), 0, kMaxCount)};
      if (known.standing.tied && !(tests_.weight > 0)) {
        expect_tie(static_cast<double>(weight), known.standing.count - 1);
      }
    }
    const auto [count, is_tied] = known.standing;
    return {std::min(std::max(count, low), high), is_tied && count > low && count <= high};
  }

  const TypedFilters<T>* filters_;
  const Order* order_;
  Pivot pivot_;
  TieTests tests_{kNaN, 0, {}};
  bool has_line_ = false;
  std::size_t doubts_ = 0;
  std::vector<Known> known_;
};

}  // namespace evencut
