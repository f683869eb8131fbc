// Follows the elements of a parameter forwards, to see if they reach a proof.

#include "Reflect/Functions/Reliance.h"
#include "Analysis/DataFlow.h"

using namespace llvm;

namespace arx::reflection {

/// A check passes what is known of one number in it on to the others.
static bool isProofOrCheck(const Op &O) {
  return isAssert(O, Mode::Prove) || isAssert(O, Mode::Check);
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

  void inherit(ValueRange Vs) {
    for (const Value *V : Vs)
      forEachSource(V, [&](const Value *From, Link How) {
        if ((How == Link::Data || (How == Link::Choice && Steers)) && has(From))
          add(V);
      });
  }

  void visitCall(const Op &Call) {
    for (const auto [Given, Param] :
         zip(Call.arguments(), Call.Callee->Body->Params))
      // The arguments decide whether a recursion ends.
      if (has(Given) && Call.Callee == &F)
        add(Param);
      else if (has(Given))
        Reached |= !Given->Ty.isArray() && !isFloat(Given->Ty.Element);
  }

  void visit(const Op &O) {
    if (O.Kind == OpKind::SubArray)
      return;
    for (const Block *Inner : O.Blocks)
      inherit(Inner->Params);
    inherit(O.Results);
    if (O.Kind == OpKind::Loop)
      EndsLoop |= has(O.body().Results.front());
    if (none_of(O.Operands, [&](const Value *V) { return has(V); }))
      return;
    Reached |= O.Kind == OpKind::Measure || isProofOrCheck(O);
    if (O.Kind == OpKind::If && Steers)
      Reached |= anyInside(&O, [](const Op &Inner) {
        return isProofOrCheck(Inner) || Inner.Callee;
      });
    if (O.Callee)
      visitCall(O);
    forEachWrite(O, [&](const Value *Root) { add(Root); });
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
