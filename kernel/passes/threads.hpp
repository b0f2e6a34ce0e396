// Sharing a range of work between threads.
#pragma once

#include <algorithm>
#include <atomic>
#include <future>
#include <system_error>
#include <vector>

namespace evencut {

// Each thread makes one worker and calls it on slabs [begin, end) until none is left, so that a
// slow core holds nobody up. Returns the workers, which hold what they found.
// Going backwards leaves the front of the range in the cache, for a pass that goes forwards.
template <class Make>
auto share_out(std::size_t size, std::size_t slab, std::size_t threads, Make make,
               bool backwards = false) {
  std::atomic<std::size_t> next{0};
  const auto work = [&] {
    auto worker = make();
    for (std::size_t at = next.fetch_add(slab); at < size; at = next.fetch_add(slab)) {
      const std::size_t begin = backwards ? (size - 1) / slab * slab - at : at;
      worker(begin, std::min(begin + slab, size));
    }
    return worker;
  };
  std::vector<std::future<decltype(work())>> others;
  others.reserve(threads);
  try {
    while (others.size() + 1 < std::min(threads, size / slab)) {
      others.push_back(std::async(std::launch::async, work));
    }
  } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch): fewer threads will do
  }
  std::vector<decltype(work())> workers;
  workers.reserve(others.size() + 1);
  workers.push_back(work());
  for (auto& other : others) workers.push_back(other.get());
  return workers;
}

}  // namespace evencut
