#include "search/rows.hpp"

#include "exact/select.hpp"
#include "passes/threads.hpp"
#include "search/row.hpp"

namespace evencut {
namespace {

// Longer rows gain nothing from a lane each, since stepping costs a pass over the row.
constexpr std::size_t kLongestTileRow = 256;
constexpr std::size_t kLongestLoneRow = 64;  // where most lanes would stay empty

template <class T>
class RowWorker {
 public:
  RowWorker(const Rows<T>& rows, const Method& method, const Shares& shares, const Machine& machine,
            const RowOutput& output, std::atomic<std::size_t>& first_fault)
      : rows_(rows),
        first_fault_(&first_fault),
        quota_(method.quota),
        ties_(method.ties),
        needs_marks_(output.marks != nullptr || ties_.kind != TieRule::kFirst),
        order_(method.divisors),
        machine_(machine),
        output_(output),
        solver_(method, order_, shares, machine),
        marks_(output.marks ? 0 : rows.columns) {
    if (rows.columns <= (rows.rows < 4 ? kLongestLoneRow : kLongestTileRow)) lay_out_tile(shares);
  }

  void solve(std::size_t begin, std::size_t end) {
    for (std::size_t first = begin; first < end; first += kTileRows) {
      if (first / kTileRows % 16 == 15) machine_.watch->check();
      if (*first_fault_ < first) {
        std::fill(output_.status + first, output_.status + end, kUnsolved);
        return;
      }
      const std::size_t size = std::min(kTileRows, end - first);
      const TileRows found = memory_.empty() ? TileRows{} : filter(first, size);
      for (std::size_t lane = 0; lane < size; ++lane) finish(first + lane, lane, found);
    }
  }

 private:
  void lay_out_tile(const Shares& shares) {
    const std::size_t columns = rows_.columns, cells = columns * kTileRows;
    memory_.resize((5 + Tile::kScratch) * cells + kTileRows + columns + 8);
    void* start = memory_.data();
    std::size_t room = memory_.size() * sizeof(double);
    // A vector that straddles two cache lines takes twice as long.
    weights_ = static_cast<double*>(std::align(64, sizeof(double), start, room));
    low_ = weights_ + cells, high_ = low_ + cells;
    k_ = weights_ + (5 + Tile::kScratch) * cells;
    double* const needed = shares.distinct.empty() ? nullptr : k_ + kTileRows;
    double denominator = 1;
    for (std::size_t i = 0; needed && i < columns; ++i) {
      const Ratio& share = shares.distinct[static_cast<std::size_t>(shares.which.at(i))];
      needed[i] = share.rounded();
      denominator = std::max(denominator, Ratio{share.bottom}.rounded());
    }
    double* const counts = high_ + cells;
    tile_ = {
        0,           columns, row_of(0).is_bounded(), weights_,          low_, high_, k_, needed,
        denominator, counts,  counts + cells,         counts + 2 * cells};
    const std::size_t lanes = std::min(rows_.rows, kTileRows);
    transpose(rows_.low, 0, lanes, low_), transpose(rows_.high, 0, lanes, high_);
  }

  [[nodiscard]] Entries<T> row_of(std::size_t row) const {
    const void* const weights = with_storage<T>(
        rows_.weights, rows_.storage,
        [&](const auto* stored) { return static_cast<const void*>(stored + row * rows_.columns); });
    return {weights, rows_.columns, rows_.low.row(row), rows_.high.row(row), rows_.storage};
  }

  void transpose(const Grid& grid, std::size_t first, std::size_t size, double* to) const {
    for (std::size_t lane = 0; lane < size; ++lane) {
      const Bound bound = grid.row(first + lane);
      for (std::size_t i = 0; i < rows_.columns; ++i) {
        to[i * kTileRows + lane] = static_cast<double>(bound.at(i));
      }
    }
  }

  TileRows filter(std::size_t first, std::size_t size) {
    const std::size_t columns = rows_.columns;
    with_storage<T>(rows_.weights, rows_.storage, [&, to = weights_](const auto* stored) {
      stored += first * columns;
      for (std::size_t lane = 0; lane < size; ++lane, stored += columns) {
        for (std::size_t i = 0; i < columns; ++i)
          to[i * kTileRows + lane] = static_cast<double>(stored[i]);
      }
    });
    for (std::size_t lane = 0; lane < size; ++lane)
      k_[lane] = static_cast<double>(rows_.k.at(first + lane));
    if (rows_.low.stride != 0) transpose(rows_.low, first, size, low_);
    if (rows_.high.stride != 0) transpose(rows_.high, first, size, high_);
    tile_.rows = size;
    if (quota_) return machine_.filters->rows_by_remainder(tile_, *quota_);
    return machine_.filters->rows_by_quotient(tile_, order_.sequence());
  }

  void finish(std::size_t row, std::size_t lane, const TileRows& found) {
    const std::size_t columns = rows_.columns;
    Count* const counts = output_.counts + row * columns;
    std::uint8_t* const marks = output_.marks ? output_.marks + row * columns : marks_.data();
    auto status = static_cast<RowStatus>(found.tied >> lane & 1);
    if (((found.untied | found.tied) >> lane & 1) == 0) {
      status = (found.close >> lane & 1) != 0 ? settle(row, lane) : kUnsolved;
    }
    if (status == kUnsolved) {
      machine_.watch->check();
      std::fill_n(marks, columns, kUnmarked);
      status = solver_.solve(row_of(row), rows_.k.at(row), {counts, marks});
      if (status == kFaulty && row < *first_fault_) *first_fault_ = row;
    } else {
      const double* const own = tile_.counts + lane;
      for (std::size_t i = 0; i < columns; ++i) counts[i] = static_cast<Count>(own[i * kTileRows]);
      if (needs_marks_ && status == kTied) copy_marks(lane, marks);
    }
    output_.status[row] = status;
    if (ties_.kind != TieRule::kFirst && status == kTied)
      solver_.favour(row_of(row), ties_, row, {counts, marks});
  }

  void copy_marks(std::size_t lane, std::uint8_t* marks) const {
    const double* const own = tile_.marks + lane;
    for (std::size_t i = 0, columns = rows_.columns; i < columns; ++i)
      marks[i] = static_cast<std::uint8_t>(own[i * kTileRows]);
  }

  struct Close {
    Candidate candidate;
    std::size_t cell;
  };

  // Puts a row's marked candidates in their exact order, and mends its counts and marks in the
  // tile.
  RowStatus settle(std::size_t row, std::size_t lane) {
    const Entries<T> entries = row_of(row);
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
    if (quota_ || (order_.sequence().start == 0 && close_[0].candidate.j == 0)) return kUnsolved;
    return reorder(places);
  }

  RowStatus reorder(std::size_t places) {
    const auto order = [&](const Close& a, const Close& b) {
      return order_.compare(a.candidate, b.candidate);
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
  std::atomic<std::size_t>* first_fault_;  // the rows after it can be skipped
  std::optional<Quota> quota_;
  TieRule ties_;
  bool needs_marks_;
  ByQuotient order_;
  Machine machine_;
  RowOutput output_;
  RowSolver<T> solver_;
  std::vector<std::uint8_t> marks_;
  std::vector<double> memory_;  // of the tile; empty where rows are too long for one
  double *weights_ = nullptr, *low_ = nullptr, *high_ = nullptr, *k_ = nullptr;
  Tile tile_{};
  std::vector<Close> close_, sorted_;
  std::vector<int> sides_;
};

}  // namespace

template <class T>
void solve_rows(const Rows<T>& rows, const Method& method, const Shares& shares,
                const Machine& machine, const RowOutput& output) {
  // Threads share the rows, unless those are so few and long that they do better to share each.
  Machine outer = machine, inner = machine;
  (rows.columns >= 2 * kSlab && rows.rows % machine.threads != 0 ? outer : inner).threads = 1;
  const std::size_t each = kSlab / (rows.columns + 1) + 1;
  Slabs slabs(rows.rows, each > kTileRows ? each / kTileRows * kTileRows : each);
  std::atomic<std::size_t> first_fault{rows.rows};
  share_out(slabs, outer, [&] {
    RowWorker<T> worker(rows, method, shares, inner, output, first_fault);
    slabs.each([&](std::size_t begin, std::size_t end) { worker.solve(begin, end); });
    return Nothing{};
  });
}

template void solve_rows(const Rows<double>&, const Method&, const Shares&, const Machine&,
                         const RowOutput&);
template void solve_rows(const Rows<Count>&, const Method&, const Shares&, const Machine&,
                         const RowOutput&);

}  // namespace evencut
