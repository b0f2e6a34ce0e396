// One row of a batch, by the same search as a single list.
#pragma once

#include "search/rows.hpp"

namespace evencut {

// Keeps its buffers from one row to the next.
template <class T>
class RowSolver {
 public:
  RowSolver(const Method& method, const ByQuotient& order, const Shares& shares,
            const Machine& machine)
      : quota_(method.quota), order_(&order), shares_(&shares), machine_(machine) {}

  // `marks` comes zeroed, and may be null.
  RowStatus solve(Entries<T> entries, Count k, Count* counts, std::uint8_t* marks);

 private:
  bool drop_under_shares(Entries<T>& entries);
  std::optional<Tally> fill(const Entries<T>& entries, std::uint64_t k, const Output& output);
  std::optional<Tally> fill_first_counts(Entries<T> entries, std::uint64_t k, const Output& output);

  std::optional<Quota> quota_;
  const ByQuotient* order_;
  const Shares* shares_;
  Machine machine_;
  std::vector<std::uint8_t> roles_, tied_;
  std::vector<Count> caps_;
  std::vector<double> rough_shares_;
};

}  // namespace evencut
