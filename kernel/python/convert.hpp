// Python's objects in the kernel's terms, and back. _kernel.pyi describes each kind of argument.
#pragma once

#include <nanobind/nanobind.h>

#include <stdexcept>
#include <string_view>

#include "search/rows.hpp"

namespace evencut {

namespace nb = nanobind;

// Item i of a tuple.
inline nb::handle item(nb::handle tuple, Py_ssize_t i) {
  PyObject* const found = PyTuple_GetItem(tuple.ptr(), i);
  if (found == nullptr) throw nb::python_error();
  return found;
}

// A contiguous array, or None. The buffer protocol costs a fraction of what nb::ndarray does.
class Array {
 public:
  explicit Array(nb::handle array, bool writable = false) {
    const int flags = PyBUF_C_CONTIGUOUS | PyBUF_FORMAT | (writable ? PyBUF_WRITABLE : 0);
    if (array.is_none() || PyLong_Check(array.ptr())) return;
    if (PyObject_GetBuffer(array.ptr(), &view_, flags) != 0) throw nb::python_error();
  }
  Array(const Array&) = delete;
  Array& operator=(const Array&) = delete;
  ~Array() { PyBuffer_Release(&view_); }

  [[nodiscard]] bool exists() const { return view_.obj != nullptr; }
  [[nodiscard]] void* data() const { return view_.buf; }
  [[nodiscard]] int dimensions() const { return view_.ndim; }
  [[nodiscard]] std::size_t bytes() const { return static_cast<std::size_t>(view_.len); }
  [[nodiscard]] std::size_t length(int axis = 0) const {
    if (axis >= view_.ndim) throw std::invalid_argument("an array has too few dimensions");
    return static_cast<std::size_t>(view_.shape[axis]);
  }

  // Null for None.
  template <class Value>
  [[nodiscard]] Value* of(std::size_t size) const {
    if (exists() && (view_.itemsize != sizeof(Value) || bytes() != size * sizeof(Value))) {
      throw std::invalid_argument("an array has the wrong type or length");
    }
    return static_cast<Value*>(view_.buf);
  }

  [[nodiscard]] bool holds_counts() const { return view_.itemsize == 8 && is("lq"); }

  // Nothing for a type that the kernel does not read.
  [[nodiscard]] std::optional<Storage> storage() const {
    if (holds_counts() || is("d")) return Storage::kWide;
    if (is("f")) return Storage::kFloat32;
    const bool is_signed = is("bhil");
    if (view_.itemsize > 4 || !(is_signed || is("BHIL"))) return std::nullopt;
    if (view_.itemsize == 4) return is_signed ? Storage::kInt32 : Storage::kUint32;
    if (view_.itemsize == 2) return is_signed ? Storage::kInt16 : Storage::kUint16;
    return is_signed ? Storage::kInt8 : Storage::kUint8;
  }

  // Calls job(a zero of the type in which the kernel reads these weights, their storage).
  template <class Job>
  auto with_type(Job job) const {
    const std::optional<Storage> found = exists() ? storage() : std::nullopt;
    if (!found) {
      throw std::invalid_argument("the weights have a type that the kernel does not read");
    }
    return holds_counts() ? job(Count{0}, *found) : job(0.0, *found);
  }

  // Calls job(a span of the doubles or the counts).
  template <class Job>
  auto with_wide(Job job) const {
    return with_type(
        [&]<class T>(T, Storage) { return job(std::span<const T>(of<T>(length()), length())); });
  }

 private:
  // NumPy marks an array that is not aligned, or not in this machine's byte order, with a prefix.
  [[nodiscard]] bool is(std::string_view codes) const {
    const std::string_view format = view_.format;
    const bool is_own_order =
        format.size() == 2 && std::endian::native == std::endian::little && format[0] == '<';
    return (format.size() == 1 || is_own_order) && codes.find(format.back()) != codes.npos;
  }

  Py_buffer view_{};
};

inline Natural to_natural(nb::handle number) {
  std::uint64_t small = 0;
  if (nb::try_cast(number, small)) return small;
  const nb::object rest = number >> nb::int_(32);
  const auto last = static_cast<std::uint32_t>(PyLong_AsUnsignedLongLongMask(number.ptr()));
  if (rest < nb::int_(0)) throw std::invalid_argument("a number is negative");
  return to_natural(rest) * (std::uint64_t{1} << 32) + last;
}

inline Ratio to_ratio(nb::handle pair) {
  return {to_natural(item(pair, 0)), to_natural(item(pair, 1))};
}

inline nb::object to_int(const Natural& number) {
  if (const auto small = number.if_small()) return nb::int_(*small);
  nb::object found = nb::int_(0);
  for (int i = number.size() - 1; i >= 0; --i) {
    found = found << nb::int_(32) | nb::int_(number.limb(i));
  }
  return found;
}

inline nb::object to_int(const Total& total) { return to_int(Natural(total)); }

inline Divisors to_divisors(nb::handle code) {
  return {static_cast<Curve>(nb::cast<int>(item(code, 0))), to_natural(item(code, 1)),
          to_natural(item(code, 2)), to_natural(item(code, 3))};
}

inline Quota to_quota(nb::handle code) { return static_cast<Quota>(nb::cast<int>(code)); }

inline Method to_method(nb::handle method) {
  if (PyLong_Check(method.ptr())) return {{}, to_quota(method)};
  return {to_divisors(method), std::nullopt};
}

inline Method to_method(nb::handle method, nb::handle ties) {
  Method own = to_method(method);
  own.ties = {static_cast<TieRule::Kind>(nb::cast<int>(item(ties, 0))),
              nb::cast<std::uint64_t>(item(ties, 1)), nb::cast<std::size_t>(item(ties, 2))};
  return own;
}

inline Shares to_shares(const nb::list& distinct, const Bound& which) {
  Shares shares{{}, which};
  for (const nb::handle share : distinct) shares.distinct.push_back(to_ratio(share));
  return shares;
}

inline Bound to_bound(nb::handle bound, const Array& array, std::size_t size) {
  return {array.exists() ? 0 : nb::cast<Count>(bound), array.of<Count>(size)};
}

// A candidate, with the memory for its weight if that is a ratio.
class GivenCandidate {
 public:
  explicit GivenCandidate(nb::handle pair) : j_(nb::cast<Count>(item(pair, 1))) {
    const nb::handle weight = item(pair, 0);
    if (PyFloat_Check(weight.ptr())) {
      plain_ = Weight(nb::cast<double>(weight));
    } else if (PyLong_Check(weight.ptr())) {
      plain_ = Weight(nb::cast<Count>(weight));
    } else {
      ratio_ = to_ratio(weight);
    }
  }

  [[nodiscard]] Candidate get() const { return {plain_ ? *plain_ : Weight(&ratio_), j_}; }

 private:
  std::optional<Weight> plain_;
  Ratio ratio_;
  Count j_;
};

// Its weight as given, its j, and the numerator and denominator of its weight with the shift.
inline nb::object to_python(const Candidate& candidate, const ByQuotient& order) {
  const Weight& weight = candidate.weight;
  const Ratio exact = order.exact_weight(weight);
  return nb::make_tuple(weight.whole < 0 ? nb::cast(weight.rounded) : nb::cast(weight.whole),
                        candidate.j, to_int(exact.top), to_int(exact.bottom));
}

// Pairs of a source and a target, which outlive the call.
inline std::vector<Copy> to_copies(nb::handle pairs, std::size_t size) {
  std::vector<Copy> copies;
  for (Py_ssize_t i = 0; i < PyTuple_Size(pairs.ptr()); ++i) {
    const Array from(item(item(pairs, i), 0)), to(item(item(pairs, i), 1), true);
    if (size == 0 || from.length() != size || to.bytes() != from.bytes()) {
      throw std::invalid_argument("a copy has the wrong length");
    }
    copies.push_back({static_cast<std::uint8_t*>(from.data()),
                      static_cast<std::uint8_t*>(to.data()), from.bytes() / size});
  }
  return copies;
}

// A problem, with its arrays held for as long as it lives.
class GivenProblem {
 public:
  explicit GivenProblem(nb::handle problem)
      : problem_(problem),
        weights_(item(problem, 0)),
        low_(item(problem, 2)),
        high_(item(problem, 3)),
        mask_(item(problem, 4)) {}

  [[nodiscard]] ByQuotient order() const {
    const nb::handle shift = item(problem_, 5);
    const Divisors divisors = to_divisors(item(problem_, 1));
    if (shift.is_none()) return ByQuotient(divisors);
    return ByQuotient(divisors, {to_ratio(shift), nb::cast<bool>(item(shift, 2))});
  }

  template <class Job>
  nb::object with_entries(Job job) const {
    return weights_.with_type([&]<class T>(T, Storage storage) -> nb::object {
      const std::size_t size = weights_.length();
      const nb::handle shift = item(problem_, 5);
      return job(Entries<T>{weights_.data(), size, to_bound(item(problem_, 2), low_, size),
                            to_bound(item(problem_, 3), high_, size), storage,
                            mask_.of<std::uint8_t>(size), false,
                            shift.is_none() ? 0 : nb::cast<T>(item(shift, 3))});
    });
  }

 private:
  nb::handle problem_;
  Array weights_, low_, high_, mask_;
};

// Everything that the kernel does for Python happens while one of these lives.
class Call {
 public:
  explicit Call(nb::handle settings)
      : machine_{nullptr, nb::cast<std::size_t>(item(settings, 1)), &watch_} {
    const std::string_view width = nb::cast<const char*>(item(settings, 0));
    for (const Filters* const* each = usable_filters(); *each != nullptr; ++each) {
      if (width == (*each)->name) machine_.filters = *each;
    }
    if (!machine_.filters) throw std::invalid_argument("this processor has no such vector width");
  }

  // Lets other Python threads run meanwhile, unless the job is too short for that to pay.
  template <class Job>
  auto run(std::size_t size, Job job) {
    try {
      if (size < 256) return job(machine_);
      const nb::gil_scoped_release release;
      return job(machine_);
    } catch (const Interrupted&) {
      throw nb::python_error();
    }
  }

 private:
  // A signal handler's exception, such as KeyboardInterrupt, stays set until the job has unwound.
  static bool has_signal() {
    const nb::gil_scoped_acquire acquire;
    return PyErr_CheckSignals() != 0;
  }

  KeepSubnormals keep_;
  Watch watch_{has_signal};
  Machine machine_;
};

}  // namespace evencut
