// Floats find a narrow range for the level, and give every entry its role that has the same one
// throughout that range. Any others are settled exactly, and the level is checked to lie inside.
#include "search/level.hpp"

#include <cmath>

#include "exact/bends.hpp"
#include "passes/chunks.hpp"

namespace evencut {
namespace {

constexpr double kFarthest = 0x1p160;
constexpr double kSumMargin = 0x1p-42;  // a chunk adds its weights up in 1,024 roundings at most

struct RoughLevel {
  double y, width;  // the width is relative
};

// Newton's method, with halving where that would leave what is known.
template <class T>
RoughLevel newton(const Entries<T>& entries, double scale, double k, double y,
                  const Machine& machine) {
  double least = 0, most = kFarthest;
  for (int step = 0; step < 48; ++step) {
    const auto visit = [&](ChunkLevel& sum, const Chunk<T>& chunk, std::size_t, std::size_t) {
      sum.add(typed<T>(machine).level(chunk, scale, y));
    };
    const auto [total, slope] = sum_over<ChunkLevel>(entries, machine, visit, step % 2 == 1);
    const double next = y + (k - total) / slope, width = 0x1p-40 * k / (slope * y);
    if (slope == 0 && std::abs(k - total) <= 0x1p-44 * k) break;
    if (std::abs(next - y) <= 0x1p-28 * y) return {next, std::min(width, 0.5)};
    (total < k ? least : most) = y;
    const double halved =
        least == 0 ? most / 16 : std::min(std::sqrt(least * most), y * (4 << step / 2));
    y = next > least && next < most ? next : halved;
  }
  return {y, 0x1p-40};
}

// The entries whose roles floats have settled, added up, and the others.
template <class T>
struct Holding {
  Total held;
  CarefulSum slope;
  bool any_at_high = false;
  Groups<T> doubtful;

  void add(const Holding& other) {
    held.add(other.held);
    slope.add(other.slope.value());
    any_at_high = any_at_high || other.any_at_high;
    doubtful.all.insert(doubtful.all.end(), other.doubtful.all.begin(), other.doubtful.all.end());
  }
};

template <class T>
class Holder {
 public:
  Holder(const Entries<T>& entries, double scale, Count k, const Machine& machine,
         std::uint8_t* roles)
      : entries_(entries), scale_(scale), k_(k), machine_(machine), roles_(roles) {}

  // Gives the roles if the level lies between these two.
  std::optional<Free> between(double least, double most) {
    const Holding<T> holding = sort_out(least * (1 - kMargin), most * (1 + kMargin));
    if (holding.doubtful.all.empty()) {
      if (holding.held.reaches(static_cast<std::uint64_t>(k_))) return std::nullopt;
      const Count left = k_ - static_cast<Count>(holding.held.low);
      const double y = static_cast<double>(left) / holding.slope.value();
      if (y * (1 - kSumMargin) > least && y * (1 + kSumMargin) < most) {
        return Free{left, holding.any_at_high};
      }
    }
    const std::optional<Ratio> level =
        exact_level(holding.doubtful, holding.held, free_weight(), k_, machine_);
    const double y = level ? level->rounded(1 / scale_) : 0;
    if (!level || !(y > least && y < most)) return std::nullopt;
    return settle(holding, *level);
  }

  // With every entry in doubt, this always finds the level.
  Free anywhere() {
    Holding<T> holding;
    for (std::size_t i = 0; i < entries_.size; ++i) holding.doubtful.add(entry_at(entries_, i));
    std::fill_n(roles_, entries_.size, kInDoubt);
    return settle(holding,
                  exact_level(holding.doubtful, holding.held, {}, k_, machine_).value_or(Ratio{}));
  }

  // The last y up to this one at which an entry meets its maximum.
  [[nodiscard]] double last_bend(double y) const {
    double last = 0;
    for (std::size_t i = 0; i < entries_.size; ++i) {
      machine_.check_at(i);
      const Entry<T> entry = entry_at(entries_, i);
      const double bend =
          static_cast<double>(entry.high) / (static_cast<double>(entry.weight) * scale_);
      last = std::max(last, bend <= y && entry.low < entry.high ? bend : 0);
    }
    return last;
  }

 private:
  static constexpr std::uint8_t kInDoubt = 4;

  Holding<T> sort_out(double least, double most) {
    const auto visit = [&](Holding<T>& holding, const Chunk<T>& chunk, std::size_t at,
                           std::size_t size) {
      Marks free, over, unsure;
      const ChunkLevel part = typed<T>(machine_).hold(chunk, scale_, least, most, free.data(),
                                                      over.data(), unsure.data());
      holding.held.add(static_cast<std::uint64_t>(part.total));
      holding.slope.add(part.slope);
      holding.any_at_high = holding.any_at_high || count_marks(over.data(), size) > 0;
      std::fill_n(roles_ + at, size, kAtLow);
      add_at_marks(free, size, kTakesPart, roles_ + at);
      add_at_marks(over, size, kAtHigh, roles_ + at);
      for_each_mark(unsure.data(), size, [&](std::size_t i) {
        roles_[at + i] = kInDoubt;
        holding.doubtful.add(entry_at(chunk, i));
      });
    };
    return sum_over<Holding<T>>(entries_, machine_, visit);
  }

  [[nodiscard]] Ratio free_weight() const {
    Entries<T> free = entries_;
    free.roles = roles_;
    return exact_sum(free, machine_);
  }

  static Role role_at(const Entry<T>& entry, const Ratio& level) {
    if (!(entry.weight > 0)) return kAtLow;
    const Ratio share = Weight(entry.weight).ratio() * level;
    if (compare(share, whole_ratio(entry.low)) < 0) return kAtLow;
    return compare(share, whole_ratio(entry.high)) > 0 ? kAtHigh : kTakesPart;
  }

  Free settle(const Holding<T>& holding, const Ratio& level) {
    Free free{k_ - static_cast<Count>(holding.held.low), holding.any_at_high};
    std::vector<std::pair<Entry<T>, Role>> known(256, {{0, 0, 0}, kAtLow});
    for (std::size_t i = 0; i < entries_.size && !holding.doubtful.all.empty(); ++i) {
      if (roles_[i] != kInDoubt) continue;
      machine_.check_at(work_++);
      const Entry<T> entry = entry_at(entries_, i);
      auto& [seen, role] = known[cache_place(entry, 8)];
      if (seen != entry) seen = entry, role = role_at(entry, level);
      roles_[i] = role;
      free.k -= role == kAtLow ? entry.low : role == kAtHigh ? entry.high : 0;
      free.any_at_high = free.any_at_high || role == kAtHigh;
    }
    return free;
  }

  Entries<T> entries_;
  double scale_;
  Count k_;
  Machine machine_;
  std::uint8_t* roles_;
  std::size_t work_ = 0;
};

}  // namespace

template <class T>
Free hold_at_bounds(const Surveyed<T>& surveyed, Count k, const Machine& machine,
                    std::uint8_t* roles) {
  const Entries<T>& entries = surveyed.entries;
  const double scale = surveyed.found.sum.scale(), target = static_cast<double>(k);
  Holder<T> holder(entries, scale, k, machine, roles);
  if (slack_at(scale) > 0) return holder.anywhere();
  double start = target / surveyed.found.sum.times(scale);
  if (surveyed.is_sampled()) {
    const double part =
        static_cast<double>(surveyed.sample.size) / static_cast<double>(entries.size);
    const double guess = newton(surveyed.sample, scale, target * part, start, machine).y;
    start = std::clamp(guess, start / 64, start * 64);
  }
  const auto [y, width] = newton(entries, scale, target, start, machine);
  if (const auto free = holder.between(y * (1 - width), y * (1 + width))) return *free;
  // Where the sum stays at k over a stretch, the level is at the start of that.
  const double bend = holder.last_bend(y * (1 + width));
  if (const auto free = holder.between(bend * (1 - 0x1p-40), bend * (1 + 0x1p-40))) return *free;
  return holder.anywhere();
}

template Free hold_at_bounds(const Surveyed<double>&, Count, const Machine&, std::uint8_t*);
template Free hold_at_bounds(const Surveyed<Count>&, Count, const Machine&, std::uint8_t*);

}  // namespace evencut
