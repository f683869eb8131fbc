// Decides which operations become statements, and which become part of the one
// expression that uses them.

#include "Target/SaC/Inlining.h"
#include "Analysis/Index/Indices.h"
#include "Analysis/Memory/Effects.h"
#include "Target/Source/Names.h"

namespace arx::sac {

/// The most operations in one expression, which keeps it to about a line.
static constexpr unsigned MaxExpressionSize = 14;

/// Whether `V` is like `2 * i + 1` for a with-loop's index `i`, which reads
/// better repeated than under a name.
static bool isSimpleIndex(const Value *V, unsigned Depth = 2) {
  const Op *O = V->Def;
  if (!O)
    return loopBounds(V) && V->Owner->Parent->is(Trait::Spans);
  return Depth > 0 && !source::hasUserName(V) && O->is(Trait::Ring) &&
         any_of(O->Operands, [](Value *A) { return A->isConstant(); }) &&
         any_of(O->Operands,
                [&](Value *A) { return isSimpleIndex(A, Depth - 1); });
}

Inlining::Inlining(const Function &F, const Ranges &Bounds) : Bounds(Bounds) {
  walk(*F.Body, [&](Op &O) {
    if (O.Kind == OpKind::Assert)
      FirstAssert.try_emplace({O.Parent, O.condition()}, &O);
  });
  findUses(*F.Body);
  chooseInline(*F.Body);
}

bool Inlining::isImplied(const Op &Assert) const {
  const Value *Condition = Assert.condition();
  if (Bounds.isTrue(Condition) ||
      FirstAssert.lookup({Assert.Parent, Condition}) != &Assert)
    return true;

  // An Imap asserts SaC's own limit on its shape, which is the tighter one.
  const Op *Fits = Condition->definedBy(OpKind::ShapeFits);
  if (!Fits)
    return false;
  const Op *Joined = isVecAxes(Fits->axes())
                         ? Fits->axes().front()->definedBy(OpKind::VecConcat)
                         : nullptr;
  return any_of(Assert.Parent->Ops, [&](const Op *O) {
    return O->Kind == OpKind::Imap && isNeeded(*O) &&
           (allAxes(*O) == Fits->axes() ||
            (Joined && allAxes(*O) == ValueRange(Joined->Operands)));
  });
}

void Inlining::findUses(const Block &B) {
  auto Record = [&](ValueRange Used, const Op *User) {
    for (const Value *V : Used)
      Uses[V] = {Uses.lookup(V).Count + 1, User, &B};
  };
  Record(B.Results, nullptr);
  for (const Op *O : reverse(B.Ops)) {
    if (O->Kind == OpKind::Assert) {
      if (isImplied(*O))
        continue;
      Record(O->condition(), O);
    } else {
      if (none_of(O->Results, [&](Value *V) { return Uses.contains(V); }))
        if (Effects E = effectsOf(*O); !E.MayFail && E.Writes.empty())
          continue;
      Record(O->Operands, O);
    }
    Needed.insert(O);
    for (const Block *Inner : O->Blocks)
      findUses(*Inner);
  }
}

bool Inlining::isPointwise(const Op &Build) const {
  const Block &Body = Build.body();
  const Value *Position = Body.Params[0];
  auto IsInside = [&](const Value *V) { return definingBlock(V) == &Body; };
  auto Suits = [&](const Op *O) {
    if (!isInline(*O) || O->result()->Ty != Type::index())
      return false;
    if (O->Kind == OpKind::VecGet)
      return !IsInside(O->vec()) && O->position() == Position;
    return (O->is(Trait::Ring) || O->is(Trait::Chooses) ||
            (O->Kind == OpKind::Div && O->rhs()->asInt() > 0)) &&
           !is_contained(O->Operands, Position) &&
           any_of(O->Operands, IsInside);
  };
  return all_of(Body.Ops, Suits) && IsInside(Body.Results[0]) &&
         Body.Results[0] != Position;
}

bool mustBeForced(const Op &O) {
  if ((!O.is(Trait::Spans) && O.Kind != OpKind::VecBuild &&
       O.Kind != OpKind::Call) ||
      !effectsOf(O).MayFail)
    return false;
  return none_of(O.Results,
                 [&](Value *V) { return is_contained(O.Parent->Results, V); });
}

/// Whether the one use of the result of `O` is written once, and has room.
bool Inlining::suitsItsUser(const Op &O) const {
  const Value *V = O.result();
  const Op *User = Uses.lookup(V).User;
  if (O.Kind == OpKind::Call && !V->Ty.isScalar() &&
      O.Callee->Kind == Function::Role::External)
    return false;
  if (!User)
    return !O.is(Trait::Spans) || O.Parent->Results.size() == 1;
  if (User->Kind == OpKind::Assign)
    return User->source() == V;
  if (O.is(Trait::Spans) || V->Ty.isArray() ||
      (O.Kind == OpKind::VecBuild && !isPointwise(O)))
    return false;
  if (User->Kind == OpKind::For)
    return User->high() != V;
  return !User->is(Trait::Spans) && User->Kind != OpKind::VecBuild &&
         User->Kind != OpKind::SubArray;
}

void Inlining::chooseInline(const Block &B) {
  // An expression must not move past a write: number the stretches between.
  DenseMap<const Op *, unsigned> Stretch, Size;
  unsigned Last = 0;
  for (const Op *O : B.Ops) {
    Stretch[O] = Last;
    Last += !effectsOf(*O).Writes.empty();
  }
  Stretch[nullptr] = Last;

  for (const Op *O : B.Ops) {
    if (!isNeeded(*O))
      continue;
    for (const Block *Inner : O->Blocks)
      chooseInline(*Inner);
    if (O->Kind == OpKind::SubArray ||
        (O->Results.size() == 1 && isSimpleIndex(O->result()))) {
      Inline.insert(O);
      continue;
    }
    if (O->Results.size() != 1 || O->Kind == OpKind::If ||
        O->is(Trait::Carries))
      continue;

    unsigned Total = 1;
    for (const Value *Operand : O->Operands)
      Total += Operand->Def ? Size.lookup(Operand->Def) : 0;
    Use Only = Uses.lookup(O->result());
    if (Only.Count == 1 && Only.In == &B && Stretch[Only.User] == Stretch[O] &&
        Total <= MaxExpressionSize && !source::hasUserName(O->result()) &&
        suitsItsUser(*O) && effectsOf(*O).Writes.empty() && !mustBeForced(*O)) {
      Inline.insert(O);
      Size[O] = Total;
    }
  }
}

} // namespace arx::sac
