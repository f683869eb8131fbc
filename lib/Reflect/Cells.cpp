// Keeps a number or a Vec in an array, as it lies in the caller's memory.

#include "Reflect/Evaluator.h"

namespace arx::reflection {

static int lengthOf(const Object &Vec) {
  return vecLengthOf(Vec.Ty).value_or(AnyRank);
}

/// A new array that holds `V`, a value of `Leaf`.
Value *Evaluator::cellOf(const Object &Leaf, Value *V) {
  if (Leaf.Kind != Form::Vec)
    return B.imap({}, [&](ValueRange) { return V; });
  if (const int Length = lengthOf(Leaf); Length != AnyRank) {
    Values Components;
    for (int K = 0; K < Length; ++K)
      Components.push_back(B.vecGet(V, B.index(K)));
    return B.tabulate(Scalar::I64, int64_t{Length}, Components);
  }
  Value *Length = B.vecLength(V);
  return B.imap(B.index(P.M.MaxRank + 1), [&](ValueRange Index) {
    Value *K = Index.front();
    return S.choose(
        B.both(B.lt(B.index(0), K), B.le(K, Length)),
        [&] { return B.vecGet(V, B.sub(K, B.index(1))); },
        [&] { return Length; });
  });
}

/// The value of `Leaf` that such an array holds now.
Value *Evaluator::valueIn(const Object &Leaf, Value *Cell) {
  if (Leaf.Kind != Form::Vec)
    return B.read(Cell, {});
  if (const int Length = lengthOf(Leaf); Length != AnyRank)
    return B.vecBuild(B.index(Length),
                      [&](Value *K) { return B.select(Cell, K); });
  const bool IsFixed =
      Leaf.Home && Leaf.Home->Root == Cell && Leaf.Home->Length;
  Value *Length = IsFixed ? Leaf.Home->Length : B.select(Cell, B.index(0));
  B.claimRefined(
      {Mode::Assume, Tag::Shape, "a rank", Purpose::Element}, Length,
      {Refinement::Kind::Below, B.index(P.M.MaxRank + 1), "Fin<max_rank + 1>"});
  return B.vecBuild(
      Length, [&](Value *K) { return B.select(Cell, B.add(K, B.index(1))); });
}

void Evaluator::storeHome(const Object &Leaf, Value *V) {
  Value *Cell = Leaf.Home->Root;
  if (!mayWrite(Cell))
    return;
  if (Leaf.Kind != Form::Vec)
    return B.write(Cell, V, {});
  const int Length = lengthOf(Leaf);
  if (Length == AnyRank)
    B.assign(Cell, cellOf(Leaf, V));
  for (int K = 0; K < Length; ++K)
    B.store(Cell, B.vecGet(V, B.index(K)), B.index(K));
}

} // namespace arx::reflection
