// The pass that counts at two candidates and gathers the band between them.
#include "passes/counter.hpp"

namespace evencut {
namespace {

// Where every stride-th entry of the band goes.
template <class T>
struct Keeper {
  Picked<T>* band;
  std::size_t stride;
  std::atomic<std::size_t> kept{0};
};

// Sifts each chunk with floats. The few entries left wait in a buffer, to be counted exactly.
template <class T>
class Splitter {
 public:
  Splitter(const Entries<T>& entries, const Order& order, const Candidate& first,
           const Candidate& second, const Machine& machine, Keeper<T>& keeper, const Draft& draft)
      : chunker_(entries, machine),
        first_(order, first, machine),
        second_(order, second, machine),
        filters_(&typed<T>(machine)),
        mark_rises_(machine.filters->mark_rises),
        sequence_(order.sequence()),
        bounded_(entries.is_bounded()),
        keeper_(&keeper),
        draft_(draft) {}

  Split run(Slabs& slabs) {
    chunker_.each(slabs, [&](const Chunk<T>& chunk, std::size_t at, std::size_t size) {
      Marks marks;
      // Where a chunk is full of ties the next ones will be too, and sifting them is wasted.
      if (unsifted_ > 0 || (draft_.counts && size < chunk.size)) {
        unsifted_ -= unsifted_ > 0;
        marks.fill(~std::uint64_t{0});
        count_exactly(chunk);
      } else {
        sift(chunk, marks, draft_.counts ? draft_.counts + at : nullptr);
      }
      if (draft_.counts) std::copy_n(marks.data(), chunk.size / kWord, draft_.missing + at / kWord);
    });
    count_exactly(buffer_.padded(waiting_, bounded_));
    found_.first = first_.found, found_.second = second_.found;
    found_.first.through.add(sifted_), found_.second.through.add(sifted_);
    found_.settled.add(sifted_), found_.settled.take(unsettled_);
    return found_;
  }

 private:
  void sift(const Chunk<T>& chunk, Marks& marks, Count* counts) {
    const auto sifted = static_cast<std::uint64_t>(
        filters_->sift(chunk, sequence_, first_.gauge(), second_.gauge(), marks.data(), counts));
    sifted_.add(sifted);
    std::size_t marked = 0, waiting = waiting_;
    for_each_mark(marks.data(), chunk.size, [&](std::size_t i) {
      buffer_.weights[waiting] = chunk.weights[i];
      if (bounded_) buffer_.low[waiting] = chunk.low[i], buffer_.high[waiting] = chunk.high[i];
      ++marked;
      if (++waiting < kChunk) return;
      count_exactly(buffer_.padded(kChunk, bounded_));
      waiting = 0;
    });
    waiting_ = waiting;
    if (marked > kChunk / 3) unsifted_ = 31;
    // Counting a whole chunk again is quicker than fetching many of its entries.
    if (marked > kChunk / 16) {
      marks.fill(~std::uint64_t{0});
    } else {
      found_.drafted.add(sifted);
    }
  }

  void count_exactly(const Chunk<T>& chunk) {
    std::array<Count, kChunk> at_first, at_second;
    Total through = first_.count(chunk, at_first.data()).through;
    const Tally late = second_.count(chunk, at_second.data());
    found_.settled.add(through);
    through.add(late.ties);
    if (through == late.through) return;  // nothing lies between the two
    Marks inside;
    mark_rises_(at_first.data(), at_second.data(), second_.tied.data(), chunk.size, inside.data());
    keep(chunk, inside, at_first.data());
  }

  void keep(const Chunk<T>& chunk, const Marks& inside, const Count* counts) {
    const std::size_t size = count_marks(inside.data(), chunk.size), stride = keeper_->stride;
    const std::size_t start = (stride - found_.size % stride) % stride;
    const std::size_t wanted = (size + stride - 1 - start) / stride;
    std::size_t at = keeper_->kept.fetch_add(wanted), skipped = start;
    Picked<T>& band = *keeper_->band;
    const bool fits = at + wanted <= band.room();
    found_.size += size;
    for_each_mark(inside.data(), chunk.size, [&](std::size_t i) {
      unsettled_.add(static_cast<std::uint64_t>(counts[i]));
      if (!fits || skipped-- > 0) return;
      band.put(at++, chunk, i);
      skipped = stride - 1;
    });
  }

  Chunker<T> chunker_;
  Buffer<T> buffer_;
  Counter<T> first_, second_;
  const TypedFilters<T>* filters_;
  decltype(Filters::mark_rises) mark_rises_;
  Sequence sequence_;
  bool bounded_;
  Keeper<T>* keeper_;
  Draft draft_;
  std::size_t waiting_ = 0, unsifted_ = 0;
  Total sifted_, unsettled_;
  Split found_;
};

}  // namespace

void Split::add(const Split& other) {
  first.add(other.first), second.add(other.second);
  settled.add(other.settled), drafted.add(other.drafted);
  size += other.size;
}

template <class T>
Split split(const Entries<T>& entries, const Order& order, const Candidate& first,
            const Candidate& second, const Machine& machine, Picked<T>& band, std::size_t stride,
            const Draft& draft) {
  Keeper<T> keeper{&band, stride};
  Slabs slabs(entries.size);
  Split all = share_out(slabs, machine, [&] {
    return Splitter<T>(entries, order, first, second, machine, keeper, draft).run(slabs);
  });
  all.kept = keeper.kept;
  return all;
}

template Split split(const Entries<double>&, const Order&, const Candidate&, const Candidate&,
                     const Machine&, Picked<double>&, std::size_t, const Draft&);
template Split split(const Entries<Count>&, const Order&, const Candidate&, const Candidate&,
                     const Machine&, Picked<Count>&, std::size_t, const Draft&);

}  // namespace evencut
