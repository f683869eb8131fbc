// Defines a function of Core, by evaluating its body on its ports.

#include "Reflect/Functions/Ports.h"
#include "Reflect/Rules/Rewriter.h"
#include "Reflect/Syntax/Syntax.h"
#include "Reflect/Types/Conform.h"

using namespace clang;

namespace arx::reflection {

/// Reads the length of each Vec once, unless an assignment may change one.
static void fixLengths(Emitter &B, State &S, ArrayRef<Port> Ports,
                       ArrayRef<Object *> Leaves) {
  const auto HasLength = [](const Port &One) {
    return One.Is == Port::Kind::Cell && One.Ty.Rank == 1 &&
           One.Length == AnyRank;
  };
  if (any_of(Ports, [&](const Port &One) {
        return HasLength(One) && One.Passed.Writable;
      }))
    return;
  for (const auto [Leaf, At] : zip(Leaves, Ports))
    if (HasLength(At)) {
      Place Home = *Leaf->Home;
      Home.Length = B.select(Home.Root, B.index(0));
      Leaf->Home = S.save(Home);
    }
}

void define(Program &P, const FunctionDecl &F, Signature &Out) {
  Context Cx(P, Out);
  Emitter &B = Cx.B;
  Frame Outside{.Of = &F};
  Outside.Around.Function = P.M.save(displayName(F));
  Cx.Top = &Outside;
  declare(Cx, F);
  Outside.Of = nullptr;
  Function &Target = *Out.Target;
  if (Target.Kind == Function::Role::External || B.Failed) {
    Out.Failed = B.Failed;
    return;
  }
  if (!P.Input.Rules.empty())
    Cx.Rules = std::make_unique<Rewriter>(Cx);

  B.reopen(Target.Body);
  Arguments Given;
  for (const QualType T : argumentTypes(F))
    Given.push_back(
        &Cx.S.create(T->isFunctionReferenceType() ? T : T.getNonReferenceType())
             .Self);
  ValueRange Incoming = Target.Body->Params;
  for (const Port &At : Out.Params) {
    Object &Leaf = leafAt(Cx, *Given[At.argument()]->Of, At);
    Cx.ParameterLeaves.push_back(&Leaf);
    Leaf.Name = P.M.save(At.Name);
    receive(Cx, Leaf, At, Incoming);
    if (At.Passed.Source.Extents.empty())
      continue;
    const Values Extents = B.indices(At.Passed.Source.Extents);
    Value *Shape = B.shape(Leaf.Home ? Leaf.Home->Root : Leaf.Held.V);
    B.claimSameShape(
        {Mode::Require, Tag::Shape, "'" + At.Name + "' and its type"}, Shape,
        B.vecMake(Extents));
  }
  lend(Cx, Incoming);
  fixLengths(B, Cx.S, Out.Params, Cx.ParameterLeaves);
  for (const auto &[Name, V] : Out.Names)
    if (V->Ty.isScalar())
      B.claim({Mode::Require, Tag::Shape, "'" + Name.str() + "'"},
              B.le(B.index(0), V), "at least 0");
  if (Target.Kind == Function::Role::Rule)
    bindFunctionVariables(Cx, F, Given);

  Object *Result = F.getReturnType()->isVoidType()
                       ? nullptr
                       : &Cx.S.create(F.getReturnType());
  Values Results;
  enter(Cx, {F, Given, Result}, [&] {
    Cx.Outermost = Cx.Top;
    Cx.Top->Outlined = &Out;
    Cx.Top->Around.Names = Out.Names;
    conformParameters(Cx, Mode::Require,
                      [&](const Place *Leaf, const Typed &As,
                          const Refinement &R) { constrain(Cx, Leaf, As, R); });
    runBody(Cx);
    B.Where = Target.Where;
    conformResult(Cx, Mode::Proved, Purpose::Result);
    for (const Port &At : Out.Results)
      send(Cx, placeAt(Cx, &Result->Self, At.Path), At, Results);
    for (const auto [Leaf, At] : zip(Cx.ParameterLeaves, Out.Params))
      if (At.Replaced)
        send(Cx, &Leaf->Self, At, Results);
  });
  B.close(Results);
  if (!B.Failed) {
    markKeptResults(Cx);
    reviewArithmetic(P, Out);
    reviewSharing(P, F, Out, Cx.S.Retired.getArrayRef());
    B.Failed = P.MustRestart;
  }
  Out.Failed = B.Failed;
  Out.IsComplete = true;
}

} // namespace arx::reflection
