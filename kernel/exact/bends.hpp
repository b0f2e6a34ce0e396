// The least y at which the shares w * y, each held within its bounds, add up to k.
#pragma once

#include "entries.hpp"
#include "exact/by_quotient.hpp"
#include "exact/select.hpp"
#include "machine.hpp"

namespace evencut {

// The y at which some equal entries leave their minimum, or meet their maximum: j / w.
struct Bend {
  Candidate at;
  std::uint64_t times;
  bool is_high;
};

// The sum of the shares between two bends: (gained - lost) + (freed - capped) * y.
struct Line {
  Total gained, lost;
  DecimalSum freed, capped;

  void pass(const Bend& bend) {
    (bend.is_high ? capped : freed).add(bend.at.weight.decimal(), bend.times);
    (bend.is_high ? gained : lost)
        .add(Total::product(static_cast<std::uint64_t>(bend.at.j), bend.times));
  }
};

// The level, if there is one, where the entries that are not in doubt stay held or free. Each round
// settles half of the bends, which is linear in all.
template <class T>
std::optional<Ratio> exact_level(const Groups<T>& doubtful, const Total& held,
                                 const Ratio& free_weight, Count k, const Machine& machine) {
  const auto line = std::make_unique<Line>(), further = std::make_unique<Line>();
  line->gained = held, line->lost = {static_cast<std::uint64_t>(k)};
  std::vector<Bend> bends;
  for (const auto& [entry, times] : doubtful.all) {
    line->gained.add(Total::product(static_cast<std::uint64_t>(entry.low), times));
    if (!(entry.weight > 0)) continue;
    bends.push_back({{Weight(entry.weight), entry.low}, times, false});
    if (entry.high < k) bends.push_back({{Weight(entry.weight), entry.high}, times, true});
  }
  const auto slope = [&](const Line& of) {
    return free_weight + of.freed.ratio() - of.capped.ratio();
  };
  const ByQuotient steps({Curve::kLinear, 1, 0, 0});
  std::size_t work = 0;
  const auto order = [&](const Bend& a, const Bend& b) {
    machine.check_at(work++);
    return steps.compare(a.at, b.at);
  };
  while (!bends.empty()) {
    const Bend middle = nth(bends.data(), bends.size(), bends.size() / 2, order);
    *further = *line;
    for (const Bend& bend : bends) {
      if (order(bend, middle) <= 0) further->pass(bend);
    }
    const Ratio shares = slope(*further) * whole_ratio(middle.at.j) / middle.at.weight.ratio();
    const bool is_short =
        compare(shares + Ratio{Natural(further->gained)}, Ratio{Natural(further->lost)}) < 0;
    if (is_short) *line = *further;
    std::erase_if(bends,
                  [&](const Bend& bend) { return order(bend, middle) * (is_short ? 1 : -1) <= 0; });
  }
  const Natural gained(line->gained), lost(line->lost);
  const Ratio weight = slope(*line);
  if (weight.top.is_zero() || compare(gained, lost) >= 0) return std::nullopt;
  return Ratio{lost - gained} / weight;
}

}  // namespace evencut
