// Threaded passes over a block of entries. Each returns a small summary that adds up over blocks.
#pragma once

#include <map>

#include "exact/exact.hpp"
#include "exact/natural.hpp"
#include "exact/solver.hpp"
#include "filters/filters.hpp"

namespace evencut {

// A thread's unit of work: two megabytes of output, so that threads seldom share a huge page.
constexpr std::size_t kSlab = 256 * kChunk;

struct Machine {
  const Filters* filters;
  std::size_t threads;
};

// The sum of the weights is roughly small + large * 2^128, which no input overflows.
struct Survey {
  Reach reach;
  double small = 0, large = 0;
};

// Rising positions, and room for the weights at them.
template <class T>
struct Sample {
  const Count* places;
  T* weights;
  std::size_t size;
};

template <class T>
Survey survey(const Entries<T>& entries, const Sequence& sequence, const Machine& machine,
              const Sample<T>& sample);

// The total count at a candidate, and how many of those equal it.
struct Tally {
  Total through;
  std::uint64_t ties = 0;

  void add(const Tally& other) {
    through.add(other.through);
    ties += other.ties;
  }
};

// Writes every count and sets `tied`, which comes zeroed; or, with both null, only adds up.
template <class T>
Tally tally(const Entries<T>& entries, const Sequence& sequence, const Candidate& candidate,
            const Machine& machine, Count* counts, bool* tied);

// The band is the entries with a candidate strictly between two others.
struct Split {
  Tally first, second;
  Total settled;  // the counts of all other entries
  std::size_t size = 0;
  std::size_t kept = 0;  // more than the room if the band did not fit
};

// Where every stride-th entry of the band goes. A bound that is not wanted is null.
template <class T>
struct Band {
  T* weights;
  Count *low, *high;
  std::size_t room, stride;
};

template <class T>
Split split(const Entries<T>& entries, const Sequence& sequence, const Candidate& first,
            const Candidate& second, const Machine& machine, const Band<T>& band);

// The exact sum of doubles, as the sum of the digits at each decimal exponent.
std::map<int, Total> decimal_sums(const double* values, std::size_t size, const Machine& machine);

// A copy. Most of its time goes to first touching the new pages, which threads share well.
void copy_bytes(const std::uint8_t* from, std::uint8_t* to, std::size_t size,
                const Machine& machine);

}  // namespace evencut
