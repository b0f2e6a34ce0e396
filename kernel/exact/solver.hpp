// The whole selection, one entry at a time and in worst-case linear time.
#pragma once

#include <span>

#include "exact/order.hpp"
#include "machine.hpp"

namespace evencut {

// The candidate of rank k, which the entries must have. Hints that lie close on either side of it
// save time, and change nothing else.
template <class T>
Candidate solve(const Entries<T>& entries, const Order& order, std::uint64_t k,
                std::span<const Candidate> hints, const Machine& machine);

}  // namespace evencut
