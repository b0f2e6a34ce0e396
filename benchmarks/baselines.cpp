// Two well-known algorithms in plain C++, on one thread and in floating point.
// Each returns the k-th smallest (j + b) / w over all weights w and all j >= 0, for 0 < b <= 1.
#include <algorithm>
#include <cstdint>
#include <numeric>
#include <vector>

namespace {

using Count = std::int64_t;

// How many j have j + b <= t.
Count count_up_to(double t, double b) { return static_cast<Count>(t + (1 - b)); }

// The paper's algorithm: list the candidates in the sandwich, and select among them.
template <class T>
double sandwich(const T* weights, Count n, Count k, double b) {
  const double sum = std::reduce(weights, weights + n, 0.0);
  const double least = std::max(0.0, double(k) - (1 - b) * double(n) - 1) / sum;
  const double most = (double(k) + b * double(n) + 1) / sum;
  std::vector<double> candidates;
  candidates.reserve(std::size_t(n + n / 2));
  for (Count i = 0; i < n; ++i) {
    const auto w = double(weights[i]);
    const Count start = count_up_to(w * least, b), stop = count_up_to(w * most, b);
    k -= start;
    for (Count j = start; j < stop; ++j) candidates.push_back((double(j) + b) / w);
  }
  std::nth_element(candidates.begin(), candidates.begin() + (k - 1), candidates.end());
  return candidates[std::size_t(k - 1)];
}

// Jump to an estimate of the answer, then add or remove one count at a time with a heap.
template <class T>
double jump_and_step(const T* weights, Count n, Count k, double b) {
  struct Claim {
    double key, j, weight;
    bool operator<(const Claim& other) const { return key < other.key; }
  };
  const double sum = std::reduce(weights, weights + n, 0.0);
  const double x = std::max(0.0, double(k) + (b - 0.5) * double(n)) / sum;
  Count total = 0;
  for (Count i = 0; i < n; ++i) total += count_up_to(double(weights[i]) * x, b);

  const bool adding = total < k;
  const double sign = adding ? -1 : 1;
  std::vector<Claim> heap;
  heap.reserve(std::size_t(n));
  for (Count i = 0; i < n; ++i) {
    const auto w = double(weights[i]);
    const auto j = double(count_up_to(w * x, b) - (adding ? 0 : 1));
    if (w > 0 && j >= 0) heap.push_back({sign * (j + b) / w, j, w});
  }
  std::make_heap(heap.begin(), heap.end());
  for (Count steps = adding ? k - total - 1 : total - k; steps > 0; --steps) {
    std::pop_heap(heap.begin(), heap.end());
    Claim& claim = heap.back();
    claim.j -= sign;
    claim.key = sign * (claim.j + b) / claim.weight;
    if (claim.j < 0) {
      heap.pop_back();
    } else {
      std::push_heap(heap.begin(), heap.end());
    }
  }
  return sign * heap.front().key;
}

}  // namespace

#define EXPORT(name, T, suffix)                                               \
  extern "C" double name##_##suffix(const T* w, Count n, Count k, double b) { \
    return name(w, n, k, b);                                                  \
  }
EXPORT(sandwich, double, float64)
EXPORT(sandwich, Count, int64)
EXPORT(jump_and_step, double, float64)
EXPORT(jump_and_step, Count, int64)
