// From any entries to the whole words that the filters take, and from their marks to exact counts.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <type_traits>

#include "passes/passes.hpp"

namespace evencut {

template <class T>
const TypedFilters<T>& typed(const Filters& filters) {
  if constexpr (std::is_same_v<T, double>) {
    return filters.floats;
  } else {
    return filters.integers;
  }
}

using Marks = std::array<std::uint64_t, kWords>;

template <class Visit>
void for_each_mark(const Marks& marks, std::size_t size, Visit visit) {
  for (std::size_t word = 0; word * kWord < size; ++word) {
    for (std::uint64_t bits = marks[word]; bits != 0; bits &= bits - 1) {
      visit(word * kWord + static_cast<std::size_t>(std::countr_zero(bits)));
    }
  }
}

inline std::size_t count_marks(const Marks& marks, std::size_t size) {
  std::size_t count = 0;
  for (std::size_t word = 0; word * kWord < size; ++word) {
    if (marks[word] != 0) count += static_cast<std::size_t>(std::popcount(marks[word]));
  }
  return count;
}

// Room for one chunk of entries.
template <class T>
struct Buffer {
  std::array<T, kChunk> weights;
  std::array<Count, kChunk> low, high;

  // The first `size` entries, filled up to a whole word with entries that count nothing.
  Chunk<T> padded(std::size_t size, bool bounded) {
    for (; size % kWord != 0; ++size) weights[size] = 0, low[size] = high[size] = 0;
    return {weights.data(), bounded ? low.data() : nullptr, bounded ? high.data() : nullptr, size};
  }
};

template <class T>
class Chunker {
 public:
  explicit Chunker(const Entries<T>& entries) : entries_(entries), bounded_(is_bounded(entries)) {
    if (!bounded_) return;
    lows_.fill(entries.low.all);
    highs_.fill(entries.high.all);
  }

  // Calls visit(chunk, position of its first entry, number of real entries).
  template <class Visit>
  void each(std::size_t begin, std::size_t end, Visit visit) {
    for (std::size_t at = begin; at < end; at += kChunk) {
      const std::size_t size = std::min(kChunk, end - at);
      Chunk<T> chunk{entries_.weights + at, nullptr, nullptr, size};
      if (bounded_) {
        chunk.low = entries_.low.each ? entries_.low.each + at : lows_.data();
        chunk.high = entries_.high.each ? entries_.high.each + at : highs_.data();
      }
      if (size % kWord != 0) {
        std::copy_n(chunk.weights, size, tail_.weights.data());
        if (bounded_) {
          std::copy_n(chunk.low, size, tail_.low.data());
          std::copy_n(chunk.high, size, tail_.high.data());
        }
        chunk = tail_.padded(size, bounded_);
      }
      visit(chunk, at, size);
    }
  }

 private:
  Entries<T> entries_;
  bool bounded_;
  std::array<Count, kChunk> lows_, highs_;
  Buffer<T> tail_;
};

// Exact counts at one pivot, a chunk at a time.
template <class T>
class Counter {
 public:
  Counter(const Filters& filters, const Sequence& sequence, const Candidate& candidate)
      : filters_(&typed<T>(filters)),
        sequence_(sequence),
        pivot_(sequence, candidate),
        tests_(pivot_.tie_tests()) {}

  // Returns this chunk's part of `found`.
  Tally count(const Chunk<T>& chunk, Count* counts) {
    Marks unsure;
    Tally part;
    part.through.add(static_cast<std::uint64_t>(filters_->count(
        chunk, sequence_, pivot_.gauge(), tests_, counts, tied.data(), unsure.data())));
    for_each_mark(unsure, chunk.size, [&](std::size_t i) {
      const Count low = chunk.low ? chunk.low[i] : 0, high = chunk.low ? chunk.high[i] : kMaxCount;
      const Standing exact = standing(chunk.weights[i], low, high);
      counts[i] = exact.count;
      part.through.add(static_cast<std::uint64_t>(exact.count));
      tied[i / kWord] |= std::uint64_t{exact.tied} << (i % kWord);
    });
    part.ties = count_marks(tied, chunk.size);
    found.add(part);
    return part;
  }

  [[nodiscard]] const Gauge& gauge() const { return pivot_.gauge(); }

  Marks tied{};  // of the last chunk
  Tally found;

 private:
  // Equal weights are compared once, for as long as they stay in a small cache.
  Standing standing(T weight, Count low, Count high) {
    if (!(weight > 0)) return {low, false};
    Known& known = known_[(std::bit_cast<std::uint64_t>(weight) * 0x9E3779B97F4A7C15U) >> 55];
    if (known.weight != weight) known = {weight, pivot_.standing(Weight(weight), 0, kMaxCount)};
    const auto [count, is_tied] = known.standing;
    return {std::min(std::max(count, low), high), is_tied && count > low && count <= high};
  }

  struct Known {
    T weight;
    Standing standing;
  };

  const TypedFilters<T>* filters_;
  Sequence sequence_;
  Pivot pivot_;
  TieTests tests_;
  std::array<Known, 512> known_{};
};

}  // namespace evencut
