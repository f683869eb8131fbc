// Follows the elements of a parameter forwards, to see if they reach a proof.

#include "Reflect/Functions/Reliance.h"
#include "Core/Query.h"
#include "llvm/ADT/DenseSet.h"

using namespace llvm;

namespace arx::reflection {

/// A check passes what is known of one number in it on to the others.
static bool isProofOrCheck(const Op &O) {
  return O.Kind == OpKind::Assert &&
         (O.How == Mode::Prove || O.How == Mode::Check);
}

namespace {

/// The values that depend on some elements. An array does if its elements do.
class Dependents {
public:
  /// `Steers` says whether a proof could use a branch on the elements.
  Dependents(const Function &F, bool Steers) : F(F), Steers(Steers) {}

  void add(const Value *V) {
    if (!V->isConstant())
      Found.insert(keyOf(V));
  }

  Reliance follow() {
    for (size_t Before = 0; Before < Found.size() && !EndsLoop;) {
      Before = Found.size();
      walk(*F.Body, [&](const Op &O) { visit(O); });
    }
    if (EndsLoop)
      return Reliance::Loops;
    return Reached ? Reliance::Proofs : Reliance::Values;
  }

  bool isEmpty() const { return Found.empty(); }

private:
  static const Value *keyOf(const Value *V) {
    return V->Ty.isArray() ? rootOf(const_cast<Value *>(V)) : V;
  }

  bool has(const Value *V) const { return Found.contains(keyOf(V)); }
  bool hasAny(ValueRange Vs) const {
    return any_of(Vs, [&](const Value *V) { return has(V); });
  }

  void pass(ValueRange From, ValueRange To) {
    for (const auto [Source, Target] : zip(From, To))
      if (has(Source))
        add(Target);
  }

  void addAll(ValueRange Vs) {
    for (const Value *V : Vs)
      add(V);
  }

  void visitBranch(const Op &If) {
    const bool IsSteered = Steers && has(If.Operands[0]);
    for (const Block *Arm : If.Blocks) {
      pass(Arm->Results, If.Results);
      if (IsSteered)
        walk(*Arm, [&](const Op &O) {
          Reached |= isProofOrCheck(O) || O.Kind == OpKind::Call;
        });
    }
    if (IsSteered)
      addAll(If.Results);
  }

  void visitLoop(const Op &Loop) {
    const Carried Variables = carriedBy(Loop);
    pass(Variables.Initial, Variables.Params);
    pass(Variables.Next, Variables.Params);
    pass(Variables.Params, Loop.Results);
    EndsLoop |= has(Loop.body().Results.front());
  }

  void visit(const Op &O) {
    switch (O.Kind) {
    case OpKind::Extent:
    case OpKind::Shape:
    case OpKind::SubArray:
      return;
    case OpKind::If:
      return visitBranch(O);
    case OpKind::Loop:
      return visitLoop(O);
    case OpKind::Pick:
      if (hasAny(operandsFrom(O, Steers ? 0 : 1)))
        addAll(O.Results);
      return;
    case OpKind::Call:
      // The arguments decide whether a recursion ends.
      if (O.Callee == &F)
        pass(O.Operands, F.Body->Params);
      else
        Reached |= any_of(O.Operands, [&](const Value *V) {
          return !V->Ty.isArray() && !isFloat(V->Ty.Element) && has(V);
        });
      break;
    default:
      break;
    }
    if (!hasAny(O.Operands) && none_of(O.Blocks, [&](const Block *Inner) {
          return hasAny(Inner->Results);
        }))
      return;
    Reached |= O.Kind == OpKind::Measure || isProofOrCheck(O);
    addAll(O.Results);
    if (O.Blocks.empty())
      addAll(effectsOf(O).Writes.getArrayRef());
  }

  const Function &F;
  bool Steers;
  bool Reached = false;
  bool EndsLoop = false;
  DenseSet<const Value *> Found;
};

} // namespace

Reliance relianceFrom(const Function &F, const Timeline &Times,
                      const Value *Param, ArrayRef<Timeline::Use> Writes) {
  unsigned First = ~0U;
  for (const Timeline::Use &Write : Writes)
    First = std::min(First, Write.At);
  unsigned LastUse = 0;
  Dependents Late(F, !isFloat(Param->Ty.Element));
  for (const Timeline::Use &U : Times.uses(Param)) {
    const auto Is = [&](OpKind Kind) { return U.User && U.User->Kind == Kind; };
    const unsigned Last = Times.reach(0, U);
    LastUse = std::max(LastUse, Last);
    // An Assign reads before it writes.
    if (Is(OpKind::Store) || Is(OpKind::SubArray) || Last < First ||
        (Last == First && Is(OpKind::Assign) && Last == U.At && U.In == F.Body))
      continue;
    Late.add(Is(OpKind::Select) ? U.User->result() : Param);
  }
  if (Late.isEmpty())
    return Reliance::None;
  // A proof loses nothing by a write that comes before all reads, or after.
  const bool IsInterrupted = any_of(Writes, [&](const Timeline::Use &Write) {
    return Times.reach(0, Write) >= Times.uses(Param).front().At &&
           Write.At <= LastUse;
  });
  return IsInterrupted ? Late.follow() : Reliance::Values;
}

} // namespace arx::reflection
