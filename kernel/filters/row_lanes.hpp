// Short rows, one to a lane, and their thresholds. Part of filters.cpp.
// Only the proofs have to be right, so every step may give up on any row.
#pragma once

#include "filters/filters.hpp"
#include "filters/lanes.hpp"

namespace evencut {
namespace {

constexpr double kPowers[] = {1e8, 1e4, 1e2, 1e1};

inline V size_of(V v) { return larger(v, -v); }

// One value for each column, in each of the lanes' rows.
template <class Value>
struct Cells {
  Value* first;

  V operator[](std::size_t column) const { return load(first + column * kTileRows); }
  void set(std::size_t column, V v) const { store(first + column * kTileRows, v); }
};

struct RowLanes {
  RowLanes(const Tile& tile, std::size_t row)
      : columns(tile.columns),
        margin(static_cast<double>(columns + 64) * 0x1p-52),
        k(load(tile.k + row)),
        given{tile.weights + row},
        low{tile.low + row},
        high{tile.high + row},
        counts{tile.counts + row},
        marks{tile.marks + row},
        weights{tile.scratch + row},
        caps{weights.first + columns * kTileRows},
        factors{caps.first + columns * kTileRows},
        floors{factors.first + columns * kTileRows} {
    check(tile.bounded);
    drop_under_shares(tile);
  }

  // The rows whose weights are all multiples of a power of ten that is large beside size * margin.
  // Whole multiples of that power, up to `size`, are then equal if they lie within the margin.
  [[nodiscard]] Bits coarse(V size) const {
    const V room = 0.0625 / (size * margin);
    V decimal = splat(1.0);
    for (const double step : kPowers) {
      decimal = decimal * step < room ? decimal * step : decimal;
    }
    Bits found = less(decimal, room);
    for (std::size_t i = 0; i < columns; ++i) {
      found &= equal(floor_of(given[i] * decimal + 0.5) / decimal, given[i]);
    }
    return found;
  }

  std::size_t columns;
  double margin;  // relative, on a sum over the row and some twenty roundings more
  V k;
  Cells<const double> given, low, high;
  Cells<double> counts, marks;
  Cells<double> weights;                // of the entries that take part
  Cells<double> caps, factors, floors;  // for the search
  V whole{}, sum{}, live{};             // the sums of `given` and `weights`; the positive weights
  Bits usable = 0;

 private:
  // Usable rows have such moderate numbers that no key can overflow or underflow.
  void check(bool bounded) {
    V least = splat(1e100), lows = splat(0.0);
    Bits crossed = 0;
    for (std::size_t i = 0; i < columns; ++i) {
      whole += given[i];
      least = smaller(least, given[i] == 0.0 ? least : given[i]);
      if (bounded) lows += low[i], crossed |= less(high[i], low[i]);
    }
    usable = less(splat(1e-60), least) & less(whole, smaller(least * 1e30, splat(1e60))) &
             less(k + lows, splat(kLargestCount)) & less(splat(-1.0), k) & ~crossed;
  }

  // Equal weights each have one over the columns, and a short share near that is the same.
  [[nodiscard]] Bits are_even(double denominator) const {
    if (denominator * static_cast<double>(columns) * margin > 0.0625) return 0;
    Bits found = less(whole, splat(0x1p53));
    for (std::size_t i = 1; i < columns; ++i) found &= equal(given[i], given[0]);
    return found;
  }

  void drop_under_shares(const Tile& tile) {
    Bits doubt = 0;
    for (std::size_t i = 0; i < columns; ++i) {
      V w = given[i];
      if (tile.shares != nullptr) {
        const V needed = whole * tile.shares[i], enough = needed * (1 - margin);
        doubt |= less(size_of(w - needed), needed * (2 * margin));
        w = w >= enough ? w : splat(0.0);
      }
      weights.set(i, w);
      sum += w;
      live += w > 0.0 ? splat(1.0) : splat(0.0);
    }
    if ((doubt & usable) != 0)
      usable &= ~doubt | coarse(whole * tile.denominator) | are_even(tile.denominator);
    usable &= less(splat(0.0), sum);
  }
};

// Calls job(lanes) for all rows of a tile, and puts what it finds in their order.
template <class Job>
TileRows for_all_lanes(const Tile& tile, Job job) {
  TileRows all;
  for (std::size_t row = 0; row < tile.rows; row += kLanes) {
    RowLanes lanes(tile, row);
    const TileRows found = job(lanes);
    all.untied |= found.untied << row, all.tied |= found.tied << row;
    all.close |= found.close << row;
  }
  return all;
}

}  // namespace
}  // namespace evencut
