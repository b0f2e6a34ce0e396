// A hint that memory will soon be read.
#pragma once

#include <cstddef>
#include <cstdint>

namespace evencut {
namespace {

inline void prefetch([[maybe_unused]] const void* address, [[maybe_unused]] std::size_t ahead) {
#if defined(__GNUC__)
  // The address may lie past the array, so it is made from an integer.
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  __builtin_prefetch(reinterpret_cast<void*>(reinterpret_cast<std::uintptr_t>(address) + ahead));
#endif
}

}  // namespace
}  // namespace evencut
