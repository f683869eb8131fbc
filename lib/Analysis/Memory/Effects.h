// Which memory operations read and write, where, and whether they can fail.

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

/// The Selects and Stores of `Root` in `Ops` and their blocks, in order.
/// Nothing if it is also yielded, passed whole, or reached through a view.
/// Taking its shape does not count.
std::optional<OpList> accessesTo(const Value *Root, OpRange Ops);

/// Whether `Ops` leave the memory of `Root` alone.
bool isUntouchedBy(const Value *Root, OpRange Ops);

/// Whether all that `Ops` do with `Root` is access it at indices that have
/// `Index` on the axes from `FirstAxis` on. Later axes may have anything.
bool isOnlyAccessedAt(const Value *Root, OpRange Ops, ValueRange Index,
                      size_t FirstAxis = 0);

/// An If, For or Loop, through which an array may pass with its memory.
inline bool passesValues(const Op &O) {
  return O.Kind == OpKind::If || O.is(Trait::Carries);
}

} // namespace arx

#endif
