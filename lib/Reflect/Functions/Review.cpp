// Learns from a finished body where the plan for its ports was wrong or
// wasteful, by following what it reads to see if that reaches a proof.

#include "Analysis/DataFlow.h"
#include "Analysis/Memory/Timeline.h"
#include "Reflect/Program.h"

namespace arx::reflection {

/// A check passes what is known of one number in it on to the others.
static bool isProofOrCheck(const Op &O) {
  return isAssert(O, Mode::Prove) || isAssert(O, Mode::Check);
}

namespace {

/// What a function makes of the elements that it reads from a parameter.
enum class Reliance : uint8_t {
  /// It reads none.
  None,
  /// It only computes with them.
  Values,
  /// Something that must be proved may depend on them.
  Proofs,
  /// So does the end of a loop, which could then not be counted.
  Loops,
};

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

class Reviewer {
public:
  Reviewer(Program &P, const clang::FunctionDecl &F, const Signature &Made)
      : P(P), F(F), Made(Made), Times(*Made.Target) {
    for (const Port &One : Made.Params)
      Arrays.push_back(One.Ty.isArray() ? Made.Target->Body->Params[One.First]
                                        : nullptr);
  }

  void review(size_t K, ValueRange Copied) {
    const Port &One = Made.Params[K];
    SmallVector<size_t, 4> Aliases;
    for (const auto [J, Other] : enumerate(Made.Params))
      if (Arrays[J] && mayAlias(Made, One, Other))
        Aliases.push_back(J);
    const Reliance Own = relianceOn(K, Aliases);
    if (One.OnTrial && Own == Reliance::None)
      P.learn(F, K, Habit::ReadEarly);
    else if (One.OnTrial && needsToBeApart(Own))
      P.learn(F, K, Habit::KeptApart);
    // A loop carries an Array that it seems to assign to, even if it does not.
    if (One.Owns && One.Assignable && is_contained(Copied, Arrays[K]))
      P.learn(F, K, Habit::Assigned);
    if (One.Replaced && !One.Pinned && is_contained(Copied, Arrays[K]) &&
        mayPartFromCopy(K, {}))
      P.learn(F, K, Habit::CopyWritten);
    if (!One.Owns || One.Passed.KeptApart || One.Pinned || Aliases.empty())
      return;
    if (is_contained(Copied, Arrays[K]) && mayPartFromCopy(K, Aliases))
      P.learn(F, K, One.Assignable ? Habit::Pinned : Habit::KeptApart);
    else if (!One.ByReference &&
             (needsToBeApart(Own) || any_of(Aliases, [&](size_t J) {
                return needsToBeApart(relianceOn(J, K));
              })))
      P.learn(F, K, Habit::KeptApart);
  }

private:
  /// Where a proof may need a port to stay as it was, the prover has the last
  /// word.
  bool needsToBeApart(Reliance R) {
    if (R != Reliance::Proofs)
      return R == Reliance::Loops;
    if (!IsProvable)
      IsProvable = P.Input.IsProvable(*Made.Target);
    return !*IsProvable;
  }

  /// How the body uses what it reads of a port once others have been written.
  /// Telling Values from Proofs is an estimate, on which safety does not rest.
  Reliance relianceOn(size_t K, ArrayRef<size_t> Writers) const {
    SmallVector<Timeline::Use, 4> Writes;
    for (const size_t J : Writers)
      for (const Timeline::Use &U : Times.uses(Arrays[J]))
        if (U.User && effectsOf(*U.User).Writes.contains(Arrays[J]))
          Writes.push_back(U);
    unsigned First = ~0U;
    for (const Timeline::Use &Write : Writes)
      First = std::min(First, Write.At);
    const Value *Param = Arrays[K];
    unsigned LastUse = 0;
    Dependents Late(*Made.Target, !isFloat(Param->Ty.Element));
    for (const Timeline::Use &U : Times.uses(Param)) {
      const auto Is = [&](OpKind Kind) {
        return U.User && U.User->Kind == Kind;
      };
      const unsigned Last = Times.reach(0, U);
      LastUse = std::max(LastUse, Last);
      // An Assign reads before it writes.
      if (Is(OpKind::Store) || Is(OpKind::SubArray) || Last < First ||
          (Last == First && Is(OpKind::Assign) && Last == U.At &&
           U.In == Made.Target->Body))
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

  /// Whether the copy of a port, or one of its aliases, may be written, which
  /// the other would miss.
  bool mayPartFromCopy(size_t K, ArrayRef<size_t> Aliases) const {
    bool Parts = false;
    walk(*Made.Target->Body, [&](const Op &O) {
      if (!O.Blocks.empty() || (O.Callee && O.Callee->Publishes))
        return;
      for (const Value *Root : effectsOf(O).Writes)
        Parts |=
            Root->Owner == Made.Target->Body
                ? any_of(Aliases, [&](size_t J) { return Arrays[J] == Root; })
                : Root->Ty.Element == Arrays[K]->Ty.Element &&
                      !Root->definedBy(OpKind::Imap) &&
                      !Root->definedBy(OpKind::Literal);
    });
    return Parts;
  }

  Program &P;
  const clang::FunctionDecl &F;
  const Signature &Made;
  Timeline Times;
  /// For each port, its array if it is passed as one.
  Values Arrays;
  std::optional<bool> IsProvable;
};

} // namespace

void reviewSharing(Program &P, const clang::FunctionDecl &F,
                   const Signature &Made, ValueRange Copied) {
  const auto IsOpen = [](const Port &One) { return One.OnTrial || One.Owns; };
  if (!P.Input.ForCxx || none_of(Made.Params, IsOpen))
    return;
  Reviewer Body(P, F, Made);
  // What is learnt of an Array changes where stores go, and so which reads
  // follow one.
  for (const bool Owners : {true, false})
    if (!P.MustRestart)
      for (const auto [K, One] : enumerate(Made.Params))
        if (Owners ? One.Owns : One.OnTrial)
          Body.review(K, Copied);
}

} // namespace arx::reflection
