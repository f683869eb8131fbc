// The calls by which an entry's caller finds its `Array`s, after a failure, as
// they were when it happened.
//
// A function that `Publishes` takes a `Publication`, a target, the array that
// an `Array&` parameter holds now, and the one that it came with, which counts
// as written. A positive target is the address of the `Array`, which gets a
// copy unless a callee has given it one. `KeptArray` has the elements copied
// back to the array that it came with. A negative target does nothing.

#ifndef ARX_CORE_PUBLISH_H
#define ARX_CORE_PUBLISH_H

#include <cstdint>

namespace arx {

enum class Publication : uint8_t {
  /// A check is about to fail.
  Now,
  /// If the function fails before this is withdrawn. Its result is the target
  /// with which to withdraw it.
  OnFailure,
  /// It takes the same arrays, which therefore last until then.
  Withdrawn,
};

constexpr int64_t KeptArray = 0;
constexpr int64_t NoArray = -1;

} // namespace arx

#endif
