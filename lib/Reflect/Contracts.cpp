// Turns written types, and what the user claims in a body, into assertions.

#include "Reflect/Evaluator.h"
#include "Reflect/LambdaNames.h"
#include "Reflect/Rewriter.h"
#include "clang/AST/ASTLambda.h"

using namespace clang;

namespace arx::reflection {

/// Null for a number that has no value yet.
Value *Evaluator::actualAt(const Place *Leaf, const WrittenLeaf &Written) {
  if (isUnset(*Leaf) && Leaf->Of->Kind == Form::Number)
    return nullptr;
  return Written.Is == WrittenLeaf::Kind::Array ? shapeOf(regionOf(Leaf))
                                                : load(Leaf);
}

void Evaluator::claimElements(const Place *Leaf, const Typed &As,
                              const Refinement &R, Mode How, Purpose Why) {
  if (!R || As.Written->Is != WrittenLeaf::Kind::Array)
    return;
  onEachChoice(regionOf(Leaf), [&](const Place &Region) {
    const Refinement Known = B.Refined.lookup(rootOf(Region.Root));
    if (Known.Says != R.Says || Known.Bound != R.Bound)
      B.claimElementsRefined({How, Tag::Bounds, As.Subject, Why},
                             arrayAt(Region), R);
    // What is known of a parameter ends with a store through another. So to
    // rely on it is an assumption, like that of a single read.
    else if (How == Mode::Prove && portOf(Region.Root) &&
             llvm::any_of(Defining->Target->Params, [&](const Parameter &One) {
               return One.Writable &&
                      &One !=
                          &Defining->Target->Params[rootOf(Region.Root)->Index];
             }))
      B.claimElementsRefined(
          {Mode::Assume, Tag::Bounds, As.Subject, Purpose::Element},
          arrayAt(Region), R);
  });
}

/// From here on, holds each store to this array to `R` and assumes it of each
/// read. That is sound only if no path that skips this point can reach it.
void Evaluator::refineElements(const Place *Leaf, const Refinement &R) {
  if (!R)
    return;
  const Place *Region =
      Leaf->Of && Leaf->Of->Home ? Leaf->Of->Home : regionOf(Leaf);
  if (Region->Is == Place::Kind::Region &&
      definingBlock(rootOf(Region->Root)) == B.current())
    B.Refined.try_emplace(rootOf(Region->Root), R);
}

void Evaluator::conform(ArrayRef<Subject> All, SizeNames &Names, Mode How,
                        OnLeaf Visit, Purpose Why) {
  SmallVector<Typed, 4> Leaves;
  SmallVector<const Place *, 4> Places;
  for (const Subject &One : All)
    for (const WrittenLeaf &Written : P.Types.of(One.Written)) {
      const Place *At = One.At;
      for (const unsigned Step : Written.Path)
        At = part(At, Step);
      Places.push_back(firstLeaf(At));
      // The member goes inside the quotes of a name.
      std::string Name = One.Name;
      Name.insert(std::min(Name.find('\'', 1), Name.size()), Written.Member);
      Value *Actual = actualAt(Places.back(), Written);
      if (!Actual && One.IsPassed)
        Actual = S.valueOf(*Places.back()->Of, {});
      Leaves.push_back({&Written, Actual, Name});
    }
  if (Leaves.empty() || B.Failed)
    return;

  SizeMatcher Matcher(B, Names, How, Why);
  Matcher.NamesValues = How == Mode::Require || How == Mode::Assume ||
                        (Top == Outermost && Why != Purpose::Result && Visit);
  Matcher.match(Leaves);
  for (const auto [At, As] : llvm::zip(Places, Leaves)) {
    const bool IsInMemory = As.Written->Is == WrittenLeaf::Kind::Array ||
                            (How == Mode::Require && At->Of && At->Of->Home);
    const Refinement R = IsInMemory && !B.Failed
                             ? Matcher.refinement(*As.Written)
                             : Refinement{};
    claimElements(At, As, R, How, Why);
    if (Visit && !B.Failed)
      Visit(At, As, R);
  }
}

SizeNames Evaluator::namesAround(const FunctionDecl &Lambda) const {
  const FunctionDecl *Around = functionAround(Lambda);
  for (const Frame *F = Top; Around && F && F->Of; F = F->Parent)
    if (F->Of->getCanonicalDecl() == Around ||
        (F == Outermost && functionAround(*F->Of) == Around))
      return F->Around.Names;
  return {};
}

void Evaluator::conformParameters(Mode How, OnLeaf Visit) {
  const FunctionDecl &F = *Top->Of;
  const bool IsLambda = isLambdaCallOperator(&F);
  SmallVector<Subject, 4> All;
  const auto Add = [&](QualType T, const Place *At, const Twine &Name) {
    if (!P.Types.of(T).empty())
      All.push_back(
          {T, At,
           ("'" + Name + "'" +
            (Top == Outermost || IsLambda ? ""
                                          : " of '" + displayName(F) + "'"))
               .str(),
           Top->Outlined != nullptr});
  };
  if (Top->This && constrainsObject(F))
    Add(llvm::cast<CXXMethodDecl>(F).getFunctionObjectParameterType(),
        Top->This, "this");
  for (const ParmVarDecl *Param : F.parameters())
    Add(Param->getType(), Top->Locals.lookup(Param), identifierOf(*Param));
  if (Top->Outlined)
    for (const Clause &Capture : Top->Outlined->Captured)
      Add(Capture.Written, placeAt(Top->Given[Capture.Argument], Capture.Path),
          Capture.Name);
  else if (IsLambda && !All.empty() && Top->Around.Names.empty())
    Top->Around.Names = namesNeeded(P.Types, F, namesAround(F));
  if (IsLambda && !All.empty())
    locate(F.getLocation());
  conform(All, Top->Around.Names, How, Visit);
  for (const WrittenLeaf &Written : P.Types.of(F.getDeclaredReturnType()))
    SizeMatcher(B, Top->Around.Names, How).claimRanks(Written);
}

void Evaluator::conformResult(Mode How, Purpose Why) {
  const QualType T = Top->Of->getDeclaredReturnType();
  if (!Top->Result || P.Types.of(T).empty() || B.Failed)
    return;
  // Callers assume the type of all that they are given.
  if (Top == Outermost && P.isOutlined(*Top->Of))
    forEachLeaf(*Top->Result, [&](Object &Leaf) {
      if (Leaf.Kind == Form::Number && !Leaf.Held.isSet())
        S.set(Leaf, S.valueOf(Leaf, {}));
    });
  // A name that only the result has is whatever each return makes it.
  SizeNames Names = Top->Around.Names;
  const Place *At = &Top->Result->Self;
  const Subject Result{T, T->isReferenceType() ? follow(At) : At,
                       How == Mode::Check
                           ? "the result of '" + displayName(*Top->Of) + "'"
                           : "the result"};
  const auto Keep = [&](const Place *Leaf, const Typed &, const Refinement &R) {
    refineElements(Leaf, R);
  };
  conform(Result, Names, How,
          How == Mode::Assume || How == Mode::Check ? OnLeaf(Keep) : nullptr,
          Why);
}

/// Holds later assignments to a variable to its written type.
void Evaluator::constrain(const Place *Leaf, const Typed &As,
                          const Refinement &R) {
  if (Leaf->Is != Place::Kind::Whole)
    return;
  Leaf->Of->Declared = &Constraints.emplace_back(Constraint{
      As.Written, Top->Around.Names, As.Subject, As.Actual != nullptr});
  if (R &&
      (Leaf->Of->Kind == Form::Owned || Leaf->Of->Serial < Outermost->First))
    refineElements(Leaf, R);
}

void Evaluator::checkDeclared(Object &Leaf, Mode How) {
  if (!Leaf.Declared || (How == Mode::Assume && !Leaf.Declared->HeldAtFirst))
    return;
  SizeNames Names = Leaf.Declared->Names;
  const WrittenLeaf &Written = *Leaf.Declared->Written;
  const Typed As{&Written, actualAt(&Leaf.Self, Written),
                 Leaf.Declared->Subject};
  if (B.Failed)
    return;
  SizeMatcher Matcher(B, Names, How);
  Matcher.match(As);
  if (Written.Is != WrittenLeaf::Kind::Array)
    return;
  const Refinement R = Matcher.refinement(Written);
  claimElements(&Leaf.Self, As, R, How, Purpose::Other);
  if (Leaf.Kind == Form::Owned)
    refineElements(&Leaf.Self, R);
}

const FunctionDecl *contractIn(const Stmt *S) {
  const auto *E = dyn_cast_or_null<Expr>(S);
  const auto *Call = E ? dyn_cast<CallExpr>(E->IgnoreImplicit()) : nullptr;
  const FunctionDecl *Callee = Call ? Call->getDirectCallee() : nullptr;
  return Callee && isInOurNamespace(*Callee, "contracts") ? Callee : nullptr;
}

/// Claims each side of a conjunction in turn, so that a message shows only the
/// one that fails.
void Evaluator::claimEach(const Expr &Condition,
                          llvm::function_ref<void(Value *)> Claim) {
  const auto *Both =
      dyn_cast<BinaryOperator>(Condition.IgnoreParenNoopCasts(AST));
  if (Both && Both->getOpcode() == BO_LAnd) {
    claimEach(*Both->getLHS(), Claim);
    claimEach(*Both->getRHS(), Claim);
  } else if (Value *Holds = number(Condition); !B.Failed) {
    Claim(Holds);
  }
}

void Evaluator::absurd() {
  B.claim(Mode::Prove, B.boolean(false), Tag::Contract,
          "'absurd' may be reached", "'absurd' is unreachable",
          Purpose::Absurd);
  Absurd = B.current();
}

void Evaluator::contract(const CallExpr &E, StringRef Name) {
  locate(E);
  const Site *Where = B.Where;
  const auto Claim = [&](Mode How, const Twine &What, Purpose Why) {
    claimEach(*E.getArg(0), [&](Value *Holds) {
      B.Where = Where;
      B.claim(How, Holds, Tag::Contract, What + " may not hold",
              What + " holds", Why);
    });
  };

  if (Name == "prove") {
    Claim(Mode::Prove, "the condition of 'prove'", Purpose::UserProof);
  } else if (Name == "check") {
    Claim(Mode::Check, "the condition of 'check'", Purpose::Other);
  } else if (Name == "invariant") {
    Claim(Mode::Prove, "the invariant",
          Top->Loops > 0 ? Purpose::Invariant : Purpose::UserProof);
  } else if (Name == "absurd") {
    absurd();
  } else if (Name == "rule") {
    if (Rules && Top == Outermost &&
        Defining->Target->Kind == Function::Role::Rule)
      Rules->define(E);
    else
      refuse("'rule' outside a function marked [[arx::rewrite]]");
  } else if (Name == "decreases") {
    Values Measure;
    for (const Expr *Argument : E.arguments())
      Measure.push_back(B.cast(Scalar::I64, load(place(*Argument))));
    B.Where = Where;
    if (!B.Failed && (Top == Outermost || Top->Loops > 0))
      B.create({.Kind = OpKind::Measure}, Measure, {});
  } else if (Name == "expects" && Top == Outermost) {
    if (llvm::none_of(prologueOf(*Top->Of), [&](const Stmt *One) {
          const auto *Written = dyn_cast<Expr>(One);
          return Written && Written->IgnoreImplicit() == &E;
        }))
      return B.error(Tag::Contract,
                     "'expects' must be at the top of the body, after nothing "
                     "but declarations; use 'check' here");
    if (WroteParameter)
      return B.error(Tag::Contract, "'expects' must come before any store");
    const Mode Outer = std::exchange(B.ShapeMode, Mode::Require);
    withoutEffects("a precondition", [&] {
      Claim(Mode::Require, "the precondition", Purpose::Other);
    });
    B.ShapeMode = Outer;
  } else if (Name == "expects") {
    // The fault is the caller's, so it is reported at the call.
    const bool IsLambda = isLambdaCallOperator(Top->Of);
    if (!IsLambda && Top->Around.Caller && !Top->IsLibrary)
      Where = Top->Around.Caller;
    Claim(Mode::Prove,
          IsLambda ? "the precondition"
                   : "the precondition of '" + displayName(*Top->Of) + "'",
          Purpose::Other);
  }
}

} // namespace arx::reflection
