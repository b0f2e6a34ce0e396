// The pass that settles most of a large tie by lot.
#include "filters/lots.hpp"

#include "passes/passes.hpp"
#include "passes/threads.hpp"

namespace evencut {

void Draw::add(const Draw& other) {
  winners += other.winners;
  undecided.insert(undecided.end(), other.undecided.begin(), other.undecided.end());
}

Draw draw_lots(const Output& output, std::size_t size, const Lots& lots, const Machine& machine) {
  Slabs slabs(size);
  return share_out(slabs, machine, [&] {
    Draw draw;
    slabs.each([&](std::size_t begin, std::size_t end) {
      machine.watch->check();
      for (std::size_t first = begin; first < end; first += kWord) {
        const std::size_t stop = std::min(first + kWord, end);
        bool undecided = false;
        draw.winners +=
            machine.filters->draw(lots, first, stop - first, output.tied, output.counts, undecided);
        for (std::size_t i = first; undecided && i < stop; ++i) {
          const bool is_between = lot_at(lots.start, i) - lots.least <= lots.most - lots.least;
          if (is_between && output.tied[i] != 0) draw.undecided.push_back(static_cast<Count>(i));
        }
      }
    });
    return draw;
  });
}

}  // namespace evencut
