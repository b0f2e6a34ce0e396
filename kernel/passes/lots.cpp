// The pass that settles most of a large tie by lot.
#include "passes/passes.hpp"
#include "passes/threads.hpp"

namespace evencut {
namespace {

// From 1 to 2^62.
std::uint64_t lot_at(std::uint64_t start, std::uint64_t position) {
  std::uint64_t state = start + (position + 1) * 0x9E3779B97F4A7C15U;
  state = (state ^ state >> 30) * 0xBF58476D1CE4E5B9U;
  state = (state ^ state >> 27) * 0x94D049BB133111EBU;
  return ((state ^ state >> 31) >> 2) + 1;
}

}  // namespace

void Draw::add(const Draw& other) {
  winners += other.winners;
  undecided.insert(undecided.end(), other.undecided.begin(), other.undecided.end());
}

Draw draw_lots(const Output& output, std::size_t size, std::uint64_t start, std::uint64_t least,
               std::uint64_t most, Count change, const Machine& machine) {
  Slabs slabs(size);
  return share_out(slabs, machine, [&] {
    Draw draw;
    slabs.each([=, &draw, &machine](std::size_t begin, std::size_t end) {
      machine.watch->check();
      std::uint64_t winners = 0;
      // Drawing for every entry is quicker than a branch on whether it is tied.
      for (std::size_t i = begin; i < end; ++i) {
        const std::uint64_t lot = lot_at(start, i), tied = output.tied[i];
        winners += tied & static_cast<std::uint64_t>(lot > most);
        output.counts[i] +=
            change * static_cast<Count>(tied & static_cast<std::uint64_t>(lot < least));
        if (lot - least <= most - least && tied != 0)
          draw.undecided.push_back(static_cast<Count>(i));
      }
      draw.winners += winners;
    });
    return draw;
  });
}

}  // namespace evencut
