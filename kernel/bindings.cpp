// The private module evencut._kernel. Its stub, _kernel.pyi, says what each function returns.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>

#include <stdexcept>

#include "exact/solver.hpp"
#include "passes/passes.hpp"
#include "passes/rows.hpp"

namespace nb = nanobind;
using namespace evencut;

namespace {

template <class T, int kDimensions = 1>
using Array = nb::ndarray<T, nb::ndim<kDimensions>, nb::c_contig, nb::device::cpu>;
using Strided = nb::ndarray<const Count, nb::ndim<2>, nb::device::cpu>;
using Code = std::tuple<int, std::uint64_t, std::uint64_t, std::uint64_t>;
using Settings = std::tuple<std::string_view, std::size_t>;

Sequence to_sequence(const Code& code) {
  const auto [curve, a, b, first] = code;
  return make_sequence(static_cast<Curve>(curve), a, b, first);
}

Machine to_machine(const Settings& settings) {
  for (const Filters* const* each = usable_filters(); *each != nullptr; ++each) {
    if (std::get<0>(settings) == (*each)->name) return {*each, std::get<1>(settings)};
  }
  throw std::invalid_argument("this processor has no such vector width");
}

Candidate to_candidate(const nb::tuple& candidate) {
  const auto j = nb::cast<Count>(candidate[1]);
  if (nb::isinstance<nb::float_>(candidate[0])) return {Weight(nb::cast<double>(candidate[0])), j};
  return {Weight(nb::cast<Count>(candidate[0])), j};
}

// The array must outlive the bound, so it is never a converted copy.
Bound to_bound(nb::handle bound, std::size_t size) {
  if (nb::isinstance<nb::int_>(bound)) return {nb::cast<Count>(bound), nullptr};
  const auto each = nb::cast<Array<const Count>>(bound, false);
  if (each.size() != size) throw std::invalid_argument("a bound has the wrong length");
  return {0, each.data()};
}

template <class T>
Entries<T> to_entries(const Array<const T>& values, nb::handle low, nb::handle high) {
  return {values.data(), values.size(), to_bound(low, values.size()),
          to_bound(high, values.size())};
}

Grid to_grid(const Strided& grid) {
  return {grid.data(), static_cast<std::size_t>(grid.stride(0)),
          static_cast<std::size_t>(grid.stride(1))};
}

nb::object to_int(const Total& total) {
  if (total.high == 0) return nb::int_(total.low);
  return (nb::int_(total.high) << nb::int_(64)) | nb::int_(total.low);
}

template <class T>
T* room_for(const std::optional<Array<T>>& array, std::size_t size) {
  if (array && array->size() != size) throw std::invalid_argument("an output has the wrong length");
  return array ? array->data() : nullptr;
}

template <class Job>
auto without_gil(Job job) {
  const nb::gil_scoped_release release;
  return job();
}

template <class T>
void bind(nb::module_& module) {
  using Values = Array<const T>;
  const auto exactly = nb::arg().noconvert();
  const auto any = nb::arg();
  module.def(
      "solve",
      [](const Values& values, const Code& code, nb::handle low, nb::handle high, Count k) {
        const Entries<T> entries = to_entries(values, low, high);
        Solver<T> solver;
        const auto found = without_gil([&] { return solver.solve(entries, to_sequence(code), k); });
        nb::object answer = nb::none();
        if (found) {
          const Weight& w = found->weight;
          answer = nb::make_tuple(w.whole < 0 ? nb::cast(w.rounded) : nb::cast(w.whole), found->j);
        }
        const Reach& reach = solver.reach();
        return nb::make_tuple(answer, reach.valid, to_int(reach.least), to_int(reach.most));
      },
      exactly, any, any, any, any);
  module.def(
      "survey",
      [](const Values& values, const Code& code, nb::handle low, nb::handle high, Settings on,
         const Array<const Count>& places, const Array<T>& picked) {
        const Entries<T> entries = to_entries(values, low, high);
        const Sample<T> sample{places.data(), room_for<T>(picked, places.size()), places.size()};
        const auto [reach, small, large] =
            without_gil([&] { return survey(entries, to_sequence(code), to_machine(on), sample); });
        return nb::make_tuple(reach.valid, small, large, to_int(reach.least), to_int(reach.most));
      },
      exactly, any, any, any, any, exactly, exactly);
  module.def(
      "tally",
      [](const Values& values, const Code& code, nb::handle low, nb::handle high, Settings on,
         const nb::tuple& candidate, const Array<Count>& counts, const Array<bool>& tied) {
        const Entries<T> entries = to_entries(values, low, high);
        const Candidate at = to_candidate(candidate);
        return to_int(without_gil([&] {
          return tally(entries, to_sequence(code), at, to_machine(on), counts.data(), tied.data())
              .through;
        }));
      },
      exactly, any, any, any, any, any, exactly, exactly);
  module.def(
      "split",
      [](const Values& values, const Code& code, nb::handle low, nb::handle high, Settings on,
         const nb::tuple& first, const nb::tuple& second, std::size_t stride, const Array<T>& kept,
         const std::optional<Array<Count>>& kept_low,
         const std::optional<Array<Count>>& kept_high) {
        const Entries<T> entries = to_entries(values, low, high);
        const Candidate from = to_candidate(first), to = to_candidate(second);
        const std::size_t room = kept.size();
        const Band<T> band{kept.data(), room_for(kept_low, room), room_for(kept_high, room), room,
                           stride};
        const Split found = without_gil(
            [&] { return split(entries, to_sequence(code), from, to, to_machine(on), band); });
        return nb::make_tuple(to_int(found.first.through), found.first.ties,
                              to_int(found.second.through), found.second.ties,
                              to_int(found.settled), found.size, found.kept);
      },
      exactly, any, any, any, any, any, any, any, exactly, nb::arg().noconvert().none(),
      nb::arg().noconvert().none());
  module.def(
      "solve_rows",
      [](const Array<const T, 2>& matrix, const Code& code, Settings on, const Strided& k,
         const Strided& low, const Strided& high, bool has_shares, const Strided& top,
         const Strided& bottom, const Array<Count, 2>& counts, const Array<std::uint8_t>& status,
         const Array<std::uint8_t, 2>& tied) {
        const Rows<T> rows{matrix.data(), matrix.shape(0), matrix.shape(1),
                           to_grid(k),    to_grid(low),    to_grid(high),
                           has_shares,    to_grid(top),    to_grid(bottom)};
        const nb::gil_scoped_release release;
        solve_rows(rows, to_sequence(code), to_machine(on), counts.data(), status.data(),
                   tied.data());
      },
      exactly, any, any, exactly, exactly, exactly, any, exactly, exactly, exactly, exactly,
      exactly);
}

template <class T>
nb::object untied_counts(const std::vector<T>& weights, const Sequence& sequence, Count k) {
  const Entries<T> entries{weights.data(), weights.size(), {0, nullptr}, {kMaxCount, nullptr}};
  const auto found = Solver<T>().solve(entries, sequence, k);
  std::vector<Count> counts(weights.size());
  if (!found || assign(entries, sequence, *found, k, counts.data(), nullptr)) return nb::none();
  return nb::bytes(counts.data(), counts.size() * sizeof(Count));
}

// Takes a list of machine ints, or of floats and of ints that a double holds; else returns None.
nb::object list_counts(const nb::list& items, const Code& code, Count k) {
  std::vector<Count> wholes;
  std::vector<double> floats;
  wholes.reserve(items.size());
  floats.reserve(items.size());
  bool doubles_suffice = true;
  for (const nb::handle item : items) {
    Count whole = 0;
    if (PyFloat_CheckExact(item.ptr())) {
      floats.push_back(PyFloat_AsDouble(item.ptr()));
    } else if (PyLong_CheckExact(item.ptr()) && nb::try_cast(item, whole)) {
      wholes.push_back(whole);
      floats.push_back(static_cast<double>(whole));
      doubles_suffice = doubles_suffice && floats.back() < 0x1p53;
    } else {
      return nb::none();
    }
  }
  if (wholes.size() == floats.size()) return untied_counts(wholes, to_sequence(code), k);
  return doubles_suffice ? untied_counts(floats, to_sequence(code), k) : nb::none();
}

}  // namespace

NB_MODULE(_kernel, module) {
  bind<double>(module);
  bind<Count>(module);
  module.def("list_counts", list_counts);
  module.def("widths", [] {
    nb::list names;
    for (const Filters* const* each = usable_filters(); *each != nullptr; ++each) {
      names.append((*each)->name);
    }
    return names;
  });
  module.def("decimal_sums", [](const Array<const double>& values, Settings on) {
    nb::dict sums;
    for (const auto& [exponent, digits] :
         without_gil([&] { return decimal_sums(values.data(), values.size(), to_machine(on)); })) {
      sums[nb::int_(exponent)] = to_int(digits);
    }
    return sums;
  });
  module.def("copy",
             [](const Array<const std::uint8_t>& from, const Array<std::uint8_t>& to, Settings on) {
               const nb::gil_scoped_release release;
               copy_bytes(from.data(), to.data(), std::min(from.size(), to.size()), to_machine(on));
             });
}
