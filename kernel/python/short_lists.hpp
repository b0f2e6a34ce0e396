// A short list of Python's numbers, read and solved in one call.
#pragma once

#include "python/convert.hpp"

namespace evencut {

// Machine ints, or floats and ints that a double holds.
class ShortList {
 public:
  explicit ShortList(nb::handle items) {
    const Py_ssize_t size = PyTuple_Size(items.ptr());
    wholes_.reserve(static_cast<std::size_t>(size));
    for (Py_ssize_t i = 0; i < size && is_usable_; ++i) add(item(items, i));
  }

  template <class Job>
  nb::object with_type(Job job) const {
    if (is_usable_ && floats_.empty()) return job(Count{0}, wholes_.data(), wholes_.size());
    return is_usable_ && doubles_suffice_ ? job(0.0, floats_.data(), floats_.size()) : nb::none();
  }

 private:
  void add(nb::handle number) {
    Count whole = 0;
    if (PyFloat_CheckExact(number.ptr())) {
      if (floats_.empty()) floats_.assign(wholes_.begin(), wholes_.end());
      floats_.push_back(PyFloat_AsDouble(number.ptr()));
    } else if (PyLong_CheckExact(number.ptr()) && nb::try_cast(number, whole)) {
      wholes_.push_back(whole);
      if (!floats_.empty()) floats_.push_back(static_cast<double>(whole));
      doubles_suffice_ = doubles_suffice_ && whole < Count{1} << 53;
    } else {
      is_usable_ = false;
    }
  }

  std::vector<Count> wholes_;
  std::vector<double> floats_;
  bool is_usable_ = true, doubles_suffice_ = true;
};

// A list is a batch of one row.
template <class T>
nb::object solve_row(const Rows<T>& row, nb::handle method, nb::handle share, nb::handle settings) {
  if (row.columns == 0) return nb::none();
  Shares shares;
  if (!share.is_none()) shares.distinct.push_back(to_ratio(share));
  const Method own = to_method(method);
  // The counts, and then the marks.
  std::vector<Count> counts(row.columns + row.columns / 8 + 1);
  auto* const marks = reinterpret_cast<std::uint8_t*>(counts.data() + row.columns);
  std::uint8_t status = kUntied;
  Call(settings).run(row.columns, [&](const Machine& machine) {
    solve_rows(row, own, shares, machine, {counts.data(), &status, marks});
  });
  if (status >= kUnsolved) return nb::none();
  const nb::object tie = status == kTied ? nb::object(nb::bytes(marks, row.columns)) : nb::none();
  return nb::make_tuple(nb::bytes(counts.data(), row.columns * sizeof(Count)), tie);
}

inline nb::object solve_short(nb::handle items, nb::handle method, Count k, nb::handle share,
                              nb::handle settings) {
  const auto solve = [&]<class T>(T, const void* weights, std::size_t size,
                                  Storage storage = Storage::kWide) {
    return solve_row(Rows<T>{weights, storage, 1, size, {k}}, method, share, settings);
  };
  if (PyTuple_Check(items.ptr())) return ShortList(items).with_type(solve);
  const Array array(items);
  if (!array.storage()) return nb::none();
  return array.with_type([&](auto zero, Storage storage) {
    return solve(zero, array.data(), array.length(), storage);
  });
}

}  // namespace evencut
