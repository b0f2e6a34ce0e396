// The passes that need no candidate.
#include <cmath>

#include "passes/chunks.hpp"
#include "passes/passes.hpp"

namespace evencut {
namespace {

Total from_halves(std::uint64_t low, std::uint64_t high) {
  Total sum{high << 32, high >> 32};
  sum.add(low);
  return sum;
}

struct Sums {
  bool valid = true;
  Total least, most;
  CarefulSum small, large;
  std::size_t positive = 0;

  void add(const Sums& other) {
    valid = valid && other.valid;
    least.add(other.least), most.add(other.most);
    small.add(other.small.value()), large.add(other.large.value());
    positive += other.positive;
  }

  template <class T>
  void add_weights(const TypedFilters<T>& filters, const Chunk<T>& chunk) {
    ChunkSum part = filters.sum(chunk, 1.0);
    if (part.sum < 1e280) {
      small.add(part.sum);
    } else {
      part = filters.sum(chunk, 0x1p-128);
      large.add(part.sum);
    }
    positive += part.positive;
    valid = valid && !part.negative && std::isfinite(part.sum);
  }

  void add_bounds(const ChunkReach& part) {
    valid = valid && part.valid;
    least.add(from_halves(part.least_low, part.least_high));
    most.add(from_halves(part.most_low, part.most_high));
  }

  void add_common_bounds(const Sequence& sequence, Count low, Count high, std::size_t size) {
    const auto times = [](Count count, std::size_t entries) {
      return Total::product(static_cast<std::uint64_t>(count), entries);
    };
    valid = valid && low >= 0 && low <= high;
    least = most = times(low, size - positive);
    least.add(times(free_count(sequence, low, high), positive));
    most.add(times(high, positive));
  }
};

// The sample is drawn while its entries are in the cache.
template <class T>
void draw(const Chunk<T>& chunk, std::size_t at, std::size_t size, std::size_t whole,
          Picked<T>& sample) {
  const double stretch = static_cast<double>(whole) / static_cast<double>(sample.room());
  const auto first = static_cast<std::uint32_t>(static_cast<double>(at) / stretch);
  for (std::uint32_t i = first - (first > 0); i < sample.room(); ++i) {
    // Steps of the golden ratio never fall in with a period in the data.
    const double point = (static_cast<double>(i * 0x9E3779B9U) * 0x1p-32 + i) * stretch;
    const std::size_t place = std::min(static_cast<std::size_t>(point), whole - 1);
    if (place >= at + size) return;
    if (place >= at) sample.put(i, chunk, place - at);
  }
}

struct Decimals {
  DecimalSum sum;
  int places = 0;  // that the last chunk seemed to have

  void add(const Decimals& other) { sum.add(other.sum); }

  template <class T>
  void add_chunk(const TypedFilters<T>& filters, const Chunk<T>& chunk) {
    double decimal = 1;
    for (int i = 0; i < places; ++i) decimal *= 10;
    if (const Count digits = filters.sum_wholes(chunk, decimal); digits >= 0) {
      sum.add({static_cast<std::uint64_t>(digits), -places});
      return;
    }
    // A run of equal weights is converted once.
    for (std::size_t i = 0, next = 1; i < chunk.size; i = next++) {
      while (next < chunk.size && chunk.weights[next] == chunk.weights[i]) ++next;
      sum.add(decimal_of(chunk.weights[i]), next - i);
    }
    for (std::size_t i = 0; i < 4; ++i) {
      const int own = -decimal_of(chunk.weights[i]).trimmed().exponent;
      if (own <= 9) places = std::max(places, own);
    }
  }
};

}  // namespace

template <class T>
Survey survey(const Entries<T>& entries, const Sequence& sequence, const Machine& machine,
              Picked<T>* sample, std::span<const Copy> copies) {
  const TypedFilters<T>& filters = typed<T>(machine);
  const auto visit = [&](Sums& sums, const Chunk<T>& chunk, std::size_t at, std::size_t size) {
    sums.add_weights(filters, chunk);
    for (const auto& [from, to, item_size] : copies) {
      std::memcpy(to + at * item_size, from + at * item_size, size * item_size);
    }
    if (entries.has_own_bounds()) sums.add_bounds(filters.reach(chunk, sequence.start == 0));
    if (sample && sample->room() > 0) draw(chunk, at, size, entries.size, *sample);
  };
  Sums all = sum_over<Sums>(entries, machine, visit, true);
  if (!entries.has_own_bounds()) {
    all.add_common_bounds(sequence, entries.low.all, entries.high.all, entries.size);
  }
  return {all.valid, all.least, all.most, {all.small.value(), all.large.value(), all.positive}};
}

template <class T>
Ratio exact_sum(const Entries<T>& entries, const Machine& machine) {
  const auto visit = [&](Decimals& sums, const Chunk<T>& chunk, std::size_t, std::size_t) {
    sums.add_chunk(typed<T>(machine), chunk);
  };
  return sum_over<Decimals>(entries, machine, visit).sum.ratio();
}

template <class T>
std::size_t mark_above(const Entries<T>& entries, T least, T most, std::uint8_t* marks,
                       const Machine& machine) {
  const auto visit = [&](Total& between, const Chunk<T>& chunk, std::size_t at, std::size_t size) {
    between.add(typed<T>(machine).mark_above(chunk.weights, size, least, most, marks + at));
  };
  return static_cast<std::size_t>(sum_over<Total>(entries, machine, visit).low);
}

void copy_bytes(const std::uint8_t* from, std::uint8_t* to, std::size_t size,
                const Machine& machine) {
  Slabs slabs(size, 8 * kSlab);
  share_out(slabs, machine, [&] {
    slabs.each([&](std::size_t begin, std::size_t end) {
      machine.watch->check();
      std::memcpy(to + begin, from + begin, end - begin);
    });
    return Nothing{};
  });
}

#define EVENCUT_SURVEYS(T)                                                                 \
  template Survey survey(const Entries<T>&, const Sequence&, const Machine&, Picked<T>*,   \
                         std::span<const Copy>);                                           \
  template std::size_t mark_above(const Entries<T>&, T, T, std::uint8_t*, const Machine&); \
  template Ratio exact_sum(const Entries<T>&, const Machine&);
EVENCUT_SURVEYS(double)
EVENCUT_SURVEYS(Count)

}  // namespace evencut
