#include "passes/passes.hpp"

#include <cmath>
#include <cstring>

#include "passes/chunks.hpp"
#include "passes/threads.hpp"

namespace evencut {
namespace {

Total times(std::uint64_t count, std::uint64_t factor) {
  Total product;
  for (Total term{count, 0}; factor != 0; factor >>= 1) {
    if ((factor & 1) != 0) product.add(term);
    term.add(Total(term));
  }
  return product;
}

Total from_halves(std::uint64_t low, std::uint64_t high) {
  Total sum{high << 32, high >> 32};
  sum.add(low);
  return sum;
}

template <class T>
struct Surveyor {
  Chunker<T> chunker;
  const TypedFilters<T>* filters;
  Sequence sequence;
  bool own_bounds;
  Sample<T> sample;
  Survey found{};
  std::size_t positive = 0;

  void operator()(std::size_t begin, std::size_t end) {
    const Count* const last = sample.places + sample.size;
    const Count* place = std::lower_bound(sample.places, last, static_cast<Count>(begin));
    chunker.each(begin, end, [&](const Chunk<T>& chunk, std::size_t at, std::size_t size) {
      ChunkSum part = filters->sum(chunk, 1.0);
      if (part.sum < 1e280) {
        found.small += part.sum;
      } else {
        part = filters->sum(chunk, 0x1p-128);
        found.large += part.sum;
      }
      positive += part.positive;
      if (part.negative || !std::isfinite(part.sum)) found.reach.valid = false;
      if (own_bounds) add_bounds(chunk);
      // The sample is drawn while its entries are in the cache.
      for (; place != last && static_cast<std::size_t>(*place) - at < size; ++place) {
        sample.weights[place - sample.places] =
            chunk.weights[static_cast<std::size_t>(*place) - at];
      }
    });
  }

  void add_bounds(const Chunk<T>& chunk) {
    const ChunkReach part = filters->reach(chunk, sequence.first == 0);
    found.reach.valid = found.reach.valid && part.valid;
    found.reach.least.add(from_halves(part.least_low, part.least_high));
    found.reach.most.add(from_halves(part.most_low, part.most_high));
  }
};

template <class T>
struct Tallier {
  Chunker<T> chunker;
  Counter<T> counter;
  Count* counts;
  bool* tied;

  void operator()(std::size_t begin, std::size_t end) {
    std::array<Count, kChunk> scratch;
    chunker.each(begin, end, [&](const Chunk<T>& chunk, std::size_t at, std::size_t size) {
      const bool in_place = counts != nullptr && size == chunk.size;
      counter.count(chunk, in_place ? counts + at : scratch.data());
      if (counts == nullptr) return;
      if (!in_place) std::copy_n(scratch.data(), size, counts + at);
      for_each_mark(counter.tied, size, [&](std::size_t i) { tied[at + i] = true; });
    });
  }
};

struct DecimalAdder {
  static constexpr int kLeastExponent = -350;
  const double* values;
  std::vector<Total> sums = std::vector<Total>(700);

  void operator()(std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      if (!(values[i] > 0 && std::isfinite(values[i]))) continue;
      const Decimal value = Weight(values[i]).decimal();
      sums[static_cast<std::size_t>(value.exponent - kLeastExponent)].add(value.digits);
    }
  }
};

}  // namespace

template <class T>
Survey survey(const Entries<T>& entries, const Sequence& sequence, const Machine& machine,
              const Sample<T>& sample) {
  const bool own_bounds = entries.low.each || entries.high.each;
  Survey all;
  std::size_t positive = 0;
  const auto make = [&] {
    return Surveyor<T>{Chunker<T>(entries), &typed<T>(*machine.filters), sequence, own_bounds,
                       sample};
  };
  for (const auto& worker : share_out(entries.size, kSlab, machine.threads, make, true)) {
    all.reach.valid = all.reach.valid && worker.found.reach.valid;
    all.reach.least.add(worker.found.reach.least);
    all.reach.most.add(worker.found.reach.most);
    all.small += worker.found.small;
    all.large += worker.found.large;
    positive += worker.positive;
  }
  if (own_bounds) return all;
  const Count low = entries.low.all, high = entries.high.all;
  all.reach.valid = all.reach.valid && low >= 0 && low <= high;
  all.reach.least = all.reach.most =
      times(static_cast<std::uint64_t>(low), entries.size - positive);
  all.reach.least.add(times(static_cast<std::uint64_t>(free_count(sequence, low, high)), positive));
  all.reach.most.add(times(static_cast<std::uint64_t>(high), positive));
  return all;
}

template <class T>
Tally tally(const Entries<T>& entries, const Sequence& sequence, const Candidate& candidate,
            const Machine& machine, Count* counts, bool* tied) {
  Tally all;
  const auto make = [&] {
    return Tallier<T>{Chunker<T>(entries), {*machine.filters, sequence, candidate}, counts, tied};
  };
  for (const auto& worker : share_out(entries.size, kSlab, machine.threads, make)) {
    all.add(worker.counter.found);
  }
  return all;
}

std::map<int, Total> decimal_sums(const double* values, std::size_t size, const Machine& machine) {
  std::map<int, Total> all;
  const auto make = [&] { return DecimalAdder{values}; };
  for (const auto& worker : share_out(size, 16 * kChunk, machine.threads, make)) {
    int exponent = DecimalAdder::kLeastExponent;
    for (const Total& sum : worker.sums) {
      if (sum.reaches(1)) all[exponent].add(sum);
      ++exponent;
    }
  }
  return all;
}

void copy_bytes(const std::uint8_t* from, std::uint8_t* to, std::size_t size,
                const Machine& machine) {
  share_out(size, 8 * kSlab, machine.threads, [&] {
    return [=](std::size_t begin, std::size_t end) {
      std::memcpy(to + begin, from + begin, end - begin);
    };
  });
}

#define EVENCUT_PASSES(T)                                                                       \
  template Survey survey(const Entries<T>&, const Sequence&, const Machine&, const Sample<T>&); \
  template Tally tally(const Entries<T>&, const Sequence&, const Candidate&, const Machine&,    \
                       Count*, bool*);
EVENCUT_PASSES(double)
EVENCUT_PASSES(Count)

}  // namespace evencut
