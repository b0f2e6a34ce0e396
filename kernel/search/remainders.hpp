// Whole quotas, and one more for the largest remainders or one less for the smallest.
#pragma once

#include "search/aim.hpp"

namespace evencut {

// Writes the counts, for entries that have a candidate of rank k, and marks the least remainder
// that counts as `select` does. With `following`, the next remainder counts too, and is the one
// that is marked. Returns nothing if the weights are too small for Droop's quota to reach k.
template <class T>
std::optional<Tally> by_remainders(const Surveyed<T>& surveyed, Quota quota, Count k,
                                   bool following, const Machine& machine, const Output& output);

}  // namespace evencut
