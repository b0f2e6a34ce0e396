// The vectorised loops. They only filter: what floats cannot decide is marked for exact code.
#pragma once

#include <limits>

#include "types.hpp"

namespace evencut {

constexpr std::size_t kWord = 64;     // entries for each word of marks
constexpr std::size_t kChunk = 1024;  // the most entries in one call; they stay in the L1 cache
constexpr std::size_t kWords = kChunk / kWord;

// Larger counts are left to exact code, so that a chunk's counts add up exactly in a double.
constexpr double kLargestCount = 0x1p42;
// A decimal with fewer digits than this is the one that its double prints as.
constexpr double kShortDigits = 1e15;
constexpr double kNaN = std::numeric_limits<double>::quiet_NaN();

// A whole number of words of entries. The bounds are both null where there are none.
template <class T>
struct Chunk {
  const T* weights;
  const Count* low;
  const Count* high;
  std::size_t size;
};

struct ChunkSum {
  double sum;
  std::size_t positive;
  bool negative;  // NaN and infinity show in the sum
};

// The bounds added up. The halves of each go apart, so that no sum overflows.
struct ChunkReach {
  std::uint64_t least_low, least_high, most_low, most_high;
  bool valid;
};

// Rough counts added up, and how far they lie from a line: those distances and their squares.
struct ChunkProbe {
  double total = 0, distances = 0, squares = 0;

  void add(const ChunkProbe& other) {
    total += other.total, distances += other.distances, squares += other.squares;
  }
};

// Shares that are each held within their bounds: their sum, and the weight of those not held.
struct ChunkLevel {
  double total = 0, slope = 0;

  void add(const ChunkLevel& other) { total += other.total, slope += other.slope; }
};

// A whole weight w ties with a pivot at j if w * per_weight = j * per_step + at_zero. The three are
// taken modulo 2^64, and a step is below 2^60.
struct WholeLine {
  bool exists = false;
  std::uint64_t per_weight = 0, per_step = 0, at_zero = 0;
};

// The short decimals that tie with a pivot. Candidate j does so if n = (a j + b - origin) / period
// is whole, and the weight is (base + n * unit) / decimal. Without such a line, the unit is NaN.
struct TieLine {
  double origin = 0, period = 1, unit = kNaN, base = 0, decimal = 1;
  WholeLine wholes{};
};

// Two cheap proofs that an entry's candidate equals the pivot.
struct TieTests {
  double weight, j;  // which are known to tie; the weight may be NaN
  TieLine line;
};

// Rows of a matrix, transposed: a column is kTileRows values side by side.
constexpr std::size_t kTileRows = 16;
struct Tile {
  static constexpr std::size_t kScratch = 4;  // arrays of the size of `weights`
  std::size_t rows, columns;
  bool bounded;
  const double *weights, *low, *high;
  const double* k;       // one for each row
  const double* shares;  // of its row that each column needs, or null
  double denominator;    // the largest of theirs
  double *counts, *marks, *scratch;
};

// An entry's part in a tie: its last counted candidate is in it, or its next one.
enum Mark : std::uint8_t { kUnmarked, kWinner, kLoser };

// A bit for each row whose counts are proven right, apart from the entries that are marked.
struct TileRows {
  std::uint64_t untied = 0;
  std::uint64_t tied = 0;   // the marks are a tie, which the earliest have won
  std::uint64_t close = 0;  // floats cannot order the marked candidates
};

struct Lots {
  std::uint64_t start, least, most;
  Count change;
};

template <class T>
struct TypedFilters {
  // Copies weights, with zero for each that is up to the cutoff, or whose role is to take no part.
  void (*keep)(const T* from, std::size_t size, const std::uint8_t* roles, T cutoff, T* to);
  std::size_t (*mark_above)(const T* weights, std::size_t size, T least, T most,
                            std::uint8_t* marks);
  ChunkSum (*sum)(const Chunk<T>&, double scale);
  // The sum of the weights times a power of ten, if those are all short and whole; else -1.
  Count (*sum_wholes)(const Chunk<T>&, double decimal);
  ChunkReach (*reach)(const Chunk<T>&, bool first_is_free);
  // Counts at the late side of the gauge. The line is `slope` times the scaled weight.
  void (*probe)(const Chunk<T>&, const Sequence&, const Gauge&, double slope, ChunkProbe& sums);
  // Marks the entries whose count may change from `first` to `second`, and totals the others.
  // Those counts are written too, unless `counts` is null.
  Count (*sift)(const Chunk<T>&, const Sequence&, const Gauge& first, const Gauge& second,
                std::uint64_t* marks, Count* counts);
  // Writes and totals the counts at a pivot. An unsure entry gets 0.
  Count (*count)(const Chunk<T>&, const Sequence&, const Gauge&, const TieTests&, Count* counts,
                 std::uint64_t* tied, std::uint64_t* unsure);
  // An entry's share is its weight times scale * y.
  ChunkLevel (*level)(const Chunk<T>&, double scale, double y);
  // Marks the shares that stay within their bounds from `least` to `most`, those that stay above,
  // and those in doubt. Totals the bounds that hold the others, and the weight of the first kind.
  ChunkLevel (*hold)(const Chunk<T>&, double scale, double least, double most, std::uint64_t* free,
                     std::uint64_t* over, std::uint64_t* unsure);
};

struct Filters {
  const char* name;
  TypedFilters<double> floats;
  TypedFilters<Count> integers;
  void (*widen)(const void* from, Storage, std::size_t start, std::size_t size, double* to);
  // Each entry's minimum, or its maximum if that is its role.
  void (*raise)(const Count* low, const Count* high, const std::uint8_t* roles, std::size_t size,
                Count* to);
  // Adds `change` to the count of each tied entry whose lot is below `least`, and returns how many
  // are above `most`. `undecided` says whether any lies in between.
  std::uint64_t (*draw)(const Lots&, std::size_t first, std::size_t size, const std::uint8_t* tied,
                        Count* counts, bool& undecided);
  // Marks the entries whose second count, less one if it is marked as tied, is above their first.
  void (*mark_rises)(const Count* first, const Count* second, const std::uint64_t* tied,
                     std::size_t size, std::uint64_t* marks);
  TileRows (*rows_by_quotient)(const Tile&, const Sequence&);
  TileRows (*rows_by_remainder)(const Tile&, Quota);
};

// The filters that this processor can run, the widest first; null after the last.
const Filters* const* usable_filters();

}  // namespace evencut
