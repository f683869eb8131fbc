// Which ports of a function may be the same memory, and how each is therefore
// passed.
//
// Whatever the caller can reach by two arguments is an array in Core, whose
// `mayOverlap` then answers for it. The exception is a port that the function
// cannot be proved, or be right, without having to itself. That is kept apart:
// callers in Core are held to it, and the entry tests it.

#include "Analysis/Memory/Aliasing.h"
#include "Analysis/Memory/Timeline.h"
#include "Reflect/Functions/Reliance.h"
#include "Reflect/Program.h"

using namespace llvm;

namespace arx::reflection {

static bool isNumber(const Port &One) {
  return One.Is == Port::Kind::Number ||
         (One.Is == Port::Kind::Cell && One.Ty.Rank == 0);
}

static bool isVec(const Port &One) {
  return One.Is != Port::Kind::Array && !isNumber(One);
}

/// Whether it is a number that a reference leads straight to, and so may be an
/// element or component of anything.
static bool isLoose(const Port &One) {
  return isNumber(One) &&
         (One.Path.empty() || One.Path.back() == Port::Through);
}

bool mayAlias(const Signature &Of, const Port &A, const Port &B) {
  // An Array that was passed by value may have been moved from under a view.
  const auto IsReachable = [](const Port &One) {
    return One.Owns || One.Borrows || (One.ByReference && !One.InClosure);
  };
  if (&A == &B || !IsReachable(A) || !IsReachable(B) ||
      !(Of.Target->AnyTypesAlias || mayShareMemory(A.Ty.Element, B.Ty.Element)))
    return false;
  if (A.Borrows || B.Borrows || isLoose(A) || isLoose(B))
    return true;
  if (A.argument() == B.argument() && !is_contained(A.Path, Port::Through) &&
      !is_contained(B.Path, Port::Through))
    return false;
  if (A.Owns || B.Owns)
    return A.Owns && B.Owns && A.ByReference && B.ByReference && A.Ty == B.Ty;
  return isNumber(A) == isNumber(B) && isVec(A) == isVec(B);
}

/// Whether a reference to `One` is commonly to the very memory of `Other`, so
/// that it stays in memory whatever the proofs may need.
static bool isLikelyAlias(const Port &One, const Port &Other) {
  return isNumber(One) && One.argument() != Other.argument() &&
         One.Ty.Element == Other.Ty.Element &&
         (Other.Is == Port::Kind::Array
              ? One.Path.empty() && (Other.ByReference || Other.Borrows)
              : isNumber(Other));
}

static void makeCell(const Module &M, Port &One) {
  Slot &Source = One.Passed.Source;
  if (isVec(One))
    Source.Extents = {One.Length == AnyRank ? int64_t{M.MaxRank} + 1
                                            : One.Length};
  Source.Layout = Slot::Form::InPlace;
  One.Ty = Type::array(One.Ty.Element, static_cast<int>(Source.Extents.size()));
  One.Is = Port::Kind::Cell;
}

void planSharing(const Program &P, const clang::FunctionDecl &F,
                 Signature &Out) {
  for (auto [K, One] : enumerate(Out.Params)) {
    One.ReadEarly = P.knows(F, K, Habit::ReadEarly);
    One.Located = P.knows(F, K, Habit::Located);
    One.Passed.KeptApart = P.knows(F, K, Habit::KeptApart);
    One.Pinned = P.knows(F, K, Habit::Pinned) && !One.Passed.KeptApart;
    (One.Is == Port::Kind::Array ? One.Replaced : One.Passed.Writable) =
        P.knows(F, K, Habit::Assigned);
  }
  const bool MayShare = P.Input.ForCxx &&
                        Out.Target->Kind != Function::Role::External &&
                        Out.Target->Kind != Function::Role::Rule;
  for (Port &One : Out.Params) {
    bool IsShared = false;
    bool MayChange = false;
    bool IsLikely = false;
    for (const Port &Other : Out.Params) {
      const bool Aliases = mayAlias(Out, One, Other);
      IsShared |= Aliases;
      MayChange |= Aliases && Other.Passed.Writable;
      IsLikely |= Aliases && Other.Passed.Writable && isLikelyAlias(One, Other);
    }
    if (One.Is == Port::Kind::Array) {
      if (One.Owns && IsShared && MayShare && !One.Passed.KeptApart)
        One.Passed.Unshared = false;
    } else if (One.Passed.Writable || IsLikely) {
      makeCell(P.M, One);
    } else if (MayChange && MayShare && !One.ReadEarly &&
               !One.Passed.KeptApart) {
      makeCell(P.M, One);
      One.OnTrial = true;
    }
  }
}

namespace {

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
  Reliance relianceOn(size_t K, ArrayRef<size_t> Writers) const {
    SmallVector<Timeline::Use, 4> Writes;
    for (const size_t J : Writers)
      for (const Timeline::Use &U : Times.uses(Arrays[J]))
        if (U.User && effectsOf(*U.User).Writes.contains(Arrays[J]))
          Writes.push_back(U);
    return relianceFrom(*Made.Target, Times, Arrays[K], Writes);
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
