// Compiled once for each vector width; EVENCUT_WIDTH names the table at the end.
// No library function template is used here: the linker could hand its wide copy to other files.
#include "filters/filters.hpp"

#include "filters/counts.hpp"
#include "filters/loads.hpp"
#include "filters/lots.hpp"
#include "filters/row_quotas.hpp"
#include "filters/row_search.hpp"
#include "filters/sums.hpp"

namespace evencut {
namespace {

// Drawing for every entry is quicker than a branch on whether it is tied.
std::uint64_t draw(const Lots& given, std::size_t first, std::size_t size,
                   const std::uint8_t* __restrict tied, Count* __restrict counts, bool& undecided) {
  const Lots lots = given;
  std::uint64_t winners = 0, between = 0;
  for (std::size_t i = first; i < first + size; ++i) {
    const std::uint64_t lot = lot_at(lots.start, i), is_tied = tied[i];
    const std::uint64_t wins = is_tied & (lots.most - lot) >> 63,
                        loses = is_tied & (lot - lots.least) >> 63;
    counts[i] += lots.change & -static_cast<Count>(loses);
    winners += wins, between |= is_tied ^ wins ^ loses;
  }
  undecided = between != 0;
  return winners;
}

template <class T>
constexpr TypedFilters<T> kTyped = {keep<T>,  mark_above<T>, sum<T>,   sum_wholes<T>, reach<T>,
                                    probe<T>, sift<T>,       count<T>, level<T>,      hold<T>};

}  // namespace

#define EVENCUT_QUOTE(name) #name
#define EVENCUT_TEXT(name) EVENCUT_QUOTE(name)
extern const Filters EVENCUT_WIDTH;
const Filters EVENCUT_WIDTH = {EVENCUT_TEXT(EVENCUT_WIDTH),
                               kTyped<double>,
                               kTyped<Count>,
                               widen,
                               raise,
                               draw,
                               mark_rises,
                               rows_by_quotient,
                               rows_by_remainder};

}  // namespace evencut
