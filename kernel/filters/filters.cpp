// Compiled once for each vector width; EVENCUT_WIDTH names the table at the end.
// No library function template is used here: the linker could hand its wide copy to other files.
#include "filters/filters.hpp"

#include "filters/counts.hpp"
#include "filters/loads.hpp"
#include "filters/row_quotas.hpp"
#include "filters/row_search.hpp"
#include "filters/sums.hpp"

namespace evencut {
namespace {

template <class T>
constexpr TypedFilters<T> kTyped = {keep<T>, sum<T>,   sum_wholes<T>, reach<T>, probe<T>,
                                    sift<T>, count<T>, level<T>,      hold<T>};

}  // namespace

#define EVENCUT_QUOTE(name) #name
#define EVENCUT_TEXT(name) EVENCUT_QUOTE(name)
extern const Filters EVENCUT_WIDTH;
const Filters EVENCUT_WIDTH = {EVENCUT_TEXT(EVENCUT_WIDTH),
                               kTyped<double>,
                               kTyped<Count>,
                               widen,
                               raise,
                               rows_by_quotient,
                               rows_by_remainder};

}  // namespace evencut
