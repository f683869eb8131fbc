// Lets each function assume that its parameters are apart, and gives it a plan
// for when they are not: copying its inputs where that is equivalent, and
// otherwise a twin that assumes nothing.

#include "Analysis/DataFlow.h"
#include "Analysis/Memory/Aliasing.h"
#include "Analysis/Memory/Timeline.h"
#include "Core/Text/Describe.h"
#include "Optimize/Passes.h"
#include "Support/Transformation.h"

namespace arx::opt {

static Transformation Twinned("overlap-twin");

/// Whether a write to another parameter may show in `Param`.
static bool isExposed(const Function &F, const Value *Param) {
  return Param->Ty.isArray() && any_of(F.Body->Params, [&](const Value *Other) {
           return Other != Param && Other->Ty.isArray() &&
                  F.Params[Other->Index].Writable &&
                  mayOverlap(F, Other, Param);
         });
}

static bool hasExposedParam(const Function &F) {
  return any_of(F.Body->Params, [&](Value *V) { return isExposed(F, V); });
}

/// Whether all that another parameter could change is read-only, and is read
/// for the last time before it could change.
static bool canCopyInputs(const Function &F) {
  const Timeline Times(F);
  return all_of(F.Body->Params, [&](const Value *Param) {
    if (!isExposed(F, Param) || !Times.isWritten(Param))
      return true;
    const unsigned FirstWrite = Times.writes(Param).front();
    return !F.Params[Param->Index].Writable &&
           all_of(Times.uses(Param), [&](const Timeline::Use &U) {
             // An Assign reads before it writes.
             const bool IsAssign = U.User && U.User->Kind == OpKind::Assign;
             const unsigned Last = Times.reach(0, U);
             return Last < FirstWrite || (IsAssign && Last == FirstWrite);
           });
  });
}

static bool passesOverlap(const Op &Call) {
  for (auto [I, Written] : enumerate(Call.arguments()))
    for (auto [J, Other] : enumerate(Call.arguments()))
      if (I != J && Call.Callee->Params[I].Writable &&
          rootOf(Written) == rootOf(Other))
        return true;
  return false;
}

static bool assumesElement(const Op &O) {
  return isAssert(O, Mode::Assume) && O.What->Why == Purpose::Element;
}

static bool isFragile(Function *F) {
  bool Fragile = hasExposedParam(*F);
  for (const Function *Reached : reachableFrom(F))
    Fragile |= anyInside(Reached->Body->Ops, assumesElement);
  return Fragile && F->Kind != Function::Role::External;
}

/// A function that does what `F` does even if its arguments overlap, or if a
/// store through one has already broken the element type of another.
static Function *twinOf(Module &M, Function *F,
                        DenseMap<Function *, Function *> &Made) {
  if (Function *Known = Made.lookup(F))
    return Known;
  if (!isFragile(F))
    return Made[F] = F;
  Function *Twin = Made[F] = copyFunction(M, *F);
  ++Twinned;
  Made[Twin] = Twin;
  walk(*Twin->Body, [&](Op &O) {
    O.Independent = false;
    if (assumesElement(O))
      makeRunTimeTest(M, O, Mode::Check);
    if (O.Kind == OpKind::Call)
      O.Callee = twinOf(M, O.Callee, Made);
  });
  return Twin;
}

void planOverlap(PassContext &C) {
  const std::vector<Function *> Functions = definedFunctions(C.M);
  DenseMap<Function *, Function *> Twins;
  for (Function *F : Functions) {
    walk(*F->Body, [&](Op &O) {
      if (O.Kind == OpKind::Call && passesOverlap(O))
        O.Callee = twinOf(C.M, O.Callee, Twins);
    });
    if (F->Kind != Function::Role::Entry || !hasExposedParam(*F))
      continue;
    const bool Copies = canCopyInputs(*F);
    F->OnOverlap = Copies ? Function::OverlapPlan::CopyInputs
                          : Function::OverlapPlan::RunTwin;
    F->Twin = Copies ? nullptr : twinOf(C.M, F, Twins);
    C.Diags.remark(F->Where,
                   "'" + F->Name.str() + "': if its arguments overlap, it " +
                       (Copies ? "copies its inputs first"
                               : "runs a second version, in program order"));
  }
  for (Function *F : Functions)
    F->ParamsMayOverlap = false;
}

} // namespace arx::opt
