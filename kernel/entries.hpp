// Entries one at a time, and lists of them that the kernel keeps for itself.
#pragma once

#include <bit>
#include <memory>
#include <vector>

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

// Which of 2^bits places an entry has in a cache.
template <class T>
std::size_t cache_place(const Entry<T>& entry, int bits) {
  const auto low = static_cast<std::uint64_t>(entry.low),
             high = static_cast<std::uint64_t>(entry.high);
  const std::uint64_t key =
      std::bit_cast<std::uint64_t>(entry.weight) + 1000003 * (low + 1009 * high);
  return static_cast<std::size_t>((key ^ key >> 32) * 0x9E3779B97F4A7C15U >> (64 - bits));
}

template <class T>
struct Group {
  Entry<T> entry;
  std::uint64_t times;
};

// Entries for exact code. Equal ones make one group, for as long as they stay in a small cache.
template <class T>
class Groups {
 public:
  void add(const Entry<T>& entry) {
    if (all.size() < kFew) return all.push_back({entry, 1});
    recent_.resize(std::size_t{1} << kCacheBits);
    std::size_t& at = recent_[cache_place(entry, kCacheBits)];
    if (all[at].entry != entry) {
      at = all.size();
      all.push_back({entry, 0});
    }
    ++all[at].times;
  }

  std::vector<Group<T>> all;

 private:
  static constexpr std::size_t kFew = 40;
  static constexpr int kCacheBits = 10;

  std::vector<std::size_t> recent_;
};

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
