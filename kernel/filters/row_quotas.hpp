// Short rows by largest remainders, in the steps of search/remainders.cpp. Part of filters.cpp.
#pragma once

#include "filters/row_search.hpp"

namespace evencut {
namespace {

// j + 1 less the entry's quotas, which are its factor.
struct RemainderKeys {
  V doubt;

  [[nodiscard]] V count(const RowLanes& lanes, std::size_t i, V x) const {
    return floor_of(lanes.factors[i] + x);
  }
  [[nodiscard]] V slope(const RowLanes&, std::size_t) const { return splat(1.0); }
  [[nodiscard]] V at(V j, V quotas) const { return j + 1.0 - quotas; }
  [[nodiscard]] V after(V key) const { return key + doubt; }
  [[nodiscard]] V size(const RowLanes& lanes) const {
    return (lanes.whole + 1.0) * (lanes.k + 2.0) * 4.0;
  }
};

class RowQuotas {
 public:
  RowQuotas(const RowLanes& lanes, Quota quota)
      : lanes_(lanes), quota_(quota), error_((lanes.k + 2.0) * lanes.margin), keys_{error_ * 4.0} {}

  TileRows run(bool bounded) {
    // The proof takes two candidates of one entry to lie far apart.
    lanes_.usable &= less(keys_.doubt, splat(0.25));
    const V rate = rate_of(lanes_.sum, lanes_.k);
    for (std::size_t i = 0; i < lanes_.columns; ++i) {
      lanes_.factors.set(i, lanes_.weights[i] * rate);
      lanes_.floors.set(i, splat(0.0));
      lanes_.caps.set(i, lanes_.weights[i] > 0.0 ? splat(kNever) : splat(0.0));
    }
    const TileRows found = search();
    if (!bounded) return found;
    lanes_.usable &= found.untied | found.tied | found.close;
    const V excess = excess_over_bounds((found.tied | found.close) != 0);
    const Bits broken = lanes_.usable & less(splat(0.0), excess);
    // Whether a close row keeps its bounds may depend on who wins, unless it does either way.
    const Bits unsure = broken & found.close;
    if (broken == 0) return found;
    share_within_bounds(excess, broken);
    const TileRows again = search();
    return {again.untied & ~unsure, again.tied & ~unsure, again.close & ~unsure};
  }

 private:
  // One over the quota.
  V rate_of(V sum, V k) {
    const V parts = k + static_cast<double>(added_to_k(quota_));
    if (quota_ != Quota::kDroop) return parts / sum;
    const V rough = sum / parts, most = floor_of(rough * (1 + lanes_.margin));
    const Bits sure =
        equal(floor_of(rough * (1 - lanes_.margin)), most) | less(splat(0x1p52), rough);
    const Bits above_one = less(splat(0.0), most);
    if ((lanes_.usable & ~(sure & above_one)) != 0) {
      lanes_.usable &= (sure | lanes_.coarse(lanes_.whole + k + 1.0)) & (above_one | all_whole());
    }
    return 1.0 / (most + 1.0);
  }

  [[nodiscard]] Bits all_whole() const {
    Bits found = kAllLanes;
    for (std::size_t i = 0; i < lanes_.columns; ++i) {
      found &= equal(floor_of(lanes_.weights[i]), lanes_.weights[i]);
    }
    return found;
  }

  TileRows search() {
    RowSearch rows(lanes_, keys_);
    const V excess = splat(static_cast<double>(most_excess(quota_)));
    const TileRows found = rows.run(0.5 - excess / larger(lanes_.live, splat(1.0)));
    if (quota_ != Quota::kDroop) return found;
    // Every whole quota must count, and no more than one remainder of each entry.
    Bits fits = less(keys_.after(rows.last), splat(1.0));
    const Bits near = less(rows.last, keys_.after(splat(1.0))) & ~fits & lanes_.usable;
    if (near != 0) fits |= near & lanes_.coarse(keys_.size(lanes_));
    fits &= less(keys_.doubt, rows.next);
    return {found.untied & fits, found.tied & fits, found.close & fits};
  }

  // Positive where a count breaks a bound, or would if a tie fell another way.
  [[nodiscard]] V excess_over_bounds(bool has_marks) const {
    V excess = splat(0.0);
    for (std::size_t i = 0; i < lanes_.columns; ++i) {
      const V mark = has_marks ? lanes_.marks[i] : splat(0.0), count = lanes_.counts[i];
      const V least = mark == double{kWinner} ? count - 1.0 : count;
      const V most = mark == double{kLoser} ? count + 1.0 : count;
      excess = larger(excess, larger(lanes_.low[i] - least, most - lanes_.high[i]));
    }
    return excess;
  }

  [[nodiscard]] V held(std::size_t i, V share) const {
    return smaller(larger(share, lanes_.low[i]), lanes_.high[i]);
  }

  // The y at which the shares w * y, each held within its bounds, add up to k within the error.
  // They all grow with y, so none is then further than that from its true value.
  V level(Bits wanted) {
    V y = lanes_.k / lanes_.sum, least = splat(0.0), most = splat(kNever);
    for (int steps = 0;; ++steps) {
      V missing = lanes_.k, slope = splat(1e-200);
      for (std::size_t i = 0; i < lanes_.columns; ++i) {
        const V share = lanes_.weights[i] * y, kept = held(i, share);
        missing -= kept;
        slope += kept == share ? lanes_.weights[i] : splat(0.0);
      }
      const V beyond = size_of(missing) - error_ * 0.5;
      const Bits open = wanted & ~less(beyond, splat(0.0));
      if (open == 0 || steps == 40) {
        lanes_.usable &= ~open;
        return y;
      }
      least = missing > 0.0 ? y : least, most = missing > 0.0 ? most : y;
      const V newton = y + missing / slope, halved = smaller((least + most) * 0.5, y * 8.0);
      const V inside =
          newton > least ? (newton < smaller(most, y * 1e9) ? newton : halved) : halved;
      y = beyond < 0.0 ? y : inside;
    }
  }

  // The rows with no excess keep their quotas, which the bounds do not disturb.
  void share_within_bounds(V excess, Bits broken) {
    V y = level(broken);
    const bool has_roles = quota_ != Quota::kHare;
    const V rate = has_roles ? rate_of_free(y, excess, broken) : y;
    for (std::size_t i = 0; i < lanes_.columns; ++i) {
      const V w = lanes_.weights[i], share = w * y, kept = held(i, share);
      const V low = lanes_.low[i], high = w > 0.0 ? lanes_.high[i] : low;
      const V outside = excess > 0.0 ? size_of(kept - share) - keys_.doubt : splat(0.0);
      lanes_.factors.set(i, excess > 0.0 ? (has_roles ? w * rate : kept) : lanes_.factors[i]);
      lanes_.floors.set(i, has_roles ? (outside > 0.0 ? kept : low) : low);
      lanes_.caps.set(i, has_roles ? (outside > 0.0 ? kept : high) : high);
    }
  }

  // What the entries that are not held at y have between them.
  struct Free {
    V weight, k;
    Bits near;  // the rows in which a share is too near its bound to say
  };

  [[nodiscard]] Free free_at(V y) const {
    Free free{splat(0.0), lanes_.k, 0};
    for (std::size_t i = 0; i < lanes_.columns; ++i) {
      const V w = lanes_.weights[i], share = w * y, kept = held(i, share);
      const V outside = size_of(kept - share) - keys_.doubt;
      const V low = lanes_.low[i] > 0.0 ? lanes_.low[i] : splat(-1.0);
      const V gap = smaller(size_of(share - low), size_of(share - lanes_.high[i]));
      free.near |= less(gap, keys_.doubt * 2.0) & less(splat(0.0), w);
      free.weight += outside > 0.0 ? splat(0.0) : w;
      free.k -= outside > 0.0 ? kept : splat(0.0);
    }
    return free;
  }

  // Any quota but Hare's changes with who is held. So y moves to where the free entries put it, at
  // which the same must be free, and a share near its bound must be proven to be on it.
  V rate_of_free(V& y, V excess, Bits broken) {
    const Free guessed = free_at(y);
    y = guessed.weight > 0.0 ? guessed.k / guessed.weight : y;
    const Free free = free_at(y);
    lanes_.usable &= ~broken | (equal(free.weight, guessed.weight) & equal(free.k, guessed.k));
    const Bits near = free.near & broken & lanes_.usable;
    if (near != 0) lanes_.usable &= ~near | lanes_.coarse(keys_.size(lanes_));
    const V weight = free.weight > 0.0 ? free.weight : free.k + 1.5;
    return rate_of(excess > 0.0 ? weight : lanes_.sum, excess > 0.0 ? free.k : lanes_.k);
  }

  RowLanes lanes_;
  Quota quota_;
  V error_;  // the most by which an entry's quotas can be off
  RemainderKeys keys_;
};

TileRows rows_by_remainder(const Tile& tile, Quota quota) {
  return for_all_lanes(
      tile, [&](const RowLanes& lanes) { return RowQuotas(lanes, quota).run(tile.bounded); });
}

}  // namespace
}  // namespace evencut
