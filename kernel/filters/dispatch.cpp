// Which builds of filters.cpp this processor can run.
#include <vector>

#include "filters/filters.hpp"

namespace evencut {

extern const Filters avx512, avx2, neon, baseline;

const Filters* const* usable_filters() {
  static const std::vector<const Filters*> usable = [] {
    std::vector<const Filters*> found;
#if defined(EVENCUT_HAS_X86)
    const bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    if (has_avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq")) {
      found.push_back(&avx512);
    }
    if (has_avx2) found.push_back(&avx2);
#elif defined(EVENCUT_HAS_NEON)
    found.push_back(&neon);
#endif
    found.push_back(&baseline);
    found.push_back(nullptr);
    return found;
  }();
  return usable.data();
}

}  // namespace evencut
