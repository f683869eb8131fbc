// Gathers what is known of a function's arrays.

#include "Optimize/ForLoops/Prepare.h"
#include "Core/Effects.h"
#include "Core/Query.h"
#include "llvm/ADT/DenseSet.h"

using namespace llvm;

namespace arx::loops {

ValueRange extentsOf(const Op &O) {
  const bool HasShape = O.Kind == OpKind::Imap && O.result()->Ty.isAnyRank();
  return ValueRange(O.Operands).slice(HasShape ? 2 : 0, O.body().Params.size());
}

std::optional<OpKind> combinerOf(const Op &Reduce, unsigned Result) {
  const arx::Block &Combine = *Reduce.Blocks[1];
  const Op *O = Combine.Results[Result]->Def;
  if (!O || O->Kind > OpKind::Xor ||
      !is_contained(O->Operands, Combine.Params[Result]) ||
      !is_contained(O->Operands,
                    Combine.Params[Reduce.Results.size() + Result]))
    return std::nullopt;
  // Another result that follows this one needs its true running value.
  size_t Uses = 0;
  auto Count = [&](const Value *V) {
    Uses += V == O->result() || is_contained(O->Operands, V);
  };
  for (const Op *Step : Combine.Ops)
    forEachUse(*Step, Count);
  for_each(Combine.Results, Count);
  return Uses == O->Operands.size() + 1 ? std::optional(O->Kind) : std::nullopt;
}

bool isIndependent(const arx::Function &F, const Op &For) {
  const Effects Inside = effectsOf(For.body());
  auto OverlapsAnother = [&](const Value *Written) {
    return any_of(concat<Value *const>(Inside.Reads, Inside.Writes),
                  [&](const Value *Other) {
                    return Other != Written && mayOverlap(F, Written, Other);
                  });
  };
  if (!For.Independent)
    return Inside.Writes.empty() && Inside.Protects != Protection::LaterPasses;
  return none_of(Inside.Writes, OverlapsAnother);
}

void walk(OpRange Ops, function_ref<void(const Op &)> Visit) {
  for (const Op *O : Ops) {
    Visit(*O);
    for (const arx::Block *Inner : O->Blocks)
      walk(Inner->Ops, Visit);
  }
}

bool anyInside(OpRange Ops, function_ref<bool(const Op &)> Holds) {
  return any_of(Ops, [&](const Op *O) {
    return Holds(*O) || any_of(O->Blocks, [&](const arx::Block *Inner) {
             return anyInside(Inner->Ops, Holds);
           });
  });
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

bool isDefinedBy(const Value *V, const Op &O) {
  return V->Def == &O || any_of(O.Blocks, [&](const arx::Block *Inner) {
           return isDefinedIn(V, *Inner);
         });
}

bool Prepared::mayRepeat(OpRange Ops) const {
  return none_of(Ops, [&](const Op *O) { return Once->isHeldBy(*O); });
}

std::optional<int64_t> Prepared::strideOf(Value *Array, unsigned Axis) const {
  if (Strided.contains(rootOf(Array)))
    return std::nullopt;
  int64_t Stride = 1;
  for (int Later = static_cast<int>(Axis) + 1; Later < Array->Ty.Rank;
       ++Later) {
    const ShapeSource Source = traceShape(Array, Later);
    std::optional<int64_t> Extent = Source.From->asInt();
    if (auto It = ConstantExtents.find({Source.From, Source.Axis});
        It != ConstantExtents.end())
      Extent = It->second;
    if (!Extent || MulOverflow(Stride, *Extent, Stride))
      return std::nullopt;
  }
  return Stride;
}

/// The block of the Imap at whose own index `Read` selects from an array of any
/// rank: at the start of its row, plus its column.
static const arx::Block *ownerOfPosition(const Op &Read) {
  const Op *Sum = Read.Operands.back()->definedBy(OpKind::Add);
  if (!Sum || !Read.Operands[0]->Ty.isAnyRank())
    return nullptr;
  const Value *Column = Sum->Operands[1];
  const Op *Imap = Column->Owner ? Column->Owner->Parent : nullptr;
  if (!Imap || Imap->Kind != OpKind::Imap || Column->Index != 1 ||
      !Imap->result()->Ty.isAnyRank())
    return nullptr;
  const Value *Start = Sum->Operands[0];
  if (const Op *Ravel = Start->definedBy(OpKind::Ravel))
    if (const Op *Unravel = Ravel->Operands[0]->definedBy(OpKind::Unravel);
        Unravel && Unravel->Operands[1] == Imap->Operands[0])
      Start = Unravel->Operands[0];
  const Op *Product = Start->definedBy(OpKind::Mul);
  const Values Expected = {Column->Owner->Params[0], Imap->Operands.back()};
  return Product && Product->Operands == Expected ? Column->Owner : nullptr;
}

/// Notes the extents of parameters that `Condition` equates with a constant or
/// with an earlier extent, so that equal strides are visibly equal.
static void learnExtents(Prepared &P, const Op &Assert, Value *Condition) {
  if (const Op *Both = Condition->definedBy(OpKind::And))
    for (Value *Part : Both->Operands)
      learnExtents(P, Assert, Part);
  const Op *Equal = Condition->definedBy(OpKind::Eq);
  if (!Equal)
    return;
  Value *Later = Equal->Operands[0];
  Value *Earlier = Equal->Operands[1];
  if (Later->isConstant() ||
      (!Earlier->isConstant() && Earlier->Id > Later->Id))
    std::swap(Later, Earlier);
  const Op *Extent = Later->definedBy(OpKind::Extent);
  if (!Extent || Extent->Operands[0]->Owner != P.Copy->Body)
    return;
  P.Learnt[&Assert].push_back({Extent->Operands[0], Extent->Axis, Earlier});
  if (const std::optional<int64_t> N = Earlier->asInt())
    P.ConstantExtents[{Extent->Operands[0], Extent->Axis}] = *N;
}

static void notePassed(Prepared &P, const Op &Control) {
  auto Note = [&](Value *V) {
    if (V->Ty.isArray())
      P.Passed.insert(rootOf(V));
  };
  for_each(Control.Operands, Note);
  for (const arx::Block *Inner : Control.Blocks)
    for_each(Inner->Results, Note);
}

Prepared prepare(arx::Function &Copy) {
  Prepared P;
  P.Copy = &Copy;
  P.KeepsExceptions =
      Copy.Floats.KeepsExceptions ||
      anyInside(Copy.Body->Ops, [](const Op &O) { return O.KeepsExceptions; });
  for (auto [Param, About] : zip(Copy.Body->Params, Copy.Params))
    if (About.Source.Layout == Slot::Form::Strided)
      P.Strided.insert(Param);
  P.Once = std::make_unique<ComputedOnce>(*P.Copy);

  for (const Op *O : P.Copy->Body->Ops)
    if (O->Kind == OpKind::Assert)
      learnExtents(P, *O, O->Operands[0]);
  walk(P.Copy->Body->Ops, [&](const Op &O) {
    if (const arx::Block *Owner =
            O.Kind == OpKind::Select ? ownerOfPosition(O) : nullptr)
      P.AtOwnIndex[&O] = Owner;
    if (O.Blocks.empty())
      P.Written.insert_range(effectsOf(O).Writes);
    if (O.Kind == OpKind::If || O.Kind == OpKind::For || O.Kind == OpKind::Loop)
      notePassed(P, O);
  });
  return P;
}

} // namespace arx::loops
