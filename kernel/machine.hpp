// How a call runs: its vector width, its threads, and what may stop it.
#pragma once

#include <atomic>
#include <cfenv>
#include <chrono>
#include <exception>
#include <limits>
#include <thread>

#include "filters/filters.hpp"

namespace evencut {

struct Interrupted : std::exception {};

// Asks now and then whether the call should stop. Only the calling thread asks, and the others
// follow it.
class Watch {
 public:
  explicit Watch(bool (*should_stop)()) : should_stop_(should_stop) {}

  void check() {
    if (!stopped_ && std::this_thread::get_id() == caller_ && is_due()) stopped_ = should_stop_();
    if (stopped_) throw Interrupted();
  }

 private:
  using Clock = std::chrono::steady_clock;

  bool is_due() {
    const Clock::time_point now = Clock::now();
    if (now < due_) return false;
    const bool is_first = due_ == Clock::time_point{};
    due_ = now + std::chrono::milliseconds(50);
    return !is_first;
  }

  bool (*should_stop_)();
  std::thread::id caller_ = std::this_thread::get_id();
  Clock::time_point due_;
  std::atomic<bool> stopped_{false};
};

struct Machine {
  const Filters* filters;
  std::size_t threads;
  Watch* watch;

  // For a loop to call at every step.
  void check_at(std::size_t step) const {
    if (step % 4096 == 4095) watch->check();
  }
};

// Loading a library that was built with -ffast-math makes the processor flush subnormal numbers to
// zero. For as long as this lives, the thread has them back.
class KeepSubnormals {
 public:
  KeepSubnormals() {
    const volatile double least = std::numeric_limits<double>::min();
    were_flushed_ = least / 2 == 0;
    if (!were_flushed_) return;
    std::fegetenv(&found_);
    std::fesetenv(FE_DFL_ENV);
  }
  KeepSubnormals(const KeepSubnormals&) = delete;
  KeepSubnormals& operator=(const KeepSubnormals&) = delete;
  ~KeepSubnormals() {
    if (were_flushed_) std::fesetenv(&found_);
  }

 private:
  bool were_flushed_;
  std::fenv_t found_{};
};

}  // namespace evencut
