// Unsigned integers and their ratios, for the comparisons that floats cannot decide.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace evencut {

// A sum of 64-bit counts.
struct Total {
  std::uint64_t low = 0;
  std::uint64_t high = 0;

  static Total product(std::uint64_t a, std::uint64_t b) {
#if defined(__SIZEOF_INT128__)
    const __uint128_t wide = static_cast<__uint128_t>(a) * b;
    return {static_cast<std::uint64_t>(wide), static_cast<std::uint64_t>(wide >> 64)};
#else
    const std::uint64_t a0 = a & 0xFFFFFFFF, a1 = a >> 32, b0 = b & 0xFFFFFFFF, b1 = b >> 32;
    const std::uint64_t one = a1 * b0 + (a0 * b0 >> 32), two = a0 * b1 + (one & 0xFFFFFFFF);
    return {a * b, a1 * b1 + (one >> 32) + (two >> 32)};
#endif
  }
  void add(std::uint64_t count) {
    low += count;
    high += low < count ? 1 : 0;
  }
  void add(Total other) {
    add(other.low);
    high += other.high;
  }
  void take(Total other) {
    high -= other.high + (low < other.low ? 1 : 0);
    low -= other.low;
  }
  bool operator==(const Total&) const = default;
  bool operator<(const Total& other) const {
    return high != other.high ? high < other.high : low < other.low;
  }
  [[nodiscard]] bool reaches(std::uint64_t k) const { return high != 0 || low >= k; }
  [[nodiscard]] double rounded() const {
    return static_cast<double>(high) * 0x1p64 + static_cast<double>(low);
  }
};

class Natural {
 public:
  Natural(std::uint64_t value = 0);
  explicit Natural(const Total& total);

  friend Natural operator+(const Natural& a, const Natural& b);
  friend Natural operator-(const Natural& a, const Natural& b);  // for a >= b
  friend Natural operator*(const Natural& a, const Natural& b);
  // Negative, zero or positive, as a is below, equal to or above b.
  friend int compare(const Natural& a, const Natural& b);

  [[nodiscard]] Natural times_ten_to(int exponent) const;
  // Rounds down, and returns the remainder. The divisor is at most 2^63.
  std::uint64_t divide_by(std::uint64_t divisor);

  [[nodiscard]] bool is_zero() const { return size_ == 0; }
  [[nodiscard]] std::optional<std::uint64_t> if_small() const {
    if (size_ > 2) return std::nullopt;
    return last_word();
  }
  // The value modulo 2^64.
  [[nodiscard]] std::uint64_t last_word() const { return std::uint64_t{limb(1)} << 32 | limb(0); }
  // The value over 2^exponent, within one rounding.
  [[nodiscard]] double leading(int& exponent) const;
  [[nodiscard]] int size() const { return size_; }
  [[nodiscard]] std::uint32_t limb(int i) const { return i < size_ ? limbs()[i] : 0; }

 private:
  static constexpr int kInline = 10;

  static Natural with_room(int size);
  [[nodiscard]] const std::uint32_t* limbs() const { return long_.empty() ? short_ : long_.data(); }
  std::uint32_t* limbs() { return long_.empty() ? short_ : long_.data(); }
  void trim();

  int size_ = 0;
  std::uint32_t short_[kInline] = {};
  std::vector<std::uint32_t> long_;
};

int compare(const Natural& a, const Natural& b);

// It need not be in lowest terms.
struct Ratio {
  Natural top, bottom = 1;

  // The value times a power of two, within three roundings.
  [[nodiscard]] double rounded(double scale = 1) const;
};

inline Ratio operator+(const Ratio& a, const Ratio& b) {
  return {a.top * b.bottom + b.top * a.bottom, a.bottom * b.bottom};
}
inline Ratio operator-(const Ratio& a, const Ratio& b) {
  return {a.top * b.bottom - b.top * a.bottom, a.bottom * b.bottom};
}
inline Ratio operator*(const Ratio& a, const Ratio& b) {
  return {a.top * b.top, a.bottom * b.bottom};
}
inline Ratio operator/(const Ratio& a, const Ratio& b) {
  return {a.top * b.bottom, a.bottom * b.top};
}
inline int compare(const Ratio& a, const Ratio& b) {
  return compare(a.top * b.bottom, b.top * a.bottom);
}
inline Ratio whole_ratio(std::int64_t count) { return {static_cast<std::uint64_t>(count)}; }

}  // namespace evencut
