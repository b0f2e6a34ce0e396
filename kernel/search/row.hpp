// One row of a batch, by the same search as a single list.
#pragma once

#include "search/aim.hpp"
#include "search/rows.hpp"

namespace evencut {

// Keeps its buffers from one row to the next.
template <class T>
class RowSolver {
 public:
  RowSolver(const Method& method, const ByQuotient& order, const Shares& shares,
            const Machine& machine)
      : quota_(method.quota), order_(&order), shares_(&shares), machine_(machine) {}

  // Leaves a Mark in `tied` for each entry, if there is a tie. The earliest entries win it.
  RowStatus solve(Entries<T> entries, Count k, const Output& output);
  // Moves the counts of such a tie to those whom the rule favours.
  void favour(const Entries<T>& entries, const TieRule& rule, std::size_t row,
              const Output& output);

 private:
  bool drop_under_shares(Entries<T>& entries);
  std::optional<Tally> fill(const Surveyed<T>& all, std::uint64_t k, const Output& output);
  std::optional<Tally> fill_first_counts(Entries<T> entries, std::uint64_t k, const Output& output);

  std::optional<Quota> quota_;
  const ByQuotient* order_;
  const Shares* shares_;
  Machine machine_;
  std::vector<std::uint8_t> roles_;
  std::vector<std::pair<std::uint64_t, std::size_t>> claims_;  // a priority and a column
  std::vector<Count> caps_;
  std::vector<double> rough_shares_;
};

}  // namespace evencut
