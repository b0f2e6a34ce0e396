// Unsigned integers wide enough for every exact comparison in the kernel.
#pragma once

#include <algorithm>
#include <cassert>
#include <cstdint>

namespace evencut {

// A sum of 64-bit counts.
struct Total {
  std::uint64_t low = 0;
  std::uint64_t high = 0;

  void add(std::uint64_t count) {
    low += count;
    high += low < count ? 1 : 0;
  }
  void add(Total other) {
    add(other.low);
    high += other.high;
  }
  bool operator==(const Total&) const = default;
  [[nodiscard]] bool reaches(std::uint64_t k) const { return high != 0 || low >= k; }
  [[nodiscard]] double rounded() const {
    return static_cast<double>(high) * 0x1p64 + static_cast<double>(low);
  }
};

// The longest value is a threshold's: doubles from 1e-340 to 1e308 on one decimal scale, added up
// and multiplied by 64 bits, which is under 2,400 bits.
class Natural {
 public:
  explicit Natural(std::uint64_t value) : size_(2) {
    limbs_[0] = static_cast<std::uint32_t>(value);
    limbs_[1] = static_cast<std::uint32_t>(value >> 32);
    trim();
  }
  Natural(const Natural& other) : size_(other.size_) { std::copy_n(other.limbs_, size_, limbs_); }
  Natural& operator=(const Natural& other) {
    if (this != &other) {
      size_ = other.size_;
      std::copy_n(other.limbs_, size_, limbs_);
    }
    return *this;
  }
  ~Natural() = default;

  friend Natural operator*(const Natural& a, const Natural& b) {
    Natural product(0);
    product.size_ = a.size_ + b.size_;
    assert(product.size_ <= kCapacity);
    std::fill_n(product.limbs_, product.size_, 0U);
    for (int i = 0; i < a.size_; ++i) {
      std::uint64_t carry = 0;
      for (int j = 0; j < b.size_; ++j) {
        carry += std::uint64_t{a.limbs_[i]} * b.limbs_[j] + product.limbs_[i + j];
        product.limbs_[i + j] = static_cast<std::uint32_t>(carry);
        carry >>= 32;
      }
      product.limbs_[i + b.size_] = static_cast<std::uint32_t>(carry);
    }
    product.trim();
    return product;
  }

  friend Natural operator+(const Natural& a, const Natural& b) {
    Natural sum(0);
    sum.size_ = std::max(a.size_, b.size_) + 1;
    assert(sum.size_ <= kCapacity);
    std::uint64_t carry = 0;
    for (int i = 0; i < sum.size_; ++i) {
      carry += std::uint64_t{a.limb(i)} + b.limb(i);
      sum.limbs_[i] = static_cast<std::uint32_t>(carry);
      carry >>= 32;
    }
    sum.trim();
    return sum;
  }

  // Negative, zero or positive, as a is below, equal to or above b.
  friend int compare(const Natural& a, const Natural& b) {
    for (int i = std::max(a.size_, b.size_) - 1; i >= 0; --i) {
      if (a.limb(i) != b.limb(i)) return a.limb(i) < b.limb(i) ? -1 : 1;
    }
    return 0;
  }

  [[nodiscard]] Natural times_ten_to(int exponent) const {
    Natural scaled = *this;
    while (exponent > 0) {
      std::uint64_t factor = 1;
      for (int i = 0; i < 19 && exponent > 0; ++i, --exponent) factor *= 10;
      scaled = scaled * Natural(factor);
    }
    return scaled;
  }

 private:
  static constexpr int kCapacity = 84;

  [[nodiscard]] std::uint32_t limb(int i) const { return i < size_ ? limbs_[i] : 0; }
  void trim() {
    while (size_ > 0 && limbs_[size_ - 1] == 0) --size_;
  }

  int size_;
  std::uint32_t limbs_[kCapacity];  // only the first size_ are ever read
};

}  // namespace evencut
