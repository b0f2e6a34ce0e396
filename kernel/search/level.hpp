// Who is held at a bound, when k is shared out in proportion to the weights.
//
// The level is the least y at which the shares w * y, each held within its bounds, add up to k. An
// entry whose share is then outside its bounds is held, and the others are free.
#pragma once

#include "search/aim.hpp"

namespace evencut {

struct Free {
  Count k;           // what the held entries leave
  bool any_at_high;  // whether any of those is held at its maximum
};

// Writes each entry's Role. The entries are bounded, and have a candidate of rank k.
template <class T>
Free hold_at_bounds(const Surveyed<T>& surveyed, Count k, const Machine& machine,
                    std::uint8_t* roles);

}  // namespace evencut
