// A few short rows at once: transposed for the row filters, and finished where those leave a doubt.
#pragma once

#include <utility>

#include "exact/select.hpp"
#include "search/rows.hpp"

namespace evencut {

template <class T>
class TileSolver {
 public:
  TileSolver(const Rows<T>& rows, std::optional<Quota> quota, const ByQuotient& order,
             const Shares& shares)
      : rows_(rows),
        quota_(quota),
        order_(&order),
        memory_((5 + Tile::kScratch) * rows.columns * kTileRows + kTileRows + rows.columns + 8) {
    // A vector that straddles two cache lines takes twice as long.
    std::size_t used = 8 - reinterpret_cast<std::uintptr_t>(memory_.data()) / 8 % 8;
    const auto next = [&](std::size_t size) { return &memory_[std::exchange(used, used + size)]; };
    const std::size_t cells = rows.columns * kTileRows, lanes = std::min(rows.rows, kTileRows);
    tile_.columns = rows.columns, tile_.bounded = rows.row(0).is_bounded();
    tile_.weights = weights_ = next(cells), tile_.k = k_ = next(kTileRows);
    tile_.low = low_ = next(cells), tile_.high = high_ = next(cells);
    tile_.counts = next(cells), tile_.marks = next(cells);
    tile_.scratch = next(Tile::kScratch * cells);
    transpose(rows.low, 0, lanes, low_), transpose(rows.high, 0, lanes, high_);
    if (!shares.distinct.empty()) set_shares(shares, next(rows.columns));
  }

  void filter(std::size_t first, std::size_t size, const Filters& filters) {
    const std::size_t columns = rows_.columns;
    with_storage<T>(rows_.weights, rows_.storage, [&, to = weights_](const auto* stored) {
      stored += first * columns;
      for (std::size_t lane = 0; lane < size; ++lane, stored += columns) {
        for (std::size_t i = 0; i < columns; ++i) {
          to[i * kTileRows + lane] = static_cast<double>(stored[i]);
        }
      }
    });
    for (std::size_t lane = 0; lane < size; ++lane) {
      k_[lane] = static_cast<double>(rows_.k.at(first + lane));
    }
    if (rows_.low.stride != 0) transpose(rows_.low, first, size, low_);
    if (rows_.high.stride != 0) transpose(rows_.high, first, size, high_);
    tile_.rows = size;
    found_ = quota_ ? filters.rows_by_remainder(tile_, *quota_)
                    : filters.rows_by_quotient(tile_, order_->sequence());
  }

  // Writes a row's counts, and its marks if it is tied and those are wanted.
  RowStatus take(std::size_t row, std::size_t lane, Count* counts, std::uint8_t* marks) {
    auto status = static_cast<RowStatus>(found_.tied >> lane & 1);
    if (((found_.untied | found_.tied) >> lane & 1) == 0) {
      status = (found_.close >> lane & 1) != 0 ? settle(row, lane) : kUnsolved;
    }
    if (status != kUnsolved) copy_out(tile_.counts + lane, counts);
    if (marks != nullptr && status == kTied) copy_out(tile_.marks + lane, marks);
    return status;
  }

 private:
  struct Close {
    Candidate candidate;
    std::size_t cell;
  };

  void set_shares(const Shares& shares, double* needed) {
    for (std::size_t i = 0; i < rows_.columns; ++i) {
      const Ratio& share = shares.distinct[static_cast<std::size_t>(shares.which.at(i))];
      needed[i] = share.rounded();
      tile_.denominator = std::max(tile_.denominator, Ratio{share.bottom}.rounded());
    }
    tile_.shares = needed;
  }

  void transpose(const Grid& grid, std::size_t first, std::size_t size, double* to) const {
    for (std::size_t lane = 0; lane < size; ++lane) {
      const Bound bound = grid.row(first + lane);
      for (std::size_t i = 0; i < rows_.columns; ++i) {
        to[i * kTileRows + lane] = static_cast<double>(bound.at(i));
      }
    }
  }

  template <class Value>
  void copy_out(const double* cells, Value* to) const {
    const std::size_t columns = rows_.columns;
    for (std::size_t i = 0; i < columns; ++i) to[i] = static_cast<Value>(cells[i * kTileRows]);
  }

  // Puts a row's marked candidates in their exact order, and mends its counts and marks.
  RowStatus settle(std::size_t row, std::size_t lane) {
    const Entries<T> entries = rows_.row(row);
    std::size_t places = 0;
    close_.clear();
    for (std::size_t i = 0, cell = lane; i < entries.size; ++i, cell += kTileRows) {
      if (tile_.marks[cell] == double{kUnmarked}) continue;
      const bool counted = tile_.marks[cell] == double{kWinner};
      const Count j = static_cast<Count>(tile_.counts[cell]) - counted;
      close_.push_back({{Weight(entry_at(entries, i).weight), j}, cell});
      places += counted;
    }
    const auto is_like_first = [&](const Close& each) {
      return each.candidate == close_[0].candidate;
    };
    if (std::all_of(close_.begin(), close_.end(), is_like_first)) return kTied;
    // Remainders would need the exact sum, and the first counts another order.
    if (quota_ || (order_->sequence().start == 0 && close_[0].candidate.j == 0)) return kUnsolved;
    return reorder(places);
  }

  RowStatus reorder(std::size_t places) {
    const auto order = [&](const Close& a, const Close& b) {
      return order_->compare(a.candidate, b.candidate);
    };
    sorted_ = close_;
    const Close bar = nth(sorted_.data(), sorted_.size(), places - 1, order);
    sides_.clear();
    for (const Close& each : close_) sides_.push_back(order(each, bar));
    places -= static_cast<std::size_t>(
        std::count_if(sides_.begin(), sides_.end(), [](int side) { return side < 0; }));
    RowStatus status = kUntied;
    for (std::size_t i = 0; i < close_.size(); ++i) {
      const bool wins_tie = sides_[i] == 0 && places > 0;
      places -= wins_tie;
      if (sides_[i] == 0 && !wins_tie) status = kTied;
      tile_.counts[close_[i].cell] =
          static_cast<double>(close_[i].candidate.j + (sides_[i] < 0 || wins_tie));
      tile_.marks[close_[i].cell] = sides_[i] != 0 ? kUnmarked : wins_tie ? kWinner : kLoser;
    }
    return status;
  }

  Rows<T> rows_;
  std::optional<Quota> quota_;
  const ByQuotient* order_;
  std::vector<double> memory_;
  double *weights_, *low_, *high_, *k_;  // which the filters only read
  Tile tile_{};
  TileRows found_;
  std::vector<Close> close_, sorted_;
  std::vector<int> sides_;
};

}  // namespace evencut
