// Which arrays may share memory.

#include "Analysis/Memory/Aliasing.h"

namespace arx {

bool mayShareMemory(Scalar A, Scalar B) {
  auto IsByte = [](Scalar S) { return S == Scalar::I8 || S == Scalar::U8; };
  return A == B || IsByte(A) || IsByte(B) ||
         (isInteger(A) && isInteger(B) && bitWidth(A) == bitWidth(B));
}

bool mayOverlap(const Function &F, const Value *A, const Value *B) {
  if (A == B)
    return true;
  if (!F.ParamsMayOverlap || !F.Body || A->Owner != F.Body ||
      B->Owner != F.Body)
    return false;
  return !F.Params[A->Index].Unshared && !F.Params[B->Index].Unshared &&
         (F.AnyTypesAlias || mayShareMemory(A->Ty.Element, B->Ty.Element));
}

bool mayOverlap(const Function &F, ValueRange As, ValueRange Bs) {
  return any_of(As, [&](const Value *A) {
    return any_of(Bs, [&](const Value *B) { return mayOverlap(F, A, B); });
  });
}

bool writesAnAlias(const Function &F, const Effects &Of) {
  return any_of(Of.Writes, [&](const Value *Written) {
    return any_of(concat<Value *const>(Of.Reads, Of.Writes),
                  [&](const Value *Other) {
                    return Other != Written && mayOverlap(F, Written, Other);
                  });
  });
}

bool isIndependent(const Function &F, const Op &For) {
  const Effects Inside = effectsOf(For.body());
  if (!For.Independent)
    return Inside.Writes.empty() && Inside.Protects != Protection::LaterPasses;
  return !writesAnAlias(F, Inside);
}

} // namespace arx
