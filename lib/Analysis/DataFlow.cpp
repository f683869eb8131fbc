// Which values and operations depend on which.

#include "Analysis/DataFlow.h"
#include "Analysis/Memory/Aliasing.h"

namespace arx {

/// The values that `mayReach` looks at. One that it meets twice counts twice,
/// so a caller may walk the same expression without remembering its way.
constexpr int MaxVisits = 256;

using SourceVisitor = function_ref<void(Value *, Link)>;

static void visitAll(ValueRange Vs, Link How, SourceVisitor Visit) {
  for (Value *V : Vs)
    Visit(V, How);
}

/// Visits what `O` needs in order to run at all.
static void forEachInput(const Op &O, SourceVisitor Visit) {
  switch (O.Kind) {
  case OpKind::If:
    return Visit(O.condition(), Link::Choice);
  case OpKind::Pick:
    Visit(O.condition(), Link::Choice);
    return visitAll({O.ifTrue(), O.ifFalse()}, Link::Data, Visit);
  case OpKind::For:
    return visitAll({O.low(), O.high()}, Link::Count, Visit);
  case OpKind::Loop:
    return Visit(O.body().Results.front(), Link::Count);
  case OpKind::Imap:
  case OpKind::Reduce:
    return visitAll(O.axes(), Link::Count, Visit);
  case OpKind::VecBuild:
    return Visit(O.length(), Link::Count);
  case OpKind::Extent:
  case OpKind::Shape:
    return Visit(O.array(), Link::Shape);
  default:
    return visitAll(O.Operands, Link::Data, Visit);
  }
}

static void forEachSourceOfParam(const Value *Param, SourceVisitor Visit) {
  const Op &Loop = *Param->Owner->Parent;
  if (Param->Owner != &Loop.body())
    return visitAll(Loop.Results, Link::Data, Visit);
  forEachInput(Loop, Visit);
  if (!Loop.is(Trait::Carries))
    return;
  const Carried Vars = carriedBy(Loop);
  const size_t Indices = Loop.body().Params.size() - Vars.Params.size();
  if (Param->Index >= Indices)
    visitAll({Vars.Initial[Param->Index - Indices],
              Vars.Next[Param->Index - Indices]},
             Link::Data, Visit);
}

void forEachSource(const Value *V, SourceVisitor Visit) {
  if (!V->Def) {
    if (V->Owner && V->Owner->Parent)
      forEachSourceOfParam(V, Visit);
    return;
  }
  const Op &O = *V->Def;
  if (O.is(Trait::Carries))
    return Visit(carriedBy(O).Params[V->Index], Link::Data);
  if (O.is(Trait::Repeats))
    visitAll(O.Operands, Link::Data, Visit);
  else
    forEachInput(O, Visit);
  for (const Block *Inner : O.Blocks)
    if (O.Kind == OpKind::If)
      Visit(Inner->Results[V->Index], Link::Data);
    else
      visitAll(Inner->Results, Link::Data, Visit);
}

SetVector<Function *> reachableFrom(ArrayRef<Function *> From) {
  SetVector<Function *> Reached(from_range, From);
  for (size_t I = 0; I < Reached.size(); ++I)
    if (const Block *Body = Reached[I]->Body)
      walk(*Body, [&](const Op &O) {
        if (O.Kind == OpKind::Call)
          Reached.insert(O.Callee);
      });
  return Reached;
}

Sources::Sources(const Function &F, bool KeepsAsserts)
    : F(F), KeepsAsserts(KeepsAsserts) {
  walk(*F.Body, [&](const Op &O) {
    forEachWrite(O, [&](const Value *Root) { Writers[Root].push_back(&O); });
  });
  needAsserts(*F.Body);
  followPending();
}

void Sources::add(ValueRange Vs) {
  for (Value *V : Vs)
    need(V);
  followPending();
}

void Sources::add(const Op &O) {
  need(O);
  followPending();
}

void Sources::need(Value *V, Link How) {
  // The shape of a parameter is given. Another may follow from any elements.
  if (V->isConstant() || (How == Link::Shape && V->Owner == F.Body))
    return;
  if (FoundValues.insert(V).second)
    Pending.push_back(V);
}

void Sources::need(const Op &O) {
  if (!FoundOps.insert(&O).second)
    return;
  forEachInput(O, [&](Value *V, Link How) { need(V, How); });
  // Nothing runs a VecBuild but for its result.
  if (O.Kind == OpKind::VecBuild)
    need(O.result());
  for (const Block *Inner : O.Blocks)
    needAsserts(*Inner);
  if (const Op *Around = O.Parent->Parent)
    need(*Around);
}

void Sources::needAsserts(const Block &B) {
  if (KeepsAsserts)
    for (const Op *O : B.Ops)
      if (O->Kind == OpKind::Assert)
        need(*O);
}

void Sources::followPending() {
  while (!Pending.empty()) {
    const Value *V = Pending.pop_back_val();
    if (const Op *Maker = V->Def ? V->Def : V->Owner->Parent)
      need(*Maker);
    // Otherwise that was all of its sources.
    if (!V->Def || !V->Def->Blocks.empty())
      forEachSource(V, [&](Value *Source, Link How) { need(Source, How); });
    if (!V->Ty.isArray())
      continue;
    for (const Op *Writer : Writers.lookup(V))
      need(*Writer);
    if (V->Owner == F.Body)
      for (Value *Other : F.Body->Params)
        if (Other->Ty.isArray() && mayOverlap(F, V, Other))
          need(Other);
  }
}

OpList slice(OpRange Ops, ValueRange Wanted, ValueRange Given,
             bool WithAudits) {
  DenseSet<const Value *> Needed(Wanted.begin(), Wanted.end());
  OpList Kept;
  for (const Op *O : reverse(Ops))
    if ((WithAudits && anyInside(O, isAudit)) ||
        any_of(O->Results, [&](const Value *V) {
          return Needed.contains(V) && !is_contained(Given, V);
        })) {
      Kept.push_back(O);
      forEachUse(*O, [&](const Value *V) { Needed.insert(V); });
    }
  std::reverse(Kept.begin(), Kept.end());
  return Kept;
}

OpList operationsFeeding(const Op &O, function_ref<bool(const Op *)> IsReady) {
  SmallSetVector<const Op *, 8> Needed;
  Needed.insert(&O);
  for (size_t I = 0; I < Needed.size(); ++I)
    if (!IsReady(Needed[I]))
      forEachUse(*Needed[I], [&](const Value *V) {
        if (V->Def && V->Def->Parent == O.Parent)
          Needed.insert(V->Def);
      });
  OpList Ordered(drop_begin(Needed));
  sort(Ordered, [](const Op *X, const Op *Y) {
    return X->result()->Id < Y->result()->Id;
  });
  return Ordered;
}

bool usesAny(const Op &O, const DenseSet<const Value *> &Vs) {
  bool Uses = false;
  forEachUse(O, [&](const Value *V) { Uses = Uses || Vs.contains(V); });
  return Uses;
}

DenseSet<const Value *> dependentsOf(OpRange Ops, ValueRange Seeds) {
  DenseSet<const Value *> Found(Seeds.begin(), Seeds.end());
  for (const Op *O : Ops)
    if (usesAny(*O, Found))
      Found.insert_range(O->Results);
  return Found;
}

static bool mayReach(const Value *V,
                     function_ref<std::optional<bool>(const Value *)> Judge,
                     int &VisitsLeft) {
  if (const std::optional<bool> Verdict = Judge(V))
    return *Verdict;
  auto Reaches = [&](const Value *X) {
    return --VisitsLeft < 0 || mayReach(X, Judge, VisitsLeft);
  };
  return V->Def &&
         (V->Def->Blocks.empty() ? any_of(V->Def->Operands, Reaches)
                                 : any_of(freeValues(*V->Def), Reaches));
}

bool mayReach(const Value *V,
              function_ref<std::optional<bool>(const Value *)> Judge) {
  int VisitsLeft = MaxVisits;
  return mayReach(V, Judge, VisitsLeft);
}

bool mayDependOn(const Value *V, const Value *Source) {
  return mayReach(V, [&](const Value *X) {
    // Nothing is computed from what is made after it.
    return X->Id <= Source->Id ? std::optional(X == Source) : std::nullopt;
  });
}

bool isComputedFrom(const Value *V, function_ref<bool(const Value *)> IsGiven,
                    function_ref<bool(const Op &)> Admits) {
  return !mayReach(V, [&](const Value *X) -> std::optional<bool> {
    if (IsGiven(X))
      return false;
    return X->Def && Admits(*X->Def) ? std::nullopt : std::optional(true);
  });
}

} // namespace arx
