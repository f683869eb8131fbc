// What the cost model knows of a processor.

#ifndef ARX_SCHEDULE_MACHINE_H
#define ARX_SCHEDULE_MACHINE_H

#include <algorithm>
#include <cstdint>

namespace arx {

/// These facts choose among programs with the same meaning: a target must
/// translate every instruction at every width, whatever it claims here.
struct Machine {
  /// The widest vector registers, or the width that the user prefers.
  unsigned VectorBits = 128;
  unsigned VectorRegisters = 16;
  bool HasFMA = false;
  /// Masked loads and stores of 32- and 64-bit lanes are single instructions.
  bool HasMaskedMemory = false;
  /// So are those of 8- and 16-bit lanes, and masks have their own registers.
  bool HasMaskRegisters = false;
  bool HasGather = false;
  /// The data caches of one core, and the one that all share, in bytes.
  uint64_t L1Bytes = 32 << 10;
  uint64_t L2Bytes = 512 << 10;
  uint64_t L3Bytes = 32 << 20;
  /// `Module::Shrink`. It is already applied to the caches.
  unsigned Shrink = 1;

  /// A size at which a choice changes, but no less than `Least`.
  int64_t shrunk(int64_t Size, int64_t Least = 1) const {
    return std::max(Size / Shrink, Least);
  }
};

} // namespace arx

#endif
