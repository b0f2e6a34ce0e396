// The private module evencut._kernel. Its stub, _kernel.pyi, says what each function returns.
#include "python/convert.hpp"
#include "python/short_lists.hpp"
#include "search/groups.hpp"
#include "search/narrowing.hpp"
#include "search/remainders.hpp"
#include "search/rounding.hpp"

namespace evencut {
namespace {

using nb::handle;

// Arrays for the counts and the ties, or None for both.
class GivenOutput {
 public:
  GivenOutput(handle counts, handle tied) : counts_(counts, true), tied_(tied, true) {}
  [[nodiscard]] Output get(std::size_t size) const {
    return {counts_.of<Count>(size), tied_.of<std::uint8_t>(size)};
  }

 private:
  Array counts_, tied_;
};

nb::object reach_of(const Survey& found) {
  if (!found.valid) return nb::none();
  return nb::make_tuple(to_int(found.least), to_int(found.most));
}

nb::object run_survey(handle problem, handle settings) {
  const GivenProblem given(problem);
  const ByQuotient order = given.order();
  return given.with_entries([&](const auto& entries) {
    const Survey found = Call(settings).run(entries.size, [&](const Machine& machine) {
      return survey(entries, order.sequence(), machine);
    });
    return nb::make_tuple(reach_of(found), found.sum.small, found.sum.large);
  });
}

nb::object run_exact_sum(handle problem, handle settings) {
  return GivenProblem(problem).with_entries([&](const auto& entries) {
    const Ratio sum = Call(settings).run(
        entries.size, [&](const Machine& machine) { return exact_sum(entries, machine); });
    return nb::make_tuple(to_int(sum.top), to_int(sum.bottom));
  });
}

std::size_t run_mark_above(handle problem, handle settings, handle least, handle most,
                           handle mask) {
  const Array own(mask, true);
  return nb::cast<std::size_t>(
      GivenProblem(problem).with_entries([&]<class T>(const Entries<T>& entries) {
        auto* const to = own.of<std::uint8_t>(entries.size);
        const T from = nb::cast<T>(least), until = nb::cast<T>(most);
        return nb::cast(Call(settings).run(entries.size, [&](const Machine& machine) {
          return mark_above(entries, from, until, to, machine);
        }));
      }));
}

void run_decimals(handle values, handle settings, handle digits, handle exponents) {
  const Array given(values), own_digits(digits, true), own_exponents(exponents, true);
  const std::size_t size = given.length();
  const double* const from = given.of<double>(size);
  auto* const to_digits = own_digits.of<std::uint64_t>(size);
  auto* const to_exponents = own_exponents.of<std::int16_t>(size);
  Call(settings).run(size, [&](const Machine& machine) {
    for (std::size_t i = 0; i < size; ++i) {
      machine.check_at(i);
      const Decimal value = decimal_of(from[i]);
      to_digits[i] = value.digits, to_exponents[i] = static_cast<std::int16_t>(value.exponent);
    }
  });
}

nb::object run_select(handle problem, handle settings, std::uint64_t k, handle counts, handle tied,
                      handle pairs) {
  const GivenProblem given(problem);
  const GivenOutput room(counts, tied);
  const ByQuotient order = given.order();
  return given.with_entries([&]<class T>(const Entries<T>& entries) {
    const Output output = room.get(entries.size);
    const std::vector<Copy> copies = to_copies(pairs, entries.size);
    Survey found;
    const auto answer = Call(settings).run(entries.size, [&](const Machine& machine) {
      const Sampled<T> all(entries, order.sequence(), machine, copies);
      found = all.found;
      return found.has_rank(k) ? select(all, order, k, machine, output) : std::nullopt;
    });
    if (!answer) return nb::make_tuple(nb::none(), reach_of(found));
    return nb::make_tuple(to_python(answer->candidate, order), to_int(answer->tally.through));
  });
}

nb::object run_remainders(handle problem, handle settings, Count k, handle quota_code, int marked,
                          handle counts, handle tied, handle pairs) {
  const GivenOutput room(counts, tied);
  const Quota quota = to_quota(quota_code);
  return GivenProblem(problem).with_entries([&]<class T>(const Entries<T>& entries) {
    Output output = room.get(entries.size);
    output.marks_last = marked > 0;
    const std::vector<Copy> copies = to_copies(pairs, entries.size);
    Survey found;
    const auto tally = Call(settings).run(entries.size, [&](const Machine& machine) {
      const Sampled<T> all(entries, kWholeSteps, machine, copies);
      found = all.found;
      const bool is_feasible = found.has_rank(static_cast<std::uint64_t>(k));
      return is_feasible ? by_remainders(all, quota, k, marked == 2, machine, output)
                         : std::nullopt;
    });
    return nb::make_tuple(tally ? to_int(tally->through) : nb::none(), reach_of(found));
  });
}

nb::object run_tally(handle problem, handle settings, handle candidate, handle counts,
                     handle tied) {
  const GivenProblem given(problem);
  const GivenOutput room(counts, tied);
  const GivenCandidate at(candidate);
  const ByQuotient order = given.order();
  return given.with_entries([&](const auto& entries) {
    const Output output = room.get(entries.size);
    const Tally found = Call(settings).run(entries.size, [&](const Machine& machine) {
      return tally(entries, order, at.get(), machine, output);
    });
    return nb::make_tuple(to_int(found.through), found.ties);
  });
}

nb::object as_bytes(const void* values, std::size_t size) {
  return values ? nb::object(nb::bytes(values, size * 8)) : nb::none();
}

nb::object run_split(handle problem, handle settings, handle first, handle second, std::size_t room,
                     std::size_t stride) {
  const GivenProblem given(problem);
  const GivenCandidate from(first), to(second);
  const ByQuotient order = given.order();
  return given.with_entries([&]<class T>(const Entries<T>& entries) {
    Picked<T> band(entries, room + 1);
    const Split found = Call(settings).run(entries.size, [&](const Machine& machine) {
      if (order.compare(from.get(), to.get()) != 0) {
        return split(entries, order, from.get(), to.get(), machine, band, stride);
      }
      const Tally both = tally(entries, order, from.get(), machine);
      return Split{both, both, both.through, {}};
    });
    const Entries<T> kept = band.first(found.kept);
    const nb::object columns =
        found.kept > room ? nb::none()
                          : nb::object(nb::make_tuple(as_bytes(kept.weights, kept.size),
                                                      as_bytes(kept.low.each, kept.size),
                                                      as_bytes(kept.high.each, kept.size)));
    return nb::make_tuple(to_int(found.first.through), found.first.ties,
                          to_int(found.second.through), found.second.ties, to_int(found.settled),
                          found.size, columns);
  });
}

Grid to_grid(handle bound, const Array& array, std::size_t rows, std::size_t columns) {
  const bool has_rows = array.dimensions() == 2;
  return {to_bound(bound, array, has_rows ? rows * columns : columns), has_rows ? columns : 0};
}

void run_rows(handle matrix, handle method, handle settings, handle k, handle low, handle high,
              const nb::list& distinct, handle which, handle counts, handle status, handle ties) {
  const Array weights(matrix), ks(k), lows(low), highs(high), whiches(which);
  const Array own_counts(counts, true), own_status(status, true);
  const std::size_t height = weights.length(0), width = weights.length(1);
  const Shares shares = to_shares(distinct, to_bound(which, whiches, width));
  const Method own = to_method(method, ties);
  const RowOutput output{own_counts.of<Count>(height * width), own_status.of<std::uint8_t>(height),
                         nullptr};
  weights.with_type([&]<class T>(T, Storage storage) {
    const Rows<T> rows{weights.data(),
                       storage,
                       height,
                       width,
                       to_bound(k, ks, height),
                       to_grid(low, lows, height, width),
                       to_grid(high, highs, height, width)};
    Call(settings).run(height * width, [&](const Machine& machine) {
      solve_rows(rows, own, shares, machine, output);
    });
  });
}

void run_groups(handle problem, handle method, handle settings, handle group_of, handle k,
                const nb::list& distinct, handle members, handle counts, handle status,
                handle ties) {
  const Array groups(group_of), ks(k);
  const Array own_members(members, true), own_counts(counts, true), own_status(status, true);
  const std::size_t height = own_status.length();
  const Shares shares = to_shares(distinct, {0});
  const Method own = to_method(method, ties);
  GivenProblem(problem).with_entries([&]<class T>(const Entries<T>& entries) {
    const GroupedEntries<T> grouped{entries, groups.of<Count>(entries.size), height,
                                    to_bound(k, ks, height)};
    const RowOutput output{own_counts.of<Count>(entries.size), own_status.of<std::uint8_t>(height),
                           nullptr};
    Count* const room = own_members.of<Count>(entries.size);
    Call(settings).run(entries.size, [&](const Machine& machine) {
      solve_groups(grouped, own, shares, machine, room, output);
    });
    return nb::none();
  });
}

nb::object run_number_keys(handle keys, handle settings, handle numbers) {
  const Array given(keys), own(numbers, true);
  const std::span<const Count> from(given.of<Count>(given.length()), given.length());
  auto* const to = own.of<Count>(from.size());
  const std::vector<Count> firsts = Call(settings).run(
      from.size(), [&](const Machine& machine) { return number_keys(from, to, machine); });
  return nb::bytes(firsts.data(), firsts.size() * sizeof(Count));
}

nb::object run_extent(handle values, handle settings) {
  return Array(values).with_wide([&](auto given) {
    const Extent found = Call(settings).run(
        given.size(), [&](const Machine& machine) { return extent_of(given, machine); });
    return nb::make_tuple(found.sum + found.lost, found.size, found.largest);
  });
}

bool run_scale(handle counts, handle settings, Count reach, double top, double bottom) {
  const Array given(counts, true);
  const std::span<Count> all(given.of<Count>(given.length()), given.length());
  return Call(settings).run(all.size(), [&](const Machine& machine) {
    return scale_to_floats(all, reach, top, bottom, machine);
  });
}

nb::object run_round(handle values, handle settings, double rate, double error, double numerator,
                     double largest, Count k, handle counts, handle tied) {
  const GivenOutput room(counts, tied);
  return Array(values).with_wide([&](auto given) -> nb::object {
    const Output output = room.get(given.size());
    const auto found = Call(settings).run(given.size(), [&](const Machine& machine) {
      return round_to_total(given, {rate, error, numerator, largest}, k, machine, output);
    });
    return found ? nb::object(nb::make_tuple(found->total, found->is_settled)) : nb::none();
  });
}

nb::object run_draw(handle counts, handle tied, handle settings, std::size_t size,
                    std::uint64_t start, std::uint64_t least, std::uint64_t most, Count change) {
  const GivenOutput room(counts, tied);
  const Output output = room.get(size);
  const Draw draw = Call(settings).run(size, [&](const Machine& machine) {
    return draw_lots(output, size, {start, least, most, change}, machine);
  });
  return nb::make_tuple(draw.winners,
                        nb::bytes(draw.undecided.data(), draw.undecided.size() * sizeof(Count)));
}

void run_copy(handle source, handle target, handle settings) {
  const Array from(source), to(target, true);
  const std::size_t size = std::min(from.bytes(), to.bytes());
  Call(settings).run(size, [&](const Machine& machine) {
    copy_bytes(static_cast<std::uint8_t*>(from.data()), static_cast<std::uint8_t*>(to.data()), size,
               machine);
  });
}

nb::list widths() {
  nb::list names;
  for (const Filters* const* each = usable_filters(); *each != nullptr; ++each) {
    names.append((*each)->name);
  }
  return names;
}

}  // namespace
}  // namespace evencut

NB_MODULE(_kernel, module) {
  using namespace evencut;
  const auto any = nb::arg().none();
  module.def("widths", widths);
  module.def("survey", run_survey);
  module.def("exact_sum", run_exact_sum);
  module.def("mark_above", run_mark_above);
  module.def("decimals", run_decimals);
  module.def("select", run_select, any, any, any, any, any, any);
  module.def("remainders", run_remainders);
  module.def("tally", run_tally, any, any, any, any, any);
  module.def("split", run_split);
  module.def("solve_rows", run_rows);
  module.def("solve_groups", run_groups);
  module.def("number_keys", run_number_keys);
  module.def("extent", run_extent);
  module.def("scale_to_floats", run_scale);
  module.def("round_to_total", run_round);
  module.def("solve_short", solve_short, any, any, any, any, any);
  module.def("draw_lots", run_draw);
  module.def("copy", run_copy);
  module.def("with_subnormals", [](const nb::callable& job) {
    const KeepSubnormals keep;
    return job();
  });
}
