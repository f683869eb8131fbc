// Interval arithmetic on indices, carried out by the emitted code ahead of the
// loops that use them.

#include "Lower/Nests/Nests.h"

namespace arx::loops {

void RunTimeRanges::set(const Value *V, RunTimeRange Range) {
  Known[V] = Range;
  for (Instr *End : {Range.Least, Range.Most})
    Valid = B.both(Valid, B.both(B.le(-Moderate, End), B.le(End, Moderate)));
}

RunTimeRange RunTimeRanges::operator[](const Value *V) {
  if (Known.contains(V))
    return Known.lookup(V);
  if (V->isConstant())
    set(V, {B.index(*V->asInt()), B.index(*V->asInt())});
  else if (IsGiven(V))
    set(V, hull(V));
  else
    Known.try_emplace(V, compute(V));
  return Known.lookup(V);
}

RunTimeRange RunTimeRanges::hull(const Value *V) {
  RunTimeRange Hull = {};
  for (const Instance *I : In) {
    Instr *X = B.cast(Scalar::I64, valueOf(F, *I, V));
    Hull = Hull.Least ? RunTimeRange{B.min(Hull.Least, X), B.max(Hull.Most, X)}
                      : RunTimeRange{X, X};
  }
  return Hull;
}

RunTimeRange RunTimeRanges::compute(const Value *V) {
  if (const auto Loop = loopBounds(V)) {
    Instr *Least = Loop->Low ? (*this)[Loop->Low].Least : B.index(0);
    return {Least, B.max(B.sub((*this)[Loop->High].Most, 1), Least)};
  }
  const Op &O = *V->Def;
  if (O.Kind == OpKind::Mul || O.Kind == OpKind::Div) {
    const auto [Factor, Other] = splitFactor(O);
    const RunTimeRange X = (*this)[Other];
    const RunTimeRange Ends = {B.binary(O.Kind, X.Least, Factor),
                               B.binary(O.Kind, X.Most, Factor)};
    return Factor > 0 ? Ends : RunTimeRange{Ends.Most, Ends.Least};
  }
  const auto [Left, Right] = sidesOf(O);
  const RunTimeRange X = (*this)[Left];
  const RunTimeRange Y = (*this)[Right];
  switch (O.Kind) {
  case OpKind::Cast:
    return X;
  case OpKind::Neg:
    return {B.sub(0, X.Most), B.sub(0, X.Least)};
  case OpKind::Sub:
    return {B.sub(X.Least, Y.Most), B.sub(X.Most, Y.Least)};
  case OpKind::Pick:
    return {B.min(X.Least, Y.Least), B.max(X.Most, Y.Most)};
  default:
    return {B.binary(O.Kind, X.Least, Y.Least),
            B.binary(O.Kind, X.Most, Y.Most)};
  }
}

} // namespace arx::loops
