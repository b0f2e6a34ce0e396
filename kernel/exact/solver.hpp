// The whole selection on one thread, in worst-case linear time.
#pragma once

#include <optional>
#include <vector>

#include "exact/exact.hpp"
#include "exact/natural.hpp"

namespace evencut {

// What the entries allow: a candidate has rank k if least < k <= most.
struct Reach {
  bool valid = true;  // no weight is negative or not finite, and no bounds cross
  Total least, most;
};

// Keeps its buffers from one problem to the next.
template <class T>
class Solver {
 public:
  // The candidate of rank k, if reach() allows one.
  std::optional<Candidate> solve(const Entries<T>& entries, const Sequence& sequence, Count k);
  [[nodiscard]] const Reach& reach() const { return reach_; }

 private:
  // An entry whose count at the answer is known to lie in [least, most].
  struct Open {
    T weight;
    Count least, most;
    Standing at_pivot;
  };
  struct Middle {
    double key;  // the point, scaled; NaN where a float cannot hold it well
    T weight;
    Count j;
  };
  // A point, in units of 1 / scale_, and the total count there.
  struct End {
    double x, total;
  };

  double start(const Entries<T>& entries);
  bool narrow(const Candidate& candidate, double x);
  bool try_point(double x);
  [[nodiscard]] double next_guess() const;
  Candidate median_of_middles();

  Sequence sequence_{};
  Reach reach_;
  std::uint64_t k_ = 0;
  Total closed_;  // the counts of the entries that are no longer open
  double scale_ = 1;
  End below_{}, above_{};
  std::optional<Candidate> answer_;
  std::vector<Open> open_;
  std::vector<Middle> middles_;
};

// The counts at a candidate, cut down to k by giving ties to the earliest entries. Marks the tied
// entries, if `tied` is not null: 1 for a winner and 2 for a loser. Returns whether any lost.
template <class T>
bool assign(const Entries<T>& entries, const Sequence& sequence, const Candidate& candidate,
            Count k, Count* counts, std::uint8_t* tied);

}  // namespace evencut
