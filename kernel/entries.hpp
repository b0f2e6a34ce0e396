// Entries one at a time, and lists of them that the kernel keeps for itself.
#pragma once

#include <memory>

#include "filters/filters.hpp"
#include "filters/storage.hpp"
#include "types.hpp"

namespace evencut {

template <class T>
struct Entry {
  T weight;
  Count low, high;

  bool operator==(const Entry&) const = default;
};

template <class T>
Entry<T> entry_at(const Entries<T>& entries, std::size_t i) {
  const T weight = with_storage<T>(entries.weights, entries.storage,
                                   [&](const auto* stored) { return static_cast<T>(stored[i]); });
  const std::uint8_t role = entries.roles ? entries.roles[i] : std::uint8_t{kTakesPart};
  const Count high = entries.high.at(i);
  return {role == kTakesPart && weight > entries.cutoff ? weight : 0,
          role == kAtHigh ? high : entries.low.at(i), high};
}

template <class T>
Entry<T> entry_at(const Chunk<T>& chunk, std::size_t i) {
  return {chunk.weights[i], chunk.low ? chunk.low[i] : 0, chunk.low ? chunk.high[i] : kMaxCount};
}

// Room for values that are written before they are read.
template <class Value>
std::unique_ptr<Value[]> room_for(std::size_t size) {
  return std::unique_ptr<Value[]>(size > 0 ? new Value[size] : nullptr);
}

// Room for some of a list's entries: a sample of them, or a band.
template <class T>
class Picked {
 public:
  Picked(const Entries<T>& from, std::size_t room)
      : room_(room),
        low_(from.low.all),
        high_(from.high.all),
        weights_(room_for<T>(room)),
        bounds_(room_for<Count>(from.has_own_bounds() ? 2 * room : 0)) {}

  [[nodiscard]] std::size_t room() const { return room_; }

  void put(std::size_t at, const Chunk<T>& chunk, std::size_t i) {
    weights_[at] = chunk.weights[i];
    if (bounds_) bounds_[at] = chunk.low[i], bounds_[room_ + at] = chunk.high[i];
  }

  [[nodiscard]] Entries<T> first(std::size_t size) const {
    const Count* const lows = bounds_.get();
    return {weights_.get(), size, {low_, lows}, {high_, lows ? lows + room_ : nullptr}};
  }

 private:
  std::size_t room_;
  Count low_, high_;
  std::unique_ptr<T[]> weights_;
  std::unique_ptr<Count[]> bounds_;
};

}  // namespace evencut
