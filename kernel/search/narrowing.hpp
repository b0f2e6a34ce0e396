// Selection in a few passes. Each round counts exactly at two guessed candidates, and keeps the
// band of entries with a candidate between them. The rest of the work is done on that band alone.
#pragma once

#include "search/aim.hpp"

namespace evencut {

// A survey, and the memory for its sample.
template <class T>
class Sampled : public Surveyed<T> {
 public:
  Sampled(const Entries<T>& entries, const Sequence& sequence, const Machine& machine,
          std::span<const Copy> copies = {});

 private:
  Picked<T> picked_;
};

struct Answer {
  Candidate candidate;
  Tally tally;  // only if the counts were asked for
};

// The candidate of rank k, which the entries must have, and their counts there if `output` has room
// for them. Unless `output` marks the last, it may be another point with the same counts. There is
// no answer where it lies beyond a closed axis.
template <class T>
std::optional<Answer> select(const Surveyed<T>& surveyed, const Order& order, std::uint64_t k,
                             const Machine& machine, const Output& output = {});

}  // namespace evencut
