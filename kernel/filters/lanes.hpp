// One vector type and its few operations, for the instruction set that this file is compiled for.
#pragma once

#include <cstdint>
#include <cstring>

#include "filters/prefetch.hpp"

#if defined(EVENCUT_AVX512) || defined(EVENCUT_AVX2)
#include <immintrin.h>
#elif defined(EVENCUT_NEON)
#include <arm_neon.h>
#else
#include "filters/scalar.hpp"
#endif

namespace evencut {
namespace {

// `Bits` has one bit for each lane. `store` to integers needs whole numbers from 0 to 2^52.
using Bits = std::uint64_t;

#if defined(EVENCUT_AVX512)

using V = __m512d;
inline V splat(double value) { return _mm512_set1_pd(value); }
inline V load(const double* from) { return _mm512_loadu_pd(from); }
inline V load(const std::int64_t* from) { return _mm512_cvtepi64_pd(_mm512_loadu_si512(from)); }
inline void store(std::int64_t* to, V v) { _mm512_storeu_si512(to, _mm512_cvttpd_epi64(v)); }
inline V floor_of(V v) { return _mm512_maskz_roundscale_pd(0xFF, v, _MM_FROUND_FLOOR); }
inline V larger(V a, V b) { return _mm512_maskz_max_pd(0xFF, a, b); }
inline V smaller(V a, V b) { return _mm512_maskz_min_pd(0xFF, a, b); }
inline Bits equal(V a, V b) { return _mm512_cmp_pd_mask(a, b, _CMP_EQ_OQ); }
inline Bits less(V a, V b) { return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ); }

#elif defined(EVENCUT_AVX2)

using V = __m256d;
inline V splat(double value) { return _mm256_set1_pd(value); }
inline V load(const double* from) { return _mm256_loadu_pd(from); }
// AVX2 cannot convert 64-bit integers. Each half goes into the mantissa of a power of two, which
// is then taken away; only the last addition rounds.
inline V load(const std::int64_t* from) {
  const __m256i whole = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(from));
  const __m256i low = _mm256_blend_epi32(whole, _mm256_castpd_si256(splat(0x1p52)), 0xAA);
  const __m256i high = _mm256_srli_epi64(whole, 32) ^ _mm256_castpd_si256(splat(0x1p84 + 0x1p63));
  return (_mm256_castsi256_pd(high) - (0x1p84 + 0x1p63 + 0x1p52)) + _mm256_castsi256_pd(low);
}
inline void store(std::int64_t* to, V v) {
  const __m256i whole = _mm256_castpd_si256(v + 0x1p52) ^ _mm256_castpd_si256(splat(0x1p52));
  _mm256_storeu_si256(reinterpret_cast<__m256i*>(to), whole);
}
inline V floor_of(V v) { return _mm256_floor_pd(v); }
inline V larger(V a, V b) { return _mm256_max_pd(a, b); }
inline V smaller(V a, V b) { return _mm256_min_pd(a, b); }
inline Bits bits_of(V mask) { return static_cast<Bits>(_mm256_movemask_pd(mask)); }
inline Bits equal(V a, V b) { return bits_of(_mm256_cmp_pd(a, b, _CMP_EQ_OQ)); }
inline Bits less(V a, V b) { return bits_of(_mm256_cmp_pd(a, b, _CMP_LT_OQ)); }

#elif defined(EVENCUT_NEON)

using V = float64x2_t;
inline V splat(double value) { return vdupq_n_f64(value); }
inline V load(const double* from) { return vld1q_f64(from); }
inline V load(const std::int64_t* from) { return vcvtq_f64_s64(vld1q_s64(from)); }
inline void store(std::int64_t* to, V v) { vst1q_s64(to, vcvtq_s64_f64(v)); }
inline V floor_of(V v) { return vrndmq_f64(v); }
inline V larger(V a, V b) { return vmaxnmq_f64(a, b); }
inline V smaller(V a, V b) { return vminnmq_f64(a, b); }
inline Bits bits_of(uint64x2_t mask) {
  return (vgetq_lane_u64(mask, 0) & 1) | (vgetq_lane_u64(mask, 1) & 2);
}
inline Bits equal(V a, V b) { return bits_of(vceqq_f64(a, b)); }
inline Bits less(V a, V b) { return bits_of(vcltq_f64(a, b)); }

#else

using V = double;
inline V load(const double* from) { return *from; }
inline V load(const std::int64_t* from) { return static_cast<double>(*from); }
inline void store(std::int64_t* to, V v) { *to = static_cast<std::int64_t>(v); }
inline Bits equal(V a, V b) { return static_cast<Bits>(a == b); }
inline Bits less(V a, V b) { return static_cast<Bits>(a < b); }

#endif

constexpr std::size_t kLanes = sizeof(V) / 8;
constexpr Bits kAllLanes = (Bits{1} << kLanes) - 1;

inline void store(double* to, V v) { std::memcpy(to, &v, sizeof v); }

// Integers modulo 2^64, one for each lane.
#if defined(EVENCUT_BASELINE)
using Words = std::uint64_t;
#else
using Words = std::uint64_t __attribute__((vector_size(sizeof(V))));
#endif

inline Words load_words(const void* from) {
  Words words;
  std::memcpy(&words, from, sizeof words);
  return words;
}

inline void store_words(void* to, Words words) { std::memcpy(to, &words, sizeof words); }

inline Words load_bytes(const std::uint8_t* from) {
#if defined(EVENCUT_AVX512)
  return Words(_mm512_maskz_cvtepu8_epi64(0xFF, _mm_loadu_si64(from)));
#elif defined(EVENCUT_AVX2)
  std::int32_t four = 0;
  std::memcpy(&four, from, sizeof four);
  return Words(_mm256_cvtepu8_epi64(_mm_cvtsi32_si128(four)));
#elif defined(EVENCUT_NEON)
  return Words{from[0], from[1]};
#else
  return *from;
#endif
}

inline Words to_words(V v) {
  std::int64_t lanes[kLanes];
  store(lanes, v);
  return load_words(lanes);
}

inline V signed_value(Words words) {
  std::int64_t lanes[kLanes];
  store_words(lanes, words);
  return load(lanes);
}

inline double add_lanes(V v) {
  double lanes[kLanes];
  store(lanes, v);
  double sum = 0;
  for (const double lane : lanes) sum += lane;
  return sum;
}

}  // namespace
}  // namespace evencut
