// Lets each function assume that its parameters are apart, and gives it a plan
// for when they are not: copying its inputs where that is equivalent, and
// otherwise a twin that assumes nothing.

#include "Analysis/DataFlow.h"
#include "Analysis/Memory/Aliasing.h"
#include "Analysis/Memory/Timeline.h"
#include "Core/Text/Describe.h"
#include "Optimize/Functions.h"
#include "Optimize/Passes.h"
#include "Support/Transformation.h"

using namespace llvm;

namespace arx::opt {

static Transformation Twinned("overlap-twin");

/// Whether a write to `Written` may show in another parameter, `Other`.
static bool mayClobber(const Function &F, const Value *Written,
                       const Value *Other) {
  return Written != Other && Written->Ty.isArray() && Other->Ty.isArray() &&
         F.Params[Written->Index].Writable && mayOverlap(F, Written, Other);
}

static bool isExposed(const Function &F, const Value *Param) {
  return any_of(F.Body->Params,
                [&](const Value *W) { return mayClobber(F, W, Param); });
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

namespace {

class Twins {
public:
  explicit Twins(Module &M) : M(M) {}

  /// A function that does what `F` does even if its arguments overlap, or if a
  /// store through one has already broken the element type of another.
  Function *of(Function *F) {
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
        O.Callee = of(O.Callee);
    });
    return Twin;
  }

private:
  static bool isFragile(Function *F) {
    bool Fragile = any_of(F->Body->Params,
                          [&](const Value *V) { return isExposed(*F, V); });
    for (const Function *Reached : reachableFrom(F))
      Fragile |= anyInside(Reached->Body->Ops, assumesElement);
    return Fragile && F->Kind != Function::Role::External;
  }

  Module &M;
  DenseMap<const Function *, Function *> Made;
};

} // namespace

void planOverlap(PassContext &C) {
  const std::vector<Function *> Functions = definedFunctions(C.M);
  Twins Safe(C.M);
  for (Function *F : Functions) {
    walk(*F->Body, [&](Op &O) {
      if (O.Kind == OpKind::Call && passesOverlap(O))
        O.Callee = Safe.of(O.Callee);
    });
    if (F->Kind != Function::Role::Entry ||
        none_of(F->Body->Params, [&](Value *V) { return isExposed(*F, V); }))
      continue;
    const bool Copies = canCopyInputs(*F);
    F->OnOverlap = Copies ? Function::OverlapPlan::CopyInputs
                          : Function::OverlapPlan::RunTwin;
    F->Twin = Copies ? nullptr : Safe.of(F);
    C.Diags.remark(F->Where,
                   "'" + F->Name.str() + "': if its arguments overlap, it " +
                       (Copies ? "copies its inputs first"
                               : "runs a second version, in program order"));
  }
  for (Function *F : Functions)
    F->ParamsMayOverlap = false;
}

} // namespace arx::opt
