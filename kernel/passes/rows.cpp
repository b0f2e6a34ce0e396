#include "passes/rows.hpp"

#include <algorithm>
#include <cmath>

#include "passes/threads.hpp"

namespace evencut {
namespace {

// Longer rows gain nothing from a lane each, since stepping costs a pass over the row.
constexpr std::size_t kLongestTileRow = 512;

// A row's weights and their sum as integers on one decimal scale.
class ExactRow {
 public:
  template <class T>
  ExactRow(const T* weights, std::size_t size) {
    for (std::size_t i = 0; i < size; ++i) {
      const Decimal value = Weight(weights[i]).decimal();
      sum_ = sum_.times_ten_to(exponent_ - value.exponent);
      exponent_ = std::min(exponent_, value.exponent);
      sum_ = sum_ + scaled(value);
    }
  }

  [[nodiscard]] bool reaches(const Weight& weight, Count top, Count bottom) const {
    return compare(scaled(weight.decimal()) * Natural(static_cast<std::uint64_t>(bottom)),
                   sum_ * Natural(static_cast<std::uint64_t>(top))) >= 0;
  }

 private:
  [[nodiscard]] Natural scaled(const Decimal& value) const {
    return Natural(value.digits).times_ten_to(value.exponent - exponent_);
  }

  Natural sum_{0};
  int exponent_ = 0;
};

template <class T>
class RowWorker {
 public:
  RowWorker(const Rows<T>& rows, const Sequence& sequence, const Filters& filters, Count* counts,
            std::uint8_t* status, std::uint8_t* tied)
      : rows_(rows),
        sequence_(sequence),
        filters_(&filters),
        counts_(counts),
        status_(status),
        tied_(tied),
        cells_(rows.columns <= kLongestTileRow ? rows.columns * kTileRows : 0),
        tile_(5 * cells_ + kTileRows),
        low_(rows.columns),
        high_(rows.columns) {}

  void operator()(std::size_t begin, std::size_t end) {
    for (std::size_t first = begin; first < end; first += kTileRows) {
      const std::size_t size = std::min(kTileRows, end - first), columns = rows_.columns;
      const T* weights = rows_.weights + first * columns;
      if (rows_.has_shares) weights = over_shares(weights, first, size);
      const std::uint64_t proven = cells_ != 0 && size == kTileRows ? filter(weights, first) : 0;
      for (std::size_t row = 0; row < size; ++row) {
        if (((proven >> row) & 1) == 0) {
          status_[first + row] = solve_exactly(weights + row * columns, first + row);
          continue;
        }
        Count* to = counts_ + (first + row) * columns;
        const double* from = tile_.data() + 4 * cells_ + row;
        for (std::size_t i = 0; i < columns; ++i) to[i] = static_cast<Count>(from[i * kTileRows]);
      }
    }
  }

 private:
  const T* over_shares(const T* weights, std::size_t first, std::size_t size) {
    const std::size_t columns = rows_.columns;
    passed_.assign(weights, weights + size * columns);
    for (std::size_t row = 0; row < size; ++row) {
      drop_under_share(weights + row * columns, first + row, passed_.data() + row * columns);
    }
    return passed_.data();
  }

  void drop_under_share(const T* weights, std::size_t row, T* passed) const {
    const std::size_t columns = rows_.columns;
    double sum = 0;
    for (std::size_t i = 0; i < columns; ++i) {
      const auto weight = static_cast<double>(weights[i]);
      if (!(weight >= 0 && std::isfinite(weight))) return;  // the solver refuses the row
      sum += weight;
    }
    const double margin = kMargin * static_cast<double>(columns);
    std::optional<ExactRow> exact;
    for (std::size_t i = 0; i < columns; ++i) {
      const Count top = rows_.share_top.at(row, i), bottom = rows_.share_bottom.at(row, i);
      const double has = static_cast<double>(weights[i]) * static_cast<double>(bottom);
      const double needs = sum * static_cast<double>(top);
      bool passes = has >= needs || top == 0;
      if (!(std::abs(has - needs) > margin * (has + needs) + 1e-280) && top != 0) {
        if (!exact) exact.emplace(weights, columns);
        passes = exact->reaches(Weight(weights[i]), top, bottom);
      }
      passed[i] = passes ? weights[i] : 0;
    }
  }

  std::uint64_t filter(const T* weights, std::size_t first) {
    const std::size_t columns = rows_.columns;
    double* cells = tile_.data();
    const Tile tile{columns,
                    cells,
                    cells + 5 * cells_,
                    cells + cells_,
                    cells + 2 * cells_,
                    cells + 3 * cells_,
                    cells + 4 * cells_};
    for (std::size_t row = 0; row < kTileRows; ++row) {
      cells[5 * cells_ + row] = static_cast<double>(rows_.k.at(first + row, 0));
      for (std::size_t i = 0; i < columns; ++i) {
        cells[i * kTileRows + row] = static_cast<double>(weights[row * columns + i]);
      }
    }
    transpose(rows_.low, first, tile.low);
    transpose(rows_.high, first, tile.high);
    return filters_->rows(tile, sequence_);
  }

  void transpose(const Grid& grid, std::size_t first, double* to) const {
    for (std::size_t i = 0; i < rows_.columns; ++i, to += kTileRows) {
      if (grid.row_stride == 0) {
        std::fill_n(to, kTileRows, static_cast<double>(grid.at(0, i)));
        continue;
      }
      for (std::size_t row = 0; row < kTileRows; ++row) {
        to[row] = static_cast<double>(grid.at(first + row, i));
      }
    }
  }

  RowStatus solve_exactly(const T* weights, std::size_t row) {
    const std::size_t columns = rows_.columns;
    const Count k = rows_.k.at(row, 0);
    Count* counts = counts_ + row * columns;
    for (std::size_t i = 0; i < columns; ++i) {
      low_[i] = rows_.low.at(row, i), high_[i] = rows_.high.at(row, i);
    }
    const Entries<T> entries{weights, columns, {0, low_.data()}, {0, high_.data()}};
    Sequence sequence = sequence_;
    std::optional<Candidate> found = solver_.solve(entries, sequence, k);
    if (!found) {
      const Reach& reach = solver_.reach();
      const bool any = std::any_of(weights, weights + columns, [](T w) { return w > 0; });
      if (!reach.valid || !any || k < 0 || !reach.most.reaches(static_cast<std::uint64_t>(k))) {
        return kUnsolved;
      }
      Total lows;
      for (std::size_t i = 0; i < columns; ++i) {
        counts[i] = low_[i];
        lows.add(static_cast<std::uint64_t>(low_[i]));
        high_[i] = free_count(sequence_, low_[i], high_[i]);
      }
      if (lows.high == 0 && lows.low == static_cast<std::uint64_t>(k)) return kUntied;
      sequence = make_sequence(Curve::kLinear, 1, 1, 1);
      found = solver_.solve(entries, sequence, k);
      if (!found) return kUnsolved;
    }
    return assign(entries, sequence, *found, k, counts, tied_ + row * columns) ? kTied : kUntied;
  }

  Rows<T> rows_;
  Sequence sequence_;
  const Filters* filters_;
  Count* counts_;
  std::uint8_t *status_, *tied_;
  std::size_t cells_;
  std::vector<double> tile_;  // weights, low, high, inverse and counts, then k
  std::vector<Count> low_, high_;
  std::vector<T> passed_;
  Solver<T> solver_;
};

}  // namespace

template <class T>
void solve_rows(const Rows<T>& rows, const Sequence& sequence, const Machine& machine,
                Count* counts, std::uint8_t* status, std::uint8_t* tied) {
  const std::size_t tiles = (std::size_t{1} << 18) / (kTileRows * (rows.columns + 1)) + 1;
  share_out(rows.rows, tiles * kTileRows, machine.threads,
            [&] { return RowWorker<T>(rows, sequence, *machine.filters, counts, status, tied); });
}

template void solve_rows(const Rows<double>&, const Sequence&, const Machine&, Count*,
                         std::uint8_t*, std::uint8_t*);
template void solve_rows(const Rows<Count>&, const Sequence&, const Machine&, Count*, std::uint8_t*,
                         std::uint8_t*);

}  // namespace evencut
