#include "search/rows.hpp"

#include "passes/threads.hpp"
#include "search/row.hpp"
#include "search/tile.hpp"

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
        ties_(method.ties),
        needs_marks_(output.marks != nullptr || ties_.kind != TieRule::kFirst),
        order_(method.divisors),
        machine_(machine),
        output_(output),
        solver_(method, order_, shares, machine),
        marks_(output.marks ? 0 : rows.columns) {
    if (rows.columns <= (rows.rows < 4 ? kLongestLoneRow : kLongestTileRow)) {
      tile_.emplace(rows, method.quota, order_, shares);
    }
  }

  void solve(std::size_t begin, std::size_t end) {
    for (std::size_t first = begin; first < end; first += kTileRows) {
      if (first / kTileRows % 16 == 15) machine_.watch->check();
      if (*first_fault_ < first) {
        std::fill(output_.status + first, output_.status + end, kUnsolved);
        return;
      }
      const std::size_t size = std::min(kTileRows, end - first);
      if (tile_) tile_->filter(first, size, *machine_.filters);
      for (std::size_t lane = 0; lane < size; ++lane) finish(first + lane, lane);
    }
  }

 private:
  void finish(std::size_t row, std::size_t lane) {
    const std::size_t columns = rows_.columns;
    const Output output{output_.counts + row * columns,
                        output_.marks ? output_.marks + row * columns : marks_.data()};
    RowStatus status =
        tile_ ? tile_->take(row, lane, output.counts, needs_marks_ ? output.tied : nullptr)
              : kUnsolved;
    if (status == kUnsolved) {
      machine_.watch->check();
      std::fill_n(output.tied, columns, kUnmarked);
      status = solver_.solve(rows_.row(row), rows_.k.at(row), output);
      if (status == kFaulty && row < *first_fault_) *first_fault_ = row;
    }
    output_.status[row] = status;
    if (ties_.kind != TieRule::kFirst && status == kTied) {
      solver_.favour(rows_.row(row), ties_, row, output);
    }
  }

  Rows<T> rows_;
  std::atomic<std::size_t>* first_fault_;  // the rows after it can be skipped
  TieRule ties_;
  bool needs_marks_;
  ByQuotient order_;
  Machine machine_;
  RowOutput output_;
  RowSolver<T> solver_;
  std::vector<std::uint8_t> marks_;
  std::optional<TileSolver<T>> tile_;  // unless the rows are too long for one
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
