// Holds parameters, results and variables to their written types.

#include "Reflect/Types/Conform.h"
#include "Reflect/Functions/Ports.h"

using namespace clang;

namespace arx::reflection {

/// Null for a number that has no value yet.
static Value *actualAt(Context &Cx, const Place *Leaf,
                       const WrittenLeaf &Written) {
  if (isUnset(*Leaf) && Leaf->Of->Kind == Form::Number)
    return nullptr;
  return Written.Is == WrittenLeaf::Kind::Array
             ? shapeOf(Cx, regionOf(Cx, Leaf))
             : load(Cx, Leaf);
}

static void claimElements(Context &Cx, const Place *Leaf, const Typed &As,
                          const Refinement &R, Mode How, Purpose Why) {
  if (!R || As.Written->Is != WrittenLeaf::Kind::Array)
    return;
  onEachChoice(Cx, regionOf(Cx, Leaf), [&](const Place &Region) {
    Value *Root = rootOf(Region.Root);
    const Refinement Known = Cx.B.Refined.lookup(Root);
    const ArrayRef<Parameter> Params = Cx.Defining->Target->Params;
    if (Known.Says != R.Says || Known.Bound != R.Bound)
      Cx.B.claimElementsRefined({How, Tag::Bounds, As.Subject, Why},
                                arrayAt(Cx, Region), R);
    // What is known of a parameter ends with a store through another. So to
    // rely on it is an assumption, like that of a single read.
    else if (How == Mode::Prove && portOf(Cx, Root) &&
             any_of(Params, [&](const Parameter &One) {
               return One.Writable && &One != &Params[Root->Index];
             }))
      Cx.B.claimElementsRefined(
          {Mode::Assume, Tag::Bounds, As.Subject, Purpose::Element},
          arrayAt(Cx, Region), R);
  });
}

/// From here on, holds each store to this array to `R` and assumes it of each
/// read. That is sound only if no path that skips this point can reach it.
static void refineElements(Context &Cx, const Place *Leaf,
                           const Refinement &R) {
  if (!R)
    return;
  const Place *Region =
      Leaf->Of && Leaf->Of->Home ? Leaf->Of->Home : regionOf(Cx, Leaf);
  if (Region->Is == Place::Kind::Region &&
      definingBlock(rootOf(Region->Root)) == Cx.B.current())
    Cx.B.Refined.try_emplace(rootOf(Region->Root), R);
}

void conform(Context &Cx, ArrayRef<Subject> All, SizeNames &Names, Mode How,
             OnLeaf Visit, Purpose Why) {
  SmallVector<Typed, 4> Leaves;
  SmallVector<const Place *, 4> Places;
  for (const Subject &One : All)
    for (const WrittenLeaf &Written : Cx.P.Types.of(One.Written)) {
      const Place *At = One.At;
      for (const unsigned Step : Written.Path)
        At = part(Cx, At, Step);
      Places.push_back(firstLeaf(Cx, At));
      // The member goes inside the quotes of a name.
      std::string Name = One.Name;
      Name.insert(std::min(Name.find('\'', 1), Name.size()), Written.Member);
      Value *Actual = actualAt(Cx, Places.back(), Written);
      if (!Actual && One.IsPassed)
        Actual = Cx.S.valueOf(*Places.back()->Of, {});
      Leaves.push_back({&Written, Actual, Name});
    }
  if (Leaves.empty() || Cx.B.Failed)
    return;

  SizeMatcher Matcher(Cx.B, Names, How, Why);
  Matcher.NamesValues =
      How == Mode::Require || How == Mode::Assume ||
      (Cx.Top == Cx.Outermost && Why != Purpose::Result && Visit);
  Matcher.match(Leaves);
  for (const auto [At, As] : zip(Places, Leaves)) {
    const bool IsInMemory = As.Written->Is == WrittenLeaf::Kind::Array ||
                            (How == Mode::Require && At->Of && At->Of->Home);
    const Refinement R = IsInMemory && !Cx.B.Failed
                             ? Matcher.refinement(*As.Written)
                             : Refinement{};
    claimElements(Cx, At, As, R, How, Why);
    if (Visit && !Cx.B.Failed)
      Visit(At, As, R);
  }
}

SizeNames namesAround(Context &Cx, const FunctionDecl &Lambda) {
  const FunctionDecl *Around = functionAround(Lambda);
  for (const Frame *F = Cx.Top; Around && F && F->Of; F = F->Parent)
    if (F->Of->getCanonicalDecl() == Around ||
        (F == Cx.Outermost && functionAround(*F->Of) == Around))
      return F->Around.Names;
  return {};
}

void conformParameters(Context &Cx, Mode How, OnLeaf Visit) {
  const FunctionDecl &F = *Cx.Top->Of;
  const bool IsLambda = isLambdaCallOperator(&F);
  SmallVector<Subject, 4> All;
  const auto Add = [&](QualType T, const Place *At, const Twine &Name) {
    if (!Cx.P.Types.of(T).empty())
      All.push_back({T, At,
                     ("'" + Name + "'" +
                      (Cx.Top == Cx.Outermost || IsLambda
                           ? ""
                           : " of '" + displayName(F) + "'"))
                         .str(),
                     Cx.Top->Outlined != nullptr});
  };
  if (Cx.Top->This && constrainsObject(F))
    Add(llvm::cast<CXXMethodDecl>(F).getFunctionObjectParameterType(),
        Cx.Top->This, "this");
  for (const ParmVarDecl *Param : F.parameters())
    Add(Param->getType(), Cx.Top->Locals.lookup(Param), identifierOf(*Param));
  if (Cx.Top->Outlined)
    for (const Clause &Capture : Cx.Top->Outlined->Captured)
      Add(Capture.Written,
          placeAt(Cx, Cx.Top->Given[Capture.Argument], Capture.Path),
          Capture.Name);
  else if (IsLambda && !All.empty() && Cx.Top->Around.Names.empty())
    Cx.Top->Around.Names = namesNeeded(Cx.P.Types, F, namesAround(Cx, F));
  if (IsLambda && !All.empty())
    locate(Cx, F.getLocation());
  conform(Cx, All, Cx.Top->Around.Names, How, Visit);
  for (const WrittenLeaf &Written : Cx.P.Types.of(F.getDeclaredReturnType()))
    for (const SizeTerm *Extent : Written.Extents)
      SizeMatcher(Cx.B, Cx.Top->Around.Names, How).claimRanks(*Extent);
}

void conformResult(Context &Cx, Mode How, Purpose Why) {
  const QualType T = Cx.Top->Of->getDeclaredReturnType();
  if (!Cx.Top->Result || Cx.P.Types.of(T).empty() || Cx.B.Failed)
    return;
  // Callers assume the type of all that they are given.
  if (Cx.Top == Cx.Outermost && Cx.P.isOutlined(*Cx.Top->Of))
    forEachLeaf(*Cx.Top->Result, [&](Object &Leaf) {
      if (Leaf.Kind == Form::Number && !Leaf.Held.isSet())
        Cx.S.set(Leaf, Cx.S.valueOf(Leaf, {}));
    });
  // A name that only the result has is whatever each return makes it.
  SizeNames Names = Cx.Top->Around.Names;
  const Place *At = &Cx.Top->Result->Self;
  const Subject Result{T, T->isReferenceType() ? follow(Cx, At) : At,
                       How == Mode::Check
                           ? "the result of '" + displayName(*Cx.Top->Of) + "'"
                           : "the result"};
  const auto Keep = [&](const Place *Leaf, const Typed &, const Refinement &R) {
    refineElements(Cx, Leaf, R);
  };
  conform(Cx, Result, Names, How,
          How == Mode::Assume || How == Mode::Check ? OnLeaf(Keep) : nullptr,
          Why);
}

void constrain(Context &Cx, const Place *Leaf, const Typed &As,
               const Refinement &R) {
  if (Leaf->Is != Place::Kind::Whole)
    return;
  Leaf->Of->Declared = &Cx.Constraints.emplace_back(Constraint{
      As.Written, Cx.Top->Around.Names, As.Subject, As.Actual != nullptr});
  if (R &&
      (Leaf->Of->Kind == Form::Owned || Leaf->Of->Serial < Cx.Outermost->First))
    refineElements(Cx, Leaf, R);
}

void checkDeclared(Context &Cx, Object &Leaf, Mode How) {
  if (!Leaf.Declared || (How == Mode::Assume && !Leaf.Declared->HeldAtFirst))
    return;
  SizeNames Names = Leaf.Declared->Names;
  const WrittenLeaf &Written = *Leaf.Declared->Written;
  const Typed As{&Written, actualAt(Cx, &Leaf.Self, Written),
                 Leaf.Declared->Subject};
  if (Cx.B.Failed)
    return;
  SizeMatcher Matcher(Cx.B, Names, How);
  Matcher.match(As);
  if (Written.Is != WrittenLeaf::Kind::Array)
    return;
  const Refinement R = Matcher.refinement(Written);
  claimElements(Cx, &Leaf.Self, As, R, How, Purpose::Other);
  if (Leaf.Kind == Form::Owned)
    refineElements(Cx, &Leaf.Self, R);
}

} // namespace arx::reflection
