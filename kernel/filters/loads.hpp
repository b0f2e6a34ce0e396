// From weights as they are stored to weights as the other filters take them. Part of filters.cpp.
// This is plain code, which the compiler vectorises for each width.
#pragma once

#include "filters/filters.hpp"
#include "filters/lanes.hpp"
#include "filters/storage.hpp"

namespace evencut {
namespace {

constexpr std::size_t kAhead = 2048;  // bytes

template <class Value>
inline void prefetch_word(const Value* values) {
  for (std::size_t i = 0; i < kWord; i += 64 / sizeof(Value)) prefetch(values + i, kAhead);
}

template <bool kBounded, class T>
inline void prefetch_word(const Chunk<T>& chunk, std::size_t word) {
  prefetch_word(chunk.weights + word);
  if constexpr (kBounded) prefetch_word(chunk.low + word), prefetch_word(chunk.high + word);
}

// Calls step(i) for every i. Whole words have a fixed length, which unrolls well.
template <class Value, class Step>
inline void along(const Value* values, std::size_t size, Step step) {
  std::size_t word = 0;
  for (; word + kWord <= size; word += kWord) {
    prefetch_word(values + word);
    for (std::size_t i = 0; i < kWord; ++i) step(word + i);
  }
  for (; word < size; ++word) step(word);
}

template <class Narrow>
void widen_from(const Narrow* __restrict from, std::size_t size, double* __restrict to) {
  along(from, size, [=](std::size_t i) { to[i] = static_cast<double>(from[i]); });
}

void widen(const void* from, Storage storage, std::size_t start, std::size_t size, double* to) {
  with_storage<double>(from, storage,
                       [=](const auto* stored) { widen_from(stored + start, size, to); });
}

template <class T>
void keep(const T* from, std::size_t size, const std::uint8_t* __restrict roles, T cutoff, T* to) {
  if (roles == nullptr) {
    along(from, size, [=](std::size_t i) { to[i] = from[i] > cutoff ? from[i] : 0; });
    return;
  }
  along(from, size, [=](std::size_t i) {
    const T weight = from[i] * static_cast<T>(roles[i] & kTakesPart);
    to[i] = weight > cutoff ? weight : 0;
  });
}

void raise(const Count* low, const Count* high, const std::uint8_t* __restrict roles,
           std::size_t size, Count* __restrict to) {
  along(low, size, [=](std::size_t i) {
    to[i] = low[i] + ((high[i] - low[i]) & -static_cast<Count>(roles[i] / kAtHigh));
  });
}

}  // namespace
}  // namespace evencut
