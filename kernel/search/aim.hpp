// Two candidates that probably lie close on either side of the answer.
//
// This is all in floats. A wrong guess costs a pass, and never changes a result.
#pragma once

#include <optional>

#include "passes/passes.hpp"

namespace evencut {

// A candidate on one side of the answer, and the total just inside it, less k.
struct End {
  Candidate candidate;
  double excess;
};

// What is known of the answer.
struct Bracket {
  std::optional<End> lower, upper;
};

// Entries, what one pass has learnt of them, and a sample if they are many.
template <class T>
struct Surveyed {
  Entries<T> entries;
  Survey found;
  Entries<T> sample;

  [[nodiscard]] bool is_sampled() const { return sample.size < entries.size; }
};

// Aims a few standard errors, times `caution`, to either side of k. The two are in order.
template <class T>
std::array<Candidate, 2> aim(const Surveyed<T>& surveyed, const Order& order, const Axis& axis,
                             std::uint64_t k, const Bracket& bracket, double caution,
                             const Machine& machine);

}  // namespace evencut
