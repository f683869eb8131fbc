// Which ports of a function may be the same memory, and how each is therefore
// passed.
//
// Whatever the caller can reach by two arguments is an array in Core, whose
// `mayOverlap` then answers for it. The exception is a port that the function
// cannot be proved, or be right, without having to itself. That is kept apart:
// callers in Core are held to it, and the entry tests it.

#include "Analysis/Memory/Aliasing.h"
#include "Reflect/Program.h"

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

} // namespace arx::reflection
