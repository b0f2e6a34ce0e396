// From a kind of storage to its type.
#pragma once

#include "types.hpp"

namespace evencut {

// Calls the job with a pointer of the right type.
template <class T, class Job>
auto with_storage(const void* weights, Storage storage, Job job) {
  switch (storage) {
    case Storage::kFloat32:
      return job(static_cast<const float*>(weights));
    case Storage::kInt32:
      return job(static_cast<const std::int32_t*>(weights));
    case Storage::kInt16:
      return job(static_cast<const std::int16_t*>(weights));
    case Storage::kInt8:
      return job(static_cast<const std::int8_t*>(weights));
    case Storage::kUint32:
      return job(static_cast<const std::uint32_t*>(weights));
    case Storage::kUint16:
      return job(static_cast<const std::uint16_t*>(weights));
    case Storage::kUint8:
      return job(static_cast<const std::uint8_t*>(weights));
    default:
      return job(static_cast<const T*>(weights));
  }
}

}  // namespace evencut
