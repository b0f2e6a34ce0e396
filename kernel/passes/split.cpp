// The pass that counts at two candidates and gathers the band between them.
#include <atomic>

#include "passes/chunks.hpp"
#include "passes/passes.hpp"
#include "passes/threads.hpp"

namespace evencut {
namespace {

// Sifts each chunk with floats. The few entries left wait in a buffer, to be counted exactly.
template <class T>
class Splitter {
 public:
  Splitter(const Entries<T>& entries, const Sequence& sequence, const Candidate& first,
           const Candidate& second, const Filters& filters, const Band<T>& band,
           std::atomic<std::size_t>& kept)
      : chunker_(entries),
        filters_(&typed<T>(filters)),
        sequence_(sequence),
        first_(filters, sequence, first),
        second_(filters, sequence, second),
        bounded_(is_bounded(entries)),
        band_(band),
        kept_(&kept) {}

  void operator()(std::size_t begin, std::size_t end) {
    chunker_.each(begin, end, [&](const Chunk<T>& chunk, std::size_t, std::size_t) {
      // Where a chunk is full of ties the next ones will be too, and sifting them is wasted.
      if (unsifted_ > 0) {
        --unsifted_;
        count_exactly(chunk);
      } else {
        sift(chunk);
      }
    });
    flush();
  }

  void add_to(Split& all) const {
    all.first.add(first_.found), all.first.through.add(sifted_);
    all.second.add(second_.found), all.second.through.add(sifted_);
    all.settled.add(sifted_), all.settled.add(settled_);
    all.size += size_;
  }

 private:
  void sift(const Chunk<T>& chunk) {
    Marks marks;
    sifted_.add(static_cast<std::uint64_t>(
        filters_->sift(chunk, sequence_, first_.gauge(), second_.gauge(), marks.data())));
    std::size_t marked = 0, waiting = waiting_;
    for_each_mark(marks, chunk.size, [&](std::size_t i) {
      buffer_.weights[waiting] = chunk.weights[i];
      if (bounded_) buffer_.low[waiting] = chunk.low[i], buffer_.high[waiting] = chunk.high[i];
      ++marked;
      if (++waiting < kChunk) return;
      count_exactly(buffer_.padded(kChunk, bounded_));
      waiting = 0;
    });
    waiting_ = waiting;
    if (marked > kChunk / 3) unsifted_ = 31;
  }

  void flush() {
    count_exactly(buffer_.padded(waiting_, bounded_));
    waiting_ = 0;
  }

  void count_exactly(const Chunk<T>& chunk) {
    std::array<Count, kChunk> at_first, at_second;
    const Total through = first_.count(chunk, at_first.data()).through;
    const Tally late = second_.count(chunk, at_second.data());
    Total with_ties = through;
    with_ties.add(late.ties);
    if (with_ties == late.through) {  // nothing lies between the two
      settled_.add(through);
      return;
    }
    std::array<std::uint16_t, kChunk> inside;
    std::size_t size = 0;
    Total settled;
    for (std::size_t i = 0; i < chunk.size; ++i) {
      const auto tied = static_cast<Count>((second_.tied[i / kWord] >> (i % kWord)) & 1);
      const bool is_inside = at_first[i] < at_second[i] - tied;
      settled.add(is_inside ? 0 : static_cast<std::uint64_t>(at_first[i]));
      inside[size] = static_cast<std::uint16_t>(i);
      size += is_inside;
    }
    settled_.add(settled);
    keep(chunk, inside.data(), size);
  }

  void keep(const Chunk<T>& chunk, const std::uint16_t* inside, std::size_t size) {
    const Band<T> band = band_;
    const std::size_t start = (band.stride - size_ % band.stride) % band.stride;
    size_ += size;
    if (start >= size) return;
    const std::size_t wanted = (size - start - 1) / band.stride + 1;
    std::size_t at = kept_->fetch_add(wanted);
    if (at + wanted > band.room) return;
    for (std::size_t i = start; i < size; i += band.stride, ++at) {
      band.weights[at] = chunk.weights[inside[i]];
      if (band.low) band.low[at] = chunk.low[inside[i]];
      if (band.high) band.high[at] = chunk.high[inside[i]];
    }
  }

  Chunker<T> chunker_;
  const TypedFilters<T>* filters_;
  Sequence sequence_;
  Counter<T> first_, second_;
  bool bounded_;
  Band<T> band_;
  std::atomic<std::size_t>* kept_;
  Buffer<T> buffer_;
  std::size_t waiting_ = 0, unsifted_ = 0, size_ = 0;
  Total sifted_, settled_;
};

}  // namespace

template <class T>
Split split(const Entries<T>& entries, const Sequence& sequence, const Candidate& first,
            const Candidate& second, const Machine& machine, const Band<T>& band) {
  Split all;
  if (compare(sequence, first, second) == 0) {
    all.first = all.second = tally(entries, sequence, first, machine, nullptr, nullptr);
    all.settled = all.first.through;
    return all;
  }
  std::atomic<std::size_t> kept{0};
  const auto make = [&] {
    return Splitter<T>(entries, sequence, first, second, *machine.filters, band, kept);
  };
  for (const auto& worker : share_out(entries.size, kSlab, machine.threads, make)) {
    worker.add_to(all);
  }
  all.kept = kept;
  return all;
}

template Split split(const Entries<double>&, const Sequence&, const Candidate&, const Candidate&,
                     const Machine&, const Band<double>&);
template Split split(const Entries<Count>&, const Sequence&, const Candidate&, const Candidate&,
                     const Machine&, const Band<Count>&);

}  // namespace evencut
