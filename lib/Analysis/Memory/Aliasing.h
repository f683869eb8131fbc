// Which arrays may share memory. Arrays are known here by their roots.

#ifndef ARX_ANALYSIS_MEMORY_ALIASING_H
#define ARX_ANALYSIS_MEMORY_ALIASING_H

#include "Analysis/Memory/Effects.h"

namespace arx {

/// Whether C++ lets objects of the two types share memory: the same type up to
/// signedness, or one of them a byte.
bool mayShareMemory(Scalar A, Scalar B);

/// Whether a write to one of two roots of `F` may change the other.
bool mayOverlap(const Function &F, const Value *A, const Value *B);
/// The same, for any of the first and any of the second.
bool mayOverlap(const Function &F, ValueRange As, ValueRange Bs);

/// Whether something that is written may also be touched under another name.
bool writesAnAlias(const Function &F, const Effects &Of);

/// Whether a For can run its iterations in any order in `F`.
bool isIndependent(const Function &F, const Op &For);

} // namespace arx

#endif
