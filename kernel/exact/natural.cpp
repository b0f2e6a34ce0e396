#include "exact/natural.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace evencut {

Natural::Natural(std::uint64_t value)
    : size_(static_cast<int>(value != 0) + static_cast<int>(value >> 32 != 0)),
      short_{static_cast<std::uint32_t>(value), static_cast<std::uint32_t>(value >> 32)} {}

Natural::Natural(const Total& total) : Natural(total.low) {
  short_[2] = static_cast<std::uint32_t>(total.high);
  short_[3] = static_cast<std::uint32_t>(total.high >> 32);
  size_ = 4;
  trim();
}

Natural Natural::with_room(int size) {
  Natural zeros;
  zeros.size_ = size;
  if (size > kInline) zeros.long_.resize(static_cast<std::size_t>(size));
  return zeros;
}

void Natural::trim() {
  const std::uint32_t* const own = limbs();
  while (size_ > 0 && own[size_ - 1] == 0) --size_;
}

Natural operator+(const Natural& a, const Natural& b) {
  Natural sum = Natural::with_room(std::max(a.size_, b.size_) + 1);
  std::uint64_t carry = 0;
  for (int i = 0; i < sum.size_; ++i, carry >>= 32) {
    carry += std::uint64_t{a.limb(i)} + b.limb(i);
    sum.limbs()[i] = static_cast<std::uint32_t>(carry);
  }
  sum.trim();
  return sum;
}

Natural operator-(const Natural& a, const Natural& b) {
  Natural rest = Natural::with_room(a.size_);
  std::uint64_t borrow = 0;
  for (int i = 0; i < rest.size_; ++i) {
    const std::uint64_t difference = std::uint64_t{a.limb(i)} - b.limb(i) - borrow;
    rest.limbs()[i] = static_cast<std::uint32_t>(difference);
    borrow = difference >> 63;
  }
  rest.trim();
  return rest;
}

Natural operator*(const Natural& a, const Natural& b) {
  Natural product = Natural::with_room(a.size_ + b.size_);
  const std::uint32_t *const left = a.limbs(), *const right = b.limbs();
  std::uint32_t* const to = product.limbs();
  const int left_size = a.size_, right_size = b.size_;
  for (int i = 0; i < left_size; ++i) {
    std::uint64_t carry = 0;
    for (int j = 0; j < right_size; ++j, carry >>= 32) {
      carry += std::uint64_t{left[i]} * right[j] + to[i + j];
      to[i + j] = static_cast<std::uint32_t>(carry);
    }
    to[i + right_size] = static_cast<std::uint32_t>(carry);
  }
  product.trim();
  return product;
}

int compare(const Natural& a, const Natural& b) {
  for (int i = std::max(a.size_, b.size_) - 1; i >= 0; --i) {
    if (a.limb(i) != b.limb(i)) return a.limb(i) < b.limb(i) ? -1 : 1;
  }
  return 0;
}

Natural Natural::times_ten_to(int exponent) const {
  Natural scaled = *this;
  while (exponent > 0) {
    std::uint64_t factor = 1;
    for (int i = 0; i < 19 && exponent > 0; ++i, --exponent) factor *= 10;
    scaled = scaled * factor;
  }
  return scaled;
}

std::uint64_t Natural::divide_by(std::uint64_t divisor) {
  const int step = divisor >> 32 == 0 ? 32 : 1;  // the bits that the remainder has room for
  std::uint64_t rest = 0;
  for (int i = size_ - 1; i >= 0; --i) {
    const std::uint64_t digits = limb(i);
    std::uint64_t quotient = 0;
    for (int shift = 32 - step; shift >= 0; shift -= step) {
      rest = rest << step | (digits >> shift & ((std::uint64_t{1} << step) - 1));
      quotient = quotient << step | rest / divisor;
      rest %= divisor;
    }
    limbs()[i] = static_cast<std::uint32_t>(quotient);
  }
  trim();
  return rest;
}

double Natural::leading(int& exponent) const {
  exponent = 0;
  if (const auto small = if_small()) return static_cast<double>(*small);
  const int spare = std::countl_zero(limb(size_ - 1));
  const std::uint64_t top = std::uint64_t{limb(size_ - 1)} << 32 | limb(size_ - 2);
  exponent = 32 * (size_ - 2) - spare;
  return static_cast<double>(top << spare | std::uint64_t{limb(size_ - 3)} >> (32 - spare));
}

double Ratio::rounded(double scale) const {
  int above = 0, below = 0;
  const double value = top.leading(above) / bottom.leading(below);
  if (above == below) return value * scale;
  return std::ldexp(value, above - below + std::ilogb(scale));
}

}  // namespace evencut
