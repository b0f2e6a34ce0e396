// From any entries to the whole words that the filters take.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <type_traits>

#include "passes/threads.hpp"

namespace evencut {

template <class T>
const TypedFilters<T>& typed(const Machine& machine) {
  if constexpr (std::is_same_v<T, double>) {
    return machine.filters->floats;
  } else {
    return machine.filters->integers;
  }
}

// A bit for each entry of a chunk.
using Marks = std::array<std::uint64_t, kWords>;

template <class Visit>
void for_each_mark(const std::uint64_t* marks, std::size_t size, Visit visit) {
  for (std::size_t word = 0; word * kWord < size; ++word) {
    for (std::uint64_t bits = marks[word]; bits != 0; bits &= bits - 1) {
      visit(word * kWord + static_cast<std::size_t>(std::countr_zero(bits)));
    }
  }
}

// The first mark from a position on, or kChunk.
inline std::size_t next_mark(const Marks& marks, std::size_t from) {
  for (; from < kChunk; from = (from / kWord + 1) * kWord) {
    const std::uint64_t bits = marks[from / kWord] >> from % kWord;
    if (bits != 0) return from + static_cast<std::size_t>(std::countr_zero(bits));
  }
  return kChunk;
}

inline std::size_t count_marks(const std::uint64_t* marks, std::size_t size) {
  std::size_t count = 0;
  for (std::size_t word = 0; word * kWord < size; ++word) {
    if (marks[word] != 0) count += static_cast<std::size_t>(std::popcount(marks[word]));
  }
  return count;
}

// Adds `value` to the byte of each marked entry, eight at a time.
inline void add_at_marks(const Marks& marks, std::size_t size, std::uint8_t value,
                         std::uint8_t* bytes) {
  static constexpr auto kSpread = [] {
    std::array<std::array<std::uint8_t, 8>, 256> table{};
    for (std::size_t i = 0; i < std::size_t{256} * 8; ++i) table[i / 8][i % 8] = i / 8 >> i % 8 & 1;
    return table;
  }();
  const std::size_t whole = size / kWord * kWord;
  for (std::size_t word = 0; word < whole; word += kWord) {
    std::uint64_t bits = marks[word / kWord];
    if (bits == 0) continue;
    for (std::size_t i = word; i < word + kWord; i += 8, bits >>= 8) {
      std::uint64_t eight = 0;
      std::memcpy(&eight, bytes + i, 8);
      eight += std::bit_cast<std::uint64_t>(kSpread[bits & 255]) * value;
      std::memcpy(bytes + i, &eight, 8);
    }
  }
  for_each_mark(marks.data() + whole / kWord, size - whole, [&](std::size_t i) {
    if (whole + i < size) bytes[whole + i] += value;
  });
}

// Room for one chunk of entries.
template <class T>
struct Buffer {
  alignas(64) std::array<T, kChunk> weights;
  std::array<Count, kChunk> low, high;

  // The first `size` entries, filled up to a whole word with entries that count nothing.
  Chunk<T> padded(std::size_t size, bool bounded) {
    const std::size_t whole = (size + kWord - 1) / kWord * kWord;
    std::fill(weights.data() + size, weights.data() + whole, T{0});
    if (!bounded) return {weights.data(), nullptr, nullptr, whole};
    std::fill(low.data() + size, low.data() + whole, 0);
    std::fill(high.data() + size, high.data() + whole, 0);
    return {weights.data(), low.data(), high.data(), whole};
  }
};

// Weights that are narrow, or that may take no part, are converted here, within the L1 cache.
template <class T>
class Chunker {
 public:
  Chunker(const Entries<T>& entries, const Machine& machine)
      : entries_(entries), machine_(machine), bounded_(entries.is_bounded()) {
    if (!bounded_) return;
    std::fill_n(lows_.data(), std::min(kChunk, entries.size), entries.low.all);
    std::fill_n(highs_.data(), std::min(kChunk, entries.size), entries.high.all);
  }

  // Calls visit(chunk, position of its first entry, number of real entries).
  template <class Visit>
  void each(std::size_t begin, std::size_t end, Visit visit) {
    for (std::size_t at = begin; at < end; at += kChunk) {
      if (at / kChunk % 16 == 15) machine_.watch->check();
      const std::size_t size = std::min(kChunk, end - at);
      visit(load(at, size), at, size);
    }
  }

  template <class Visit>
  void each(Slabs& slabs, Visit visit) {
    slabs.each([&](std::size_t begin, std::size_t end) { each(begin, end, visit); });
  }

  Chunk<T> load(std::size_t at, std::size_t size) {
    Chunk<T> chunk{load_weights(at, size), nullptr, nullptr, size};
    if (bounded_) {
      chunk.low = entries_.low.each ? entries_.low.each + at : lows_.data();
      chunk.high = entries_.high.each ? entries_.high.each + at : highs_.data();
    }
    if (entries_.any_at_high) {
      machine_.filters->raise(chunk.low, chunk.high, entries_.roles + at, size, own_.low.data());
      chunk.low = own_.low.data();
    }
    if (size % kWord == 0) return chunk;
    std::memmove(own_.weights.data(), chunk.weights, size * sizeof(T));
    if (bounded_) {
      std::memmove(own_.low.data(), chunk.low, size * sizeof(Count));
      std::memmove(own_.high.data(), chunk.high, size * sizeof(Count));
    }
    return own_.padded(size, bounded_);
  }

 private:
  const T* load_weights(std::size_t at, std::size_t size) {
    T* const own = own_.weights.data();
    const T* weights = own;
    if (entries_.storage == Storage::kWide) {
      weights = static_cast<const T*>(entries_.weights) + at;
    } else if constexpr (std::is_same_v<T, double>) {
      machine_.filters->widen(entries_.weights, entries_.storage, at, size, own);
    }
    if (!entries_.roles && entries_.cutoff == 0) return weights;
    const std::uint8_t* const roles = entries_.roles ? entries_.roles + at : nullptr;
    typed<T>(machine_).keep(weights, size, roles, entries_.cutoff, own);
    return own;
  }

  Buffer<T> own_;
  std::array<Count, kChunk> lows_, highs_;
  Entries<T> entries_;
  Machine machine_;
  bool bounded_;
};

// A sum that keeps what its roundings lose, so that its error does not grow with the terms.
struct CarefulSum {
  double rounded = 0, lost = 0;

  void add(double term) {
    const double sum = rounded + term, taken = sum - rounded;
    lost += (rounded - (sum - taken)) + (term - taken);
    rounded = sum;
  }
  [[nodiscard]] double value() const { return rounded + lost; }
};

// Calls visit(sum, chunk, position, real entries) on every chunk, and adds up the threads' sums.
template <class Sum, class T, class Visit>
Sum sum_over(const Entries<T>& entries, const Machine& machine, Visit visit,
             bool backwards = false) {
  Slabs slabs(entries.size, kSlab, backwards);
  return share_out(slabs, machine, [&] {
    Sum sum{};
    Chunker<T>(entries, machine).each(slabs, [&](const Chunk<T>& chunk, auto at, auto size) {
      visit(sum, chunk, at, size);
    });
    return sum;
  });
}

}  // namespace evencut
