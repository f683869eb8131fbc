// What a schedule knows of a processor.

#ifndef ARX_SCHEDULE_MACHINE_H
#define ARX_SCHEDULE_MACHINE_H

#include "Core/Type.h"
#include "Support/LLVM.h"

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
  /// The data caches of one core, and the one that all share, in bytes. These
  /// are the vendor's figures for a Zen 3 core, and are not measured.
  int64_t L1Bytes = 32 << 10;
  int64_t L2Bytes = 512 << 10;
  int64_t L3Bytes = 32 << 20;

  bool hasMasksFor(Scalar Element) const {
    return byteWidth(Element) < 4 ? HasMaskRegisters : HasMaskedMemory;
  }
};

namespace schedule {
/// Whether lanes at these distances in elements are shuffled, not gathered.
bool areNearby(ArrayRef<int64_t> Steps);
} // namespace schedule

} // namespace arx

#endif
