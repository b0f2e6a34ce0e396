#include "passes.hpp"

#include <atomic>
#include <cmath>
#include <cstring>

#include "chunks.hpp"
#include "threads.hpp"

namespace evencut {
namespace {

// Two megabytes of output, so that threads seldom wait on the same huge page.
constexpr std::size_t kSlab = 256 * kChunk;

Total times(std::uint64_t count, std::uint64_t factor) {
  Total product;
  for (Total term{count, 0}; factor != 0; factor >>= 1) {
    if ((factor & 1) != 0) product.add(term);
    term.add(Total(term));
  }
  return product;
}

void add(Tally& to, const Total& through, std::uint64_t ties) {
  to.through.add(through);
  to.ties += ties;
}

template <class T>
struct Surveyor {
  Chunker<T> chunker;
  const TypedFilters<T>* filters;
  Sequence sequence;
  bool own_bounds;
  Survey found{};
  std::size_t positive = 0;

  void operator()(std::size_t begin, std::size_t end) {
    chunker.each(begin, end, [&](const Chunk<T>& chunk, std::size_t, std::size_t) {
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
    });
  }

  void add_bounds(const Chunk<T>& chunk) {
    Reach reach = found.reach;
    std::uint64_t signs = 0;
    for (std::size_t i = 0; i < chunk.size; ++i) {
      const auto low = static_cast<std::uint64_t>(chunk.low[i]);
      const auto high = static_cast<std::uint64_t>(chunk.high[i]);
      const auto live = static_cast<std::uint64_t>(chunk.weights[i] > 0);
      signs |= low | high | (high - low);
      reach.least.add(low + (live & (sequence.first == 0) & (low == 0) & (high != 0)));
      reach.most.add(low + live * (high - low));
    }
    reach.valid = reach.valid && signs >> 63 == 0;
    found.reach = reach;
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

// Sifts each chunk with floats. The few entries left wait in a buffer, to be counted exactly.
template <class T>
class Splitter {
 public:
  Splitter(const Entries<T>& entries, const Sequence& sequence, const Candidate& first,
           const Candidate& second, const Filters& filters, std::atomic<Count>& room,
           std::size_t stride)
      : chunker_(entries),
        filters_(&typed<T>(filters)),
        sequence_(sequence),
        first_(filters, sequence, first),
        second_(filters, sequence, second),
        bounded_(is_bounded(entries)),
        room_(&room),
        stride_(stride) {}

  void operator()(std::size_t begin, std::size_t end) {
    chunker_.each(begin, end, [&](const Chunk<T>& chunk, std::size_t, std::size_t) {
      Marks marks;
      const Count sure =
          filters_->sift(chunk, sequence_, first_.gauge(), second_.gauge(), marks.data());
      sifted_.add(static_cast<std::uint64_t>(sure));
      for_each_mark(marks, chunk.size, [&](std::size_t i) {
        buffer_.weights[waiting_] = chunk.weights[i];
        if (bounded_) buffer_.low[waiting_] = chunk.low[i], buffer_.high[waiting_] = chunk.high[i];
        if (++waiting_ == kChunk) flush();
      });
    });
    flush();
  }

  void add_to(Split<T>& all) const {
    for (const auto& [tally, counter] : {std::pair{&all.first, &first_}, {&all.second, &second_}}) {
      add(*tally, counter->through, counter->ties);
      tally->through.add(sifted_);
    }
    all.settled.add(sifted_);
    all.settled.add(own_.settled);
    all.size += own_.size;
    if (all.overflowed) return;
    all.weights.insert(all.weights.end(), own_.weights.begin(), own_.weights.end());
    all.low.insert(all.low.end(), own_.low.begin(), own_.low.end());
    all.high.insert(all.high.end(), own_.high.begin(), own_.high.end());
  }

  [[nodiscard]] std::size_t kept() const { return own_.weights.size(); }

 private:
  void flush() {
    std::array<Count, kChunk> at_first, at_second;
    std::array<std::uint16_t, kChunk> inside;
    const Chunk<T> chunk = buffer_.padded(waiting_, bounded_);
    first_.count(chunk, at_first.data());
    second_.count(chunk, at_second.data());
    std::size_t size = 0;
    Total settled;
    for (std::size_t i = 0; i < waiting_; ++i) {
      const auto tied = static_cast<Count>((second_.tied[i / kWord] >> (i % kWord)) & 1);
      const bool is_inside = at_first[i] < at_second[i] - tied;
      settled.add(is_inside ? 0 : static_cast<std::uint64_t>(at_first[i]));
      inside[size] = static_cast<std::uint16_t>(i);
      size += is_inside;
    }
    waiting_ = 0;
    own_.settled.add(settled);
    const std::size_t start = (stride_ - own_.size % stride_) % stride_;
    own_.size += size;
    if (start >= size) return;
    const auto wanted = static_cast<Count>((size - start - 1) / stride_ + 1);
    if (room_->fetch_sub(wanted) < wanted) return;
    for (std::size_t i = start; i < size; i += stride_) {
      own_.weights.push_back(buffer_.weights[inside[i]]);
      if (!bounded_) continue;
      own_.low.push_back(buffer_.low[inside[i]]);
      own_.high.push_back(buffer_.high[inside[i]]);
    }
  }

  Chunker<T> chunker_;
  const TypedFilters<T>* filters_;
  Sequence sequence_;
  Counter<T> first_, second_;
  bool bounded_;
  std::atomic<Count>* room_;
  std::size_t stride_;
  Buffer<T> buffer_;
  std::size_t waiting_ = 0;
  Total sifted_;
  Split<T> own_;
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
Survey survey(const Entries<T>& entries, const Sequence& sequence, const Machine& machine) {
  const bool own_bounds = entries.low.each || entries.high.each;
  Survey all;
  std::size_t positive = 0;
  const auto make = [&] {
    return Surveyor<T>{Chunker<T>(entries), &typed<T>(*machine.filters), sequence, own_bounds};
  };
  for (const auto& worker : share_out(entries.size, kSlab, machine.threads, make)) {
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
  all.reach.least = all.reach.most = times(static_cast<std::uint64_t>(low), entries.size - positive);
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
    add(all, worker.counter.through, worker.counter.ties);
  }
  return all;
}

template <class T>
Split<T> split(const Entries<T>& entries, const Sequence& sequence, const Candidate& first,
               const Candidate& second, const Machine& machine, std::size_t room,
               std::size_t stride) {
  Split<T> all;
  if (compare(sequence, first, second) == 0) {
    all.first = all.second = tally(entries, sequence, first, machine, nullptr, nullptr);
    all.settled = all.first.through;
    return all;
  }
  std::atomic<Count> left{static_cast<Count>(room)};
  const auto workers = share_out(entries.size, kSlab, machine.threads, [&] {
    return Splitter<T>(entries, sequence, first, second, *machine.filters, left, stride);
  });
  all.overflowed = left < 0;
  std::size_t kept = 0;
  for (const auto& worker : workers) kept += worker.kept();
  if (!all.overflowed) all.weights.reserve(kept);
  for (const auto& worker : workers) worker.add_to(all);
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

void copy_bytes(const std::uint8_t* from, std::uint8_t* to, std::size_t size, const Machine& machine) {
  share_out(size, 8 * kSlab, machine.threads, [&] {
    return [=](std::size_t begin, std::size_t end) {
      std::memcpy(to + begin, from + begin, end - begin);
    };
  });
}

#define EVENCUT_PASSES(T)                                                                     \
  template Survey survey(const Entries<T>&, const Sequence&, const Machine&);                 \
  template Tally tally(const Entries<T>&, const Sequence&, const Candidate&, const Machine&,  \
                       Count*, bool*);                                                        \
  template Split<T> split(const Entries<T>&, const Sequence&, const Candidate&,               \
                          const Candidate&, const Machine&, std::size_t, std::size_t);
EVENCUT_PASSES(double)
EVENCUT_PASSES(Count)

}  // namespace evencut
