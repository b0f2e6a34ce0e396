// The passes that count at one candidate.
#include "filters/prefetch.hpp"
#include "passes/counter.hpp"

namespace evencut {
namespace {

template <class T>
class Tallier {
 public:
  Tallier(const Entries<T>& entries, const Order& order, const Candidate& candidate,
          const Machine& machine, const Output& output)
      : chunker_(entries, machine),
        counter_(order, candidate, machine),
        entries_(entries),
        machine_(machine),
        output_(output) {}

  Tally count_all(Slabs& slabs) {
    chunker_.each(slabs,
                  [&](const Chunk<T>& chunk, auto at, auto size) { count(chunk, at, size); });
    return counter_.found;
  }

  Tally count_missing(Slabs& slabs, const std::uint64_t* missing) {
    slabs.each([&](std::size_t begin, std::size_t end) {
      for (std::size_t at = begin; at < end; at += kChunk) {
        if (at / kChunk % 16 == 15) machine_.watch->check();
        patch(at, std::min(kChunk, end - at), missing + at / kWord);
      }
    });
    count_waiting();
    return counter_.found;
  }

 private:
  void count(const Chunk<T>& chunk, std::size_t at, std::size_t size) {
    const bool in_place = output_.counts != nullptr && size == chunk.size;
    counter_.count(chunk, in_place ? output_.counts + at : counts_.data());
    if (output_.counts && !in_place) std::copy_n(counts_.data(), size, output_.counts + at);
    if (output_.tied) add_at_marks(counter_.tied, size, 1, output_.tied + at);
  }

  void patch(std::size_t at, std::size_t size, const std::uint64_t* missing) {
    const auto is_full = [](std::uint64_t word) { return ~word == 0; };
    if (std::all_of(missing, missing + (size + kWord - 1) / kWord, is_full)) {
      count(chunker_.load(at, size), at, size);
      return;
    }
    for_each_mark(missing, size, [&](std::size_t i) {
      if (i >= size) return;
      prefetch_entry(at + i);
      places_[waiting_++] = at + i;
      if (waiting_ == kChunk) count_waiting();
    });
  }

  // Asking for many entries ahead lets their cache misses overlap.
  void prefetch_entry(std::size_t i) const {
    with_storage<T>(entries_.weights, entries_.storage,
                    [&](const auto* stored) { prefetch(stored + i, 0); });
    prefetch(output_.counts + i, 0);
    if (entries_.low.each) prefetch(entries_.low.each + i, 0);
    if (entries_.high.each) prefetch(entries_.high.each + i, 0);
  }

  void count_waiting() {
    for (std::size_t i = 0; i < waiting_; ++i) {
      const Entry<T> entry = entry_at(entries_, places_[i]);
      buffer_.weights[i] = entry.weight, buffer_.low[i] = entry.low, buffer_.high[i] = entry.high;
    }
    counter_.count(buffer_.padded(waiting_, entries_.is_bounded()), counts_.data());
    for (std::size_t i = 0; i < waiting_; ++i) output_.counts[places_[i]] = counts_[i];
    for_each_mark(counter_.tied.data(), waiting_, [&](auto i) { output_.tied[places_[i]] = 1; });
    waiting_ = 0;
  }

  Chunker<T> chunker_;
  Buffer<T> buffer_;
  std::array<Count, kChunk> counts_;
  std::array<std::size_t, kChunk> places_;
  std::size_t waiting_ = 0;
  Counter<T> counter_;
  Entries<T> entries_;
  Machine machine_;
  Output output_;
};

}  // namespace

template <class T>
Tally tally(const Entries<T>& entries, const Order& order, const Candidate& candidate,
            const Machine& machine, const Output& output) {
  Slabs slabs(entries.size);
  return share_out(slabs, machine, [&] {
    return Tallier<T>(entries, order, candidate, machine, output).count_all(slabs);
  });
}

template <class T>
Tally patch(const Entries<T>& entries, const Order& order, const Candidate& candidate,
            const Machine& machine, const std::uint64_t* missing, const Output& output) {
  Slabs slabs(entries.size, kSlab, true);
  return share_out(slabs, machine, [&] {
    return Tallier<T>(entries, order, candidate, machine, output).count_missing(slabs, missing);
  });
}

#define EVENCUT_TALLIES(T)                                                                \
  template Tally tally(const Entries<T>&, const Order&, const Candidate&, const Machine&, \
                       const Output&);                                                    \
  template Tally patch(const Entries<T>&, const Order&, const Candidate&, const Machine&, \
                       const std::uint64_t*, const Output&);
EVENCUT_TALLIES(double)
EVENCUT_TALLIES(Count)

}  // namespace evencut
