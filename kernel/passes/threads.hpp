// Sharing a range of work between threads.
#pragma once

#include <algorithm>
#include <future>
#include <system_error>
#include <vector>

#include "machine.hpp"

namespace evencut {

// A thread's unit of work: two megabytes of output, so that threads seldom share a huge page.
constexpr std::size_t kSlab = 256 * kChunk;

// A range of work in slabs. Each thread takes the next one, so that a slow core holds nobody up.
// Going backwards leaves the front of the range in the cache, for a pass that goes forwards.
class Slabs {
 public:
  explicit Slabs(std::size_t size, std::size_t slab = kSlab, bool backwards = false)
      : size_(size), slab_(slab), backwards_(backwards) {}

  // Calls visit(begin, end) until no slab is left.
  template <class Visit>
  void each(Visit visit) {
    for (std::size_t at = next_.fetch_add(slab_); at < size_; at = next_.fetch_add(slab_)) {
      const std::size_t begin = backwards_ ? (size_ - 1) / slab_ * slab_ - at : at;
      visit(begin, std::min(begin + slab_, size_));
    }
  }
  [[nodiscard]] std::size_t whole_slabs() const { return size_ / slab_; }

 private:
  std::size_t size_, slab_;
  bool backwards_;
  std::atomic<std::size_t> next_{0};
};

// What a job returns if it only writes.
struct Nothing {
  void add(const Nothing&) {}
};

// Runs the job on each thread that the slabs have work for, and adds up what they return.
template <class Job>
auto share_out(const Slabs& slabs, const Machine& machine, Job job) {
  const std::size_t threads = std::min(machine.threads, slabs.whole_slabs());
  if (threads <= 1) return job();
  std::vector<std::future<decltype(job())>> others;
  others.reserve(threads);
  try {
    while (others.size() + 1 < threads) {
      others.push_back(std::async(std::launch::async, [&] {
        const KeepSubnormals keep;
        return job();
      }));
    }
  } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch): fewer threads will do
  }
  auto all = job();
  for (auto& other : others) {
    while (other.wait_for(std::chrono::milliseconds(20)) != std::future_status::ready) {
      machine.watch->check();
    }
    all.add(other.get());
  }
  return all;
}

}  // namespace evencut
