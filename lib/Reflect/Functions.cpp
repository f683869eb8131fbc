// Both sides of a call that stays a call: the definition of a Core function,
// and what its callers prove and learn.

#include "Reflect/Evaluator.h"
#include "Reflect/Rewriter.h"

using namespace clang;

namespace arx::reflection {

/// The leaf of a port, making the objects that references lead to.
Object *Evaluator::leafAt(Object &Argument, const Port &At) {
  Object *O = &Argument;
  for (const unsigned Step : At.Path) {
    if (Step == Port::Through && !O->Held.P)
      O->Held = &S.create(O->Ty->getPointeeType()).Self;
    O = Step == Port::Through ? O->Held.P->Of : O->Parts[Step];
  }
  return O;
}

const Place *Evaluator::placeAt(const Place *Argument, const Port &At) {
  for (const unsigned Step : At.Path)
    Argument = Step == Port::Through ? follow(Argument) : part(Argument, Step);
  return Argument;
}

/// Fills a leaf from the front of `All`.
void Evaluator::receive(Object &Leaf, const Port &At, ValueRange &All) {
  const ValueRange Own = All.take_front(At.width());
  All = All.drop_front(At.width());
  if (At.Is == Port::Kind::Vec && At.Length != AnyRank)
    S.set(Leaf, B.vecMake(Own));
  else if (At.Is == Port::Kind::Cell)
    Leaf.Home = S.region(Own[0], B.vecMake({}), 0);
  else if (Leaf.Kind == Form::Pointer)
    S.set(Leaf, S.region(Own[0], B.vecMake({}), At.Ty.Rank));
  else
    S.set(Leaf, Own[0]);
}

/// Appends the values of a leaf that is not a Cell.
void Evaluator::send(const Place *P, const Port &At, Values &All) {
  if (At.Is == Port::Kind::Array) {
    const Place *Region = regionOf(P);
    if (Region->Is == Place::Kind::Choice && At.Passed.Writable)
      refuse("a call that writes to one of several arrays",
             "make the call in each arm of the condition");
    Value *Array =
        onChoice(Region, [&](const Place &One) { return arrayAt(One); });
    if (!B.Failed)
      All.push_back(B.subArray(Array, {}, At.Ty.Rank));
  } else if (P->Is == Place::Kind::Whole && !P->Of->Held.isSet() &&
             !P->Of->Home) {
    llvm::append_range(All, At.Is == Port::Kind::Vec && At.Length != AnyRank
                                ? Values(At.Length, B.index(0))
                                : Values{B.placeholder(At.Ty)});
  } else if (Value *V = load(P);
             At.Is == Port::Kind::Vec && At.Length != AnyRank) {
    for (int K = 0; K < At.Length && !B.Failed; ++K)
      All.push_back(B.vecGet(V, B.index(K)));
  } else {
    All.push_back(V);
  }
}

/// An assignment to what the caller passed by reference changes the signature.
void Evaluator::checkAssignedParameter(Object &Leaf) {
  if (Leaf.Serial >= Outermost->First)
    return;
  const size_t Position =
      llvm::find(ParameterLeaves, &Leaf) - ParameterLeaves.begin();
  if (Position == ParameterLeaves.size() ||
      !Defining->Params[Position].ByReference)
    return;
  const Port &At = Defining->Params[Position];
  if (Leaf.Kind == Form::Pointer || Leaf.Kind == Form::Vec)
    return refuse("an assignment to '" + At.Name +
                      "', which the caller would see",
                  "return the new value");
  if (P.learnAssigned(*Outermost->Of, Position))
    B.Failed = true;
  // The caller may have passed this same Array for another reference.
  for (const auto [Other, OtherPort] :
       llvm::zip(ParameterLeaves, Defining->Params))
    if (Other != &Leaf && Other->Kind == Form::Owned &&
        Leaf.Kind == Form::Owned && !OtherPort.Passed.Unshared &&
        OtherPort.Ty == At.Ty && !B.Failed &&
        OtherPort.argument() != At.argument() && !Other->Ty->isArrayType())
      refuse("an assignment to '" + At.Name +
                 "', which may be the same object "
                 "as '" +
                 OtherPort.Name + "'",
             "take one of them as a View or a Ref");
}

/// The statements of `F` up to its last `expects`.
Evaluator::Statements Evaluator::prologueOf(const FunctionDecl &F) {
  const auto *Body = dyn_cast_or_null<CompoundStmt>(P.bodyOf(F));
  if (!Body)
    return {};
  Statements All(Body->body_begin(), Body->body_end());
  All = All.take_while([](const Stmt *One) {
    return isa<DeclStmt, NullStmt>(One) || contractIn(One);
  });
  while (!All.empty() && (!contractIn(All.back()) ||
                          identifierOf(*contractIn(All.back())) != "expects"))
    All = All.drop_back();
  return All;
}

void Evaluator::define(const FunctionDecl &F, Signature &Out) {
  Frame Outside{.Of = &F};
  Outside.Around.Function = P.M.save(displayName(F));
  Top = &Outside;
  Defining = &Out;
  declare(P, F, B, [&](SourceLocation Where) { locate(Where); }, Out);
  Outside.Of = nullptr;
  Function &Target = *Out.Target;
  if (Target.Kind == Function::Role::External || B.Failed) {
    Out.Failed = B.Failed;
    return;
  }
  if (!P.Input.Rules.empty())
    Rules = std::make_unique<Rewriter>(*this);

  B.reopen(Target.Body);
  Arguments Given;
  for (const QualType T : argumentTypes(F))
    Given.push_back(
        &S.create(T->isFunctionReferenceType() ? T : T.getNonReferenceType())
             .Self);
  ValueRange Incoming = Target.Body->Params;
  for (const Port &At : Out.Params) {
    ParameterLeaves.push_back(leafAt(*Given[At.argument()]->Of, At));
    ParameterLeaves.back()->Name = P.M.save(At.Name);
    receive(*ParameterLeaves.back(), At, Incoming);
    if (!At.Passed.Source.Extents.empty()) {
      Value *Array = ParameterLeaves.back()->Held.V;
      Values Extents;
      for (const int64_t Extent : At.Passed.Source.Extents)
        Extents.push_back(B.index(Extent));
      B.claimSameShape(
          {Mode::Require, Tag::Shape, "'" + At.Name + "' and its type"},
          B.shape(Array), B.vecMake(Extents));
    }
  }
  if (Target.Kind == Function::Role::Rule)
    Rules->bindFunctionVariables(F, Given);

  Object *Result =
      F.getReturnType()->isVoidType() ? nullptr : &S.create(F.getReturnType());
  Values Results;
  enter({F, Given, Result}, [&] {
    Outermost = Top;
    conformParameters(Mode::Require,
                      [&](const Place *Leaf, const Typed &As,
                          const Refinement &R) { constrain(Leaf, As, R); });
    runBody();
    B.Where = Target.Where;
    conformResult(Mode::Proved, Purpose::Result);
    for (const Port &At : Out.Results)
      send(placeAt(&Result->Self, At), At, Results);
    for (const auto [Leaf, At] : llvm::zip(ParameterLeaves, Out.Params))
      if (At.Replaced)
        send(&Leaf->Self, At, Results);
  });
  B.close(Results);
  Out.Failed = B.Failed;
}

/// A callee that writes to an array of Fin must be held to the same bound.
void Evaluator::checkRefinedArguments(const Call &C, ValueRange Written,
                                      const Bounds &Kept) {
  for (Value *Array : Written) {
    const Refinement Own = B.Refined.lookup(rootOf(Array));
    if (!Own)
      continue;
    const auto *Found = llvm::find_if(
        Kept, [&](auto &Entry) { return Entry.first == rootOf(Array); });
    const auto Times = [&](const auto &All) {
      return llvm::count_if(
          All, [&](Value *V) { return rootOf(V) == rootOf(Array); });
    };
    if (Found == Kept.end() || Found->second.Says != Own.Says ||
        Times(Written) > 1)
      return refuse("a call in which '" + displayName(C.Callee) +
                        "' may store any integer in an array of '" +
                        Own.Spelling + "'",
                    "give its parameter that element type");
    if (Own.Bound)
      B.claim({Mode::Prove, Tag::Bounds,
               "the bound that '" + displayName(C.Callee) + "' keeps"},
              B.eq(Found->second.Bound, Own.Bound),
              "that of '" + Own.Spelling + "'");
  }
}

void Evaluator::callOutlined(const Call &C) {
  const FunctionDecl &F = C.Callee;
  const bool IsExternal = hasMark(F, ExternalMark);
  if (!IsExternal && !P.bodyOf(F))
    return refuse("a call to '" + displayName(F) +
                      "', whose body is not visible",
                  "define it in this file or a header, or mark it "
                  "[[arx::external]] if it is pure and total");
  if (isa<CXXConstructorDecl>(F))
    return refuse("a constructor that is recursive or opaque",
                  "use a function");
  const Signature &Callee = P.signatureOf(F);
  if (Callee.Failed || P.MustRestart) {
    B.Failed = true;
    return;
  }

  Values Operands;
  Values Written;
  SmallVector<std::pair<const Place *, Value *>, 2> Cells;
  SmallVector<std::pair<const Place *, bool>, 4> Shared;
  for (const Port &At : Callee.Params) {
    const Place *Leaf = placeAt(C.Given[At.argument()], At);
    if (Leaf->Is == Place::Kind::Whole && Leaf->Of->Home)
      Leaf = Leaf->Of->Home;
    const bool IsAssigned =
        At.Replaced || (At.Is == Port::Kind::Cell && At.Passed.Writable);
    if (!At.Passed.Unshared &&
        (argumentTypes(F)[At.argument()]->isReferenceType() ||
         llvm::is_contained(At.Path, Port::Through))) {
      for (const auto &[Other, OtherIsAssigned] : Shared)
        if ((IsAssigned || OtherIsAssigned) &&
            Leaf->Is != Place::Kind::Region && *Other == *Leaf &&
            At.Path.empty())
          refuse("a call that passes one variable by reference twice");
      Shared.emplace_back(Leaf, IsAssigned);
    }
    if (At.Is != Port::Kind::Cell) {
      send(Leaf, At, Operands);
    } else if (Leaf->Is == Place::Kind::Region) {
      Operands.push_back(arrayAt(*Leaf));
    } else {
      // A variable that two closures share must be one cell.
      const auto *Same = llvm::find_if(
          Cells, [&](auto &Cell) { return *Cell.first == *Leaf; });
      if (Same == Cells.end()) {
        Values Initial;
        send(Leaf, {.Ty = Type::scalar(At.Ty.Element)}, Initial);
        Operands.push_back(B.imap({}, [&](ValueRange) { return Initial[0]; }));
        if (At.Passed.Writable)
          Cells.emplace_back(Leaf, Operands.back());
      } else {
        Operands.push_back(Same->second);
      }
    }
    if (B.Failed)
      return;
    if (At.Passed.Writable)
      Written.push_back(Operands.back());
  }

  const Site *Where = B.Where;
  enter(C, [&] {
    Bounds Kept;
    conformParameters(Mode::Prove, [&](const Place *Leaf, const Typed &As,
                                       const Refinement &R) {
      if (R && As.Written->Is == WrittenLeaf::Kind::Array)
        if (const Place *Region = regionOf(Leaf); Region->Root)
          Kept.emplace_back(rootOf(Region->Root), R);
    });
    withoutEffects("a precondition", [&] { executeAll(prologueOf(F)); });
    B.Where = Where;
    checkRefinedArguments(C, Written, Kept);
    if (!llvm::all_of(Written, [&](Value *Array) { return mayWrite(Array); }) ||
        B.Failed)
      return;

    const Values Results = B.call(Callee.Target, Operands);
    ValueRange Left = Results;
    for (const Port &At : Callee.Results)
      receive(*leafAt(*C.Result, At), At, Left);
    for (const Port &At : Callee.Params)
      if (At.Replaced)
        store(placeAt(C.Given[At.argument()], At), Left.consume_front());
    for (const auto &[Variable, Cell] : Cells)
      store(Variable, B.select(Cell, {}));
    conformResult(IsExternal ? Mode::Check : Mode::Assume);
  });
}

} // namespace arx::reflection
