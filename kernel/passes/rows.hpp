// Many small problems in one call: a row of a matrix each.
#pragma once

#include "passes/passes.hpp"

namespace evencut {

// One value for all cells, for each column, for each row or for each cell: a stride may be 0.
struct Grid {
  const Count* values;
  std::size_t row_stride, column_stride;

  [[nodiscard]] Count at(std::size_t row, std::size_t column) const {
    return values[row * row_stride + column * column_stride];
  }
};

template <class T>
struct Rows {
  const T* weights;
  std::size_t rows, columns;
  Grid k, low, high;
  // A weight below share_top / share_bottom of its row's sum counts as zero.
  bool has_shares;
  Grid share_top, share_bottom;
};

enum RowStatus : std::uint8_t { kUntied, kTied, kUnsolved };

// `status` has a byte for each row and `tied` one for each cell, as in assign(); both come zeroed.
// Where a divisor of zero promises more than k, the largest weights are counted first.
template <class T>
void solve_rows(const Rows<T>& rows, const Sequence& sequence, const Machine& machine,
                Count* counts, std::uint8_t* status, std::uint8_t* tied);

}  // namespace evencut
