// Which memory operations read and write, and whether they can fail.

#ifndef ARX_ANALYSIS_MEMORY_EFFECTS_H
#define ARX_ANALYSIS_MEMORY_EFFECTS_H

#include "Core/Query.h"

namespace arx {

/// Arrays are listed by their roots. Those created inside are left out.
struct Effects {
  SmallSetVector<Value *, 4> Reads;
  SmallSetVector<Value *, 4> Writes;
  /// It holds an Assert that is, or may yet become, a run-time test; or a call
  /// that may reach one.
  bool MayFail = false;
  /// The furthest that any of those tests reaches.
  Protection Protects = Protection::OwnPass;
};

/// Includes the blocks inside. Yielding or carrying an array reads it; taking
/// its shape does not.
Effects effectsOf(const Op &O);
Effects effectsOf(const Block &B);

/// Whether `O` can fail a test that must be kept even if `O` is not needed.
bool mustCheck(const Op &O);

} // namespace arx

#endif
