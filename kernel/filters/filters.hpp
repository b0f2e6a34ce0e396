// The vectorised loops. They only filter: what floats cannot decide is marked for exact code.
#pragma once

#include "types.hpp"

namespace evencut {

constexpr std::size_t kWord = 64;     // entries for each word of marks
constexpr std::size_t kChunk = 1024;  // the most entries in one call; they stay in the L1 cache
constexpr std::size_t kWords = kChunk / kWord;

// Larger counts are left to exact code, so that a chunk's counts add up exactly in a double.
constexpr double kLargestCount = 0x1p42;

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

// Two cheap proofs that an entry's candidate j equals the pivot. A test that does not apply has
// NaN in it.
struct TieTests {
  // The entry has the pivot's own weight and j.
  double weight, j;
  // With n = (a j + b) / period whole, the weight is the short decimal n * unit / decimal.
  double period, unit, decimal;
};

// Rows of a matrix, transposed: a column is kTileRows values side by side.
constexpr std::size_t kTileRows = 16;
struct Tile {
  std::size_t columns;
  const double* weights;
  const double* k;  // one for each row
  double* low;
  double* high;
  double* inverse;  // scratch
  double* counts;
};

template <class T>
struct TypedFilters {
  ChunkSum (*sum)(const Chunk<T>&, double scale);
  ChunkReach (*reach)(const Chunk<T>&, bool first_is_free);
  // Marks the entries whose count may change from `first` to `second`, and totals the others.
  Count (*sift)(const Chunk<T>&, const Sequence&, const Gauge& first, const Gauge& second,
                std::uint64_t* marks);
  // Writes and totals the counts at a pivot. An unsure entry gets 0.
  Count (*count)(const Chunk<T>&, const Sequence&, const Gauge&, const TieTests&, Count* counts,
                 std::uint64_t* tied, std::uint64_t* unsure);
};

struct Filters {
  const char* name;
  TypedFilters<double> floats;
  TypedFilters<Count> integers;
  // Fills the counts, and returns a bit for each row in which they are proven right and untied.
  std::uint64_t (*rows)(const Tile&, const Sequence&);
};

// The filters that this processor can run, the widest first; null after the last.
const Filters* const* usable_filters();

}  // namespace evencut
