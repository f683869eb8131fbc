// Keeps a number or a Vec in an array, as it lies in the caller's memory.

#include "Reflect/Context.h"

namespace arx::reflection {

Value *cellOf(Context &Cx, const Object &Leaf, Value *V) {
  Emitter &B = Cx.B;
  if (Leaf.Kind != Form::Vec)
    return B.imap({}, [&](ValueRange) { return V; });
  if (const int Length = vecLengthOf(Leaf.Ty); Length != AnyRank) {
    Values Components;
    for (int K = 0; K < Length; ++K)
      Components.push_back(B.vecGet(V, B.index(K)));
    return B.tabulate(Scalar::I64, int64_t{Length}, Components);
  }
  Value *Length = B.vecLength(V);
  return B.imap(B.index(Cx.P.M.MaxRank + 1), [&](ValueRange Index) {
    Value *K = Index.front();
    return choose(
        Cx.S, B.both(B.lt(B.index(0), K), B.le(K, Length)),
        [&] { return B.vecGet(V, B.sub(K, B.index(1))); },
        [&] { return Length; });
  });
}

Value *valueIn(Context &Cx, const Object &Leaf, Value *Cell) {
  Emitter &B = Cx.B;
  if (Leaf.Kind != Form::Vec)
    return B.read(Cell, {});
  if (const int Length = vecLengthOf(Leaf.Ty); Length != AnyRank)
    return B.vecBuild(B.index(Length),
                      [&](Value *K) { return B.select(Cell, K); });
  const bool IsFixed =
      Leaf.Home && Leaf.Home->Root == Cell && Leaf.Home->Length;
  Value *Length = IsFixed ? Leaf.Home->Length : B.select(Cell, B.index(0));
  B.claimRefined({Mode::Assume, Tag::Shape, "a rank", Purpose::Element}, Length,
                 {Refinement::Kind::Below, B.index(Cx.P.M.MaxRank + 1),
                  "Fin<max_rank + 1>"});
  return B.vecBuild(
      Length, [&](Value *K) { return B.select(Cell, B.add(K, B.index(1))); });
}

void storeHome(Context &Cx, const Object &Leaf, Value *V) {
  Emitter &B = Cx.B;
  Value *Cell = Leaf.Home->Root;
  if (!mayWrite(Cx, Cell))
    return;
  if (Leaf.Kind != Form::Vec)
    return B.write(Cell, V, {});
  const int Length = vecLengthOf(Leaf.Ty);
  if (Length == AnyRank)
    B.assign(Cell, cellOf(Cx, Leaf, V));
  for (int K = 0; K < Length; ++K)
    B.store(Cell, B.vecGet(V, B.index(K)), B.index(K));
}

} // namespace arx::reflection
