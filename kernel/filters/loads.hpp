// From weights as they are stored to weights as the other filters take them. Part of filters.cpp.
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

// Calls step(i) for every i. The compiler vectorises that, and unrolls the whole words.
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

// Takes `chosen` for the entries that have a role, and `other`, or else zero, for the rest.
template <Role kRole, class Value>
void choose(const Value* chosen, const Value* other, const std::uint8_t* roles, std::size_t size,
            Value* to) {
  std::size_t i = 0;
  for (; i + kLanes <= size; i += kLanes) {
    if (i % 8 == 0) prefetch(chosen + i, kAhead);
    const Words has_role = 0 - (load_bytes(roles + i) / unsigned{kRole} & 1);
    const Words rest = other ? load_words(other + i) & ~has_role : Words{};
    store_words(to + i, (load_words(chosen + i) & has_role) | rest);
  }
  for (; i < size; ++i) to[i] = roles[i] == kRole ? chosen[i] : other ? other[i] : 0;
}

template <class T>
void keep(const T* from, std::size_t size, const std::uint8_t* roles, T cutoff, T* to) {
  if (roles != nullptr) {
    choose<kTakesPart, T>(from, nullptr, roles, size, to);
    from = to;
  }
  if (cutoff > 0) along(from, size, [=](std::size_t i) { to[i] = from[i] > cutoff ? from[i] : 0; });
}

template <class T>
std::size_t mark_above(const T* __restrict weights, std::size_t size, T least, T most,
                       std::uint8_t* __restrict marks) {
  std::size_t between = 0;
  along(weights, size, [=, &between](std::size_t i) {
    marks[i] = weights[i] > most;
    between += static_cast<std::size_t>(weights[i] > least) - (weights[i] > most);
  });
  return between;
}

void raise(const Count* low, const Count* high, const std::uint8_t* roles, std::size_t size,
           Count* to) {
  choose<kAtHigh>(high, low, roles, size, to);
}

}  // namespace
}  // namespace evencut
