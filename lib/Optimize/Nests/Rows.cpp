// Rewrites an Imap or Reduce over several axes as one over its rows.

#include "Optimize/Nests/Rows.h"
#include "Optimize/Naming.h"

namespace arx::opt {

bool mayRepeatNeutral(const Op &Reduce) {
  const std::optional<OpKind> Combine = combinerOf(Reduce);
  const Value *Neutral = Reduce.neutral().back();
  if (Combine == OpKind::Add)
    return isInt(Neutral, 0) || Neutral->asFloat() == 0.0;
  return Combine && (hasTrait(*Combine, Trait::Chooses) ||
                     Combine == OpKind::And || Combine == OpKind::Or);
}

bool canSplit(const Op &O, size_t Count) {
  if (!O.is(Trait::Spans))
    return false;
  const ValueRange Axes = O.axes();
  return !isVecAxes(Axes) && Count <= Axes.size() &&
         (O.Kind == OpKind::Imap || Count == Axes.size() ||
          mayRepeatNeutral(O));
}

/// Makes an operation like `O` on `Body`, with `Axes` in place of its own.
static Values emitLike(Builder &B, Cloner &Copy, const Op &O, ValueRange Axes,
                       Block *Body) {
  Values Operands = Copy[Axes];
  append_range(Operands,
               Copy[O.Kind == OpKind::Imap ? O.innerAxes() : O.neutral()]);
  if (O.Kind == OpKind::Imap)
    return B.create(
        O, Operands,
        Type::array(O.result()->Ty.Element, static_cast<int>(Operands.size())),
        Body);
  return B.create(O, Operands, typesOf(O.Results),
                  {Body, Copy.cloneBlock(O.combine())});
}

Values emitRow(Builder &B, Cloner &Copy, const Op &O, ValueRange Row) {
  const ValueRange Rest = ValueRange(O.body().Params).drop_front(Row.size());
  if (Rest.empty())
    return Copy.inlineBlock(O.body(), Row);
  Block *Body = openLike(B, Rest);
  Values Index(Row);
  append_range(Index, Body->Params);
  B.close(Copy.inlineBlock(O.body(), Index));
  return emitLike(B, Copy, O, O.axes().drop_front(Row.size()), Body);
}

Values emitByRows(Builder &B, Cloner &Copy, const Op &O, size_t Count,
                  function_ref<void(ValueRange)> Prepare) {
  Block *Body = openLike(B, ValueRange(O.body().Params).take_front(Count));
  Prepare(Body->Params);
  B.close(emitRow(B, Copy, O, Body->Params));
  // The later axes of an Imap become inner ones.
  const ValueRange Axes =
      O.Kind == OpKind::Imap ? O.axes() : O.axes().take_front(Count);
  return named(emitLike(B, Copy, O, Axes, Body), O.Results);
}

} // namespace arx::opt
