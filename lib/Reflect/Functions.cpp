// Defines a function of Core, and moves values between its ports and objects.

#include "Reflect/Evaluator.h"
#include "Reflect/Rewriter.h"
#include "Reflect/Sharing.h"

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

const Place *Evaluator::placeAt(const Place *Argument,
                                ArrayRef<unsigned> Path) {
  for (const unsigned Step : Path)
    Argument = Step == Port::Through ? follow(Argument) : part(Argument, Step);
  return Argument;
}

/// Fills a leaf from the front of `All`.
void Evaluator::receive(Object &Leaf, const Port &At, ValueRange &All) {
  const ValueRange Own = All.take_front(At.width());
  All = All.drop_front(At.width());
  if (At.isSpread())
    S.set(Leaf, B.vecMake(Own));
  else if (At.Is == Port::Kind::Cell)
    Leaf.Home = S.whole(Own[0]);
  else if (Leaf.Kind == Form::Pointer)
    S.set(Leaf, S.whole(Own[0]));
  else
    S.set(Leaf, Own[0]);
}

/// Appends the values of a leaf that is not a Cell.
void Evaluator::send(const Place *P, const Port &At, Values &All) {
  if (At.Is == Port::Kind::Array) {
    Value *Array =
        onChoice(regionOf(P), [&](const Place &One) { return arrayAt(One); });
    if (!B.Failed)
      All.push_back(B.subArray(Array, {}, At.Ty.Rank));
    return;
  }
  Value *V = isUnset(*P) ? S.valueOf(*P->Of, {}) : load(P);
  if (!At.isSpread())
    return All.push_back(V);
  for (int K = 0; K < At.Length && !B.Failed; ++K)
    All.push_back(B.vecGet(V, B.index(K)));
}

void Evaluator::learn(size_t Position, Habit H) {
  B.Failed |= P.learn(*Outermost->Of, Position, H);
}

std::optional<size_t> Evaluator::portOf(Value *Array) const {
  const Value *Root = rootOf(Array);
  if (Root->Owner != Defining->Target->Body)
    return std::nullopt;
  size_t Position = 0;
  for (size_t Next = Defining->Params[0].width(); Next <= Root->Index;)
    Next += Defining->Params[++Position].width();
  return Position;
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
  if (!At.Assignable)
    return refuse("an assignment to '" + At.Name + "', which is const",
                  "take it by a reference that is not const");
  if (Leaf.Kind == Form::Pointer)
    return refuse("an assignment to '" + At.Name +
                      "', which the caller would see",
                  "return the new value");
  learn(Position, Habit::Assigned);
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

/// Reads the length of each Vec once, unless an assignment may change one.
static void fixLengths(Emitter &B, State &S, ArrayRef<Port> Ports,
                       ArrayRef<Object *> Leaves) {
  const auto HasLength = [](const Port &One) {
    return One.Is == Port::Kind::Cell && One.Ty.Rank == 1 &&
           One.Length == AnyRank;
  };
  if (llvm::any_of(Ports, [&](const Port &One) {
        return HasLength(One) && One.Passed.Writable;
      }))
    return;
  for (const auto [Leaf, At] : llvm::zip(Leaves, Ports))
    if (HasLength(At)) {
      Place Home = *Leaf->Home;
      Home.Length = B.select(Home.Root, B.index(0));
      Leaf->Home = S.save(Home);
    }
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
      const Object &Leaf = *ParameterLeaves.back();
      Value *Array = Leaf.Home ? Leaf.Home->Root : Leaf.Held.V;
      Values Extents;
      for (const int64_t Extent : At.Passed.Source.Extents)
        Extents.push_back(B.index(Extent));
      B.claimSameShape(
          {Mode::Require, Tag::Shape, "'" + At.Name + "' and its type"},
          B.shape(Array), B.vecMake(Extents));
    }
  }
  lend(Incoming);
  fixLengths(B, S, Out.Params, ParameterLeaves);
  for (const auto &[Name, V] : Out.Names)
    if (V->Ty.isScalar())
      B.claim({Mode::Require, Tag::Shape, "'" + Name.str() + "'"},
              B.le(B.index(0), V), "at least 0");
  if (Target.Kind == Function::Role::Rule)
    Rules->bindFunctionVariables(F, Given);

  Object *Result =
      F.getReturnType()->isVoidType() ? nullptr : &S.create(F.getReturnType());
  Values Results;
  enter({F, Given, Result}, [&] {
    Outermost = Top;
    Top->Outlined = &Out;
    Top->Around.Names = Out.Names;
    conformParameters(Mode::Require,
                      [&](const Place *Leaf, const Typed &As,
                          const Refinement &R) { constrain(Leaf, As, R); });
    runBody();
    B.Where = Target.Where;
    conformResult(Mode::Proved, Purpose::Result);
    for (const Port &At : Out.Results)
      send(placeAt(&Result->Self, At.Path), At, Results);
    for (const auto [Leaf, At] : llvm::zip(ParameterLeaves, Out.Params))
      if (At.Replaced)
        send(&Leaf->Self, At, Results);
  });
  B.close(Results);
  if (!B.Failed) {
    markKeptResults();
    reviewSharing(P, F, Out, S.Retired.getArrayRef());
    B.Failed = P.MustRestart;
  }
  Out.Failed = B.Failed;
  Out.IsComplete = true;
}

} // namespace arx::reflection
