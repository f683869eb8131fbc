// Encodes blocks, branches, calls and assertions.

#include "Analysis/Memory/Effects.h"
#include "Analysis/Rounding.h"
#include "Prove/Encode/Encoder.h"

using namespace llvm;

namespace arx::proof {

/// Beyond these, a term is given a name. In a rule they are ten times as large.
constexpr unsigned MaxDepth = 40;
constexpr size_t MaxSymbols = 48;
/// The most operations that are looked through to make a guess.
constexpr unsigned MaxIdealised = 32;

static Term idealise(const Model &M, Term T, unsigned First, unsigned &Left) {
  Substitution Undo;
  forEachPart(T, [&](Term Part) {
    if (Part->newestSymbol() < First || Part->isBinder() || Left == 0)
      return false;
    // A small modulus is more likely meant than not.
    const bool Wraps = Part.is(Kind::Wrap) && Part->Number >= WideInt{1} << 32;
    const Term Meant = Wraps ? Part[0] : M.Meanings.lookup(Part.node());
    if (!Meant.exists())
      return true;
    --Left;
    Undo.map(Part, idealise(M, Meant, First, Left));
    return false;
  });
  return Undo(T);
}

Term Model::idealised(Term T, unsigned First) const {
  unsigned Left = MaxIdealised;
  return idealise(*this, T, First, Left);
}

Encoder::Encoder(Engine &E, Function &F, Model &Into)
    : E(E), P(E.Terms), F(F), M(Into), Weighed(weigh(F)),
      IsRule(F.Kind == Function::Role::Rule) {}

static Symbol symbolFor(Scalar S, bool Vague) {
  return {.Is = sortOf(S),
          .Element = isFloat(S) ? S : Scalar::I64,
          .Range = isInteger(S) ? Interval::of(S) : Interval{},
          .Vague = Vague};
}

/// Whether two calls with equal arguments are sure to give equal results.
static bool isRepeatable(const Op &Call, const Function &Caller) {
  const Function &Callee = *Call.Callee;
  return none_of(Callee.Params,
                 [](const Parameter &X) { return X.Writable; }) &&
         all_of(Callee.ResultTypes, [](Type Ty) { return Ty.isScalar(); }) &&
         (Caller.Kind == Function::Role::Rule || isReproducible(Call, Caller));
}

void Encoder::run() {
  M.Of = &F;
  enter();
  // These come first, so that no loop takes them for its own.
  walk(*F.Body, [&](Op &O) {
    if (O.Kind == OpKind::Call && PureResults.try_emplace(O.Callee).second &&
        isRepeatable(O, F))
      for (const Type Ty : O.Callee->ResultTypes)
        PureResults[O.Callee].push_back(P.declare(symbolFor(Ty.Element, true)));
  });
  for (Value *Param : F.Body->Params) {
    M.Parameters.push_back(unknown(Param->Ty, false));
    define(Param, M.Parameters.back());
  }
  M.FirstLocal = P.nextSymbol();
  block(*F.Body);
}

void Encoder::block(const Block &B) {
  for (Op *O : B.Ops)
    operation(*O);
}

void Encoder::operation(Op &O) {
  if (O.Kind <= OpKind::ShapeFits)
    return define(O.result(), scalar(O));
  if (O.Kind <= OpKind::Shape)
    return define(O.result(), vector(O));
  switch (O.Kind) {
  case OpKind::Reduce:
    return reduce(O);
  case OpKind::If:
    return branch(O);
  case OpKind::For:
  case OpKind::Loop:
    return loop(O);
  case OpKind::Call:
    return call(O);
  case OpKind::Assert:
    return assertion(O);
  case OpKind::Rewrite:
    return rewrite(O);
  case OpKind::Measure:
    (OpenLoops.empty() ? M.Measure : OpenLoops.back()->Measure) = &O;
    return;
  default:
    return array(O);
  }
}

Term Encoder::term(const Value *V) const {
  if (!V->isConstant())
    return M.TermOf.at(V);
  if (isFloat(V->Ty.Element))
    return P.real(V->Ty.Element, V->Bits);
  return V->Ty == Type::boolean() ? P.truth(V->Bits != 0)
                                  : P.integer(typeRange(V).Low);
}

Terms Encoder::terms(ValueRange Vs) const {
  Terms All;
  for (const Value *V : Vs)
    All.push_back(term(V));
  return All;
}

Argument Encoder::argument(Value *V) {
  if (!V->Ty.isArray())
    return {term(V)};
  const View Whole = Views.at(V);
  noteAccess(Whole, tuple(P, {}), false);
  return {contents(Whole), Whole.Shape};
}

void Encoder::define(Value *V, Term T) {
  const Term Kept = bounded(T);
  M.TermOf[V] = Kept;
}

void Encoder::define(Value *V, const Argument &A) {
  if (!V->Ty.isArray())
    return define(V, A.Value);
  const Term Shape = bounded(A.Shape);
  Views[V] = {V, tuple(P, {}), Shape};
  Contents[V] = bounded(A.Value);
  knowShapeFits(Shape);
}

Term Encoder::settled(Term Condition) const {
  if (!Condition->Vague)
    for (const bool Holds : {true, false})
      if (isEvident(Holds ? Condition : !Condition))
        return P.truth(Holds);
  return Condition;
}

void Encoder::know(Fact New) {
  New.Time = ++Clock;
  Current->add(New);
}

Scope *Encoder::enter() {
  return std::exchange(Current, &M.Scopes.emplace_back(Current));
}

Premise *Encoder::newPremise(Op *MustFit) {
  return &M.AllPremises.emplace_back(Premise{P.variable(Sort::Bool), MustFit});
}

Crossing *Encoder::crossing(Op &Loop, Protection To) {
  return &M.Crossings.emplace_back(Crossing{&Loop, To});
}

Term Encoder::unknown(Symbol S) { return P.apply(P.declare(S), Binders); }

Term Encoder::unknown(Scalar S, bool Vague) {
  return unknown(symbolFor(S, Vague));
}

Argument Encoder::unknown(Type Ty, bool Vague) {
  if (Ty.isScalar())
    return {unknown(Ty.Element, Vague)};
  if (Ty.isVec())
    return {unknown(Symbol{
        .Is = Sort::Vec, .Range = Interval::of(Scalar::I64), .Vague = Vague})};
  const Symbol Extents{.Is = Ty.isAnyRank() ? Sort::Vec : Sort::Int,
                       .Range = {0, MaxElements},
                       .Vague = Vague};
  Terms Each;
  for (int Axis = 0; Axis < Ty.Rank; ++Axis)
    Each.push_back(unknown(Extents));
  const Term Shape = Ty.isAnyRank() ? unknown(Extents) : tuple(P, Each);
  return {unknownMemory(Ty.Element, Vague), Shape};
}

Term Encoder::bounded(Term T) {
  // A comparison of numbers that have no name yet must stay recognisable.
  const unsigned Scale = (IsRule ? 10 : 1) * (T->Is == Sort::Bool ? 2 : 1);
  if (T->Depth <= Scale * MaxDepth && T->Symbols.size() <= Scale * MaxSymbols)
    return T;
  if (T->Is == Sort::Memory)
    return unknownMemory(T->Element);
  if (T.is(Kind::Tuple)) {
    Terms Components;
    for (const Term Component : T->Arguments)
      Components.push_back(bounded(Component));
    return tuple(P, Components);
  }
  const Term Name = unknown(Symbol{
      .Is = T->Is, .Element = T->Element, .Range = T->Range, .Vague = true});
  know({.Holds = equal(Name, T), .Defines = Name->Head->Id});
  return Name;
}

/// A loop up to `size - 1` has such a guard. It would stop the program where
/// that wraps, and so hide the bad access that the user should hear of.
static bool limitsUnsignedCount(const Op &Guard) {
  const Op *Test = Guard.Operands[0]->definedBy(OpKind::Le);
  return Test && Test->Operands[0]->Ty == Type::scalar(Scalar::U64) &&
         isInt(Test->Operands[1], std::numeric_limits<int64_t>::max());
}

void Encoder::assertion(Op &O) {
  if (O.How == Mode::Proved)
    return;
  const Term Condition = term(O.Operands[0]);
  const Purpose Why = O.What->Why;
  if (Why == Purpose::Invariant)
    noteHint(Condition);
  // The condition of a rule is never run, so nothing in it can be tested.
  if (OpenMatch && Wrapping && O.How != Mode::Assume)
    O.How = Mode::Prove;
  if (O.How == Mode::Prove || O.How == Mode::Guard) {
    const bool IsStated = Why == Purpose::UserProof || Why == Purpose::Absurd ||
                          Why == Purpose::Invariant;
    if (!isEvident(Condition)) {
      (OpenMatch && O.How == Mode::Prove ? OpenMatch->Conditions : M.Assertions)
          .push_back({&O, here(), Condition});
    } else {
      O.How = Mode::Proved;
      // It is as easy to find again as to look up.
      if (!IsStated)
        return;
    }
    if (O.Operands[0]->definedBy(OpKind::ShapeFits))
      return know({Condition, Origin::Capacity});
    if (O.How == Mode::Guard && limitsUnsignedCount(O))
      return;
    if (O.How == Mode::Guard)
      return know({Condition, Origin::Given});
    return know({Condition, IsStated ? Origin::Tested : Origin::Derived});
  }
  const bool IsTested = O.How == Mode::Require || O.How == Mode::Check;
  know({Condition, IsTested ? Origin::Tested : Origin::Given});
  if (O.How == Mode::Require && O.Parent == F.Body) {
    M.LastRequire = &O;
    M.AfterPrologue = here();
  }
}

void Encoder::branch(Op &O) {
  const Term Condition = term(O.Operands[0]);
  const Values Changed = changedBy(O);
  const bool DefinesSomething =
      any_of(concat<Value *const>(O.Results, Changed),
             [&](const Value *V) { return matters(V); });

  struct Side {
    Term Taken;
    const Scope *Inside = nullptr;
    SmallVector<Argument, 4> Results = {};
    Terms Memory = {};
  };
  std::array Sides{Side{Condition}, Side{!Condition}};
  for (auto [S, Body] : zip(Sides, O.Blocks)) {
    Scope *Outer = enter();
    for (const Value *Root : Changed)
      S.Memory.push_back(Contents.at(Root));
    know({S.Taken, Origin::Path});
    block(*Body);
    for (Value *V : Body->Results)
      S.Results.push_back(argument(V));
    for (auto [Root, Memory] : zip(Changed, S.Memory))
      std::swap(Contents[Root], Memory);
    S.Inside = std::exchange(Current, Outer);
  }

  for (auto [S, Body] : zip(Sides, O.Blocks)) {
    const unsigned Before = Clock;
    const bool Tests = any_of(S.Inside->facts(), [](const Fact &Inner) {
      return Inner.From == Origin::Tested;
    });
    for (const Fact &Inner : S.Inside->facts())
      if (Inner.From != Origin::Path && Inner.isUsable(Trust::All) &&
          (Tests || DefinesSomething || Inner.From == Origin::Derived))
        know(Inner.under(S.Taken));
    if (Clock != Before)
      M.Remembered.push_back(Body);
  }
  const auto &[Then, Else] = Sides;
  const Term Chosen = DefinesSomething ? settled(Condition) : Condition;
  for (auto [Root, A, B] : zip(Changed, Then.Memory, Else.Memory))
    Contents[Root] = bounded(choice(Chosen, A, B));
  for (auto [V, A, B] : zip(O.Results, Then.Results, Else.Results))
    define(V, Argument{choice(Chosen, A.Value, B.Value),
                       V->Ty.isArray() ? choice(Chosen, A.Shape, B.Shape)
                                       : Term()});
}

void Encoder::call(Op &O) {
  CallModel Site{&O, here(), {}, OpenMatch ? OpenMatch->Rewrite : nullptr};
  Terms Flat;
  for (Value *V : O.Operands) {
    const Argument &A = Site.Arguments.emplace_back(argument(V));
    if (V->Ty.isArray())
      Flat.push_back(A.Shape);
    Flat.push_back(A.Value);
  }
  M.Calls.push_back(std::move(Site));
  for (auto [V, Param] : zip(O.Operands, O.Callee->Params))
    if (Param.Writable && V->Ty.isArray()) {
      noteAccess(Views.at(V), tuple(P, {}), true);
      overwrite(rootOf(V), unknownMemory(V->Ty.Element));
    }
  const ArrayRef<const Symbol *> Pure = PureResults.at(O.Callee);
  for (Value *V : O.Results)
    define(V, Pure.empty() ? unknown(V->Ty)
                           : Argument{P.apply(Pure[V->Index], Flat)});
}

void Encoder::rewrite(Op &O) {
  Match Found{&O, {}};
  Match *const OuterMatch = std::exchange(OpenMatch, &Found);
  Scope *Outer = enter();
  // The condition never runs, so it can hold no check.
  const bool Wrapped = std::exchange(Wrapping, true);
  block(*O.Blocks[0]);
  Wrapping = Wrapped;
  const Term Condition = term(O.Blocks[0]->Results[0]);
  Found.Conditions.push_back({&O, here(), Condition});
  know({Condition, Origin::Path});
  block(*O.Blocks[1]);
  for (Value *V : O.Blocks[1]->Results)
    argument(V);
  Current = Outer;
  OpenMatch = OuterMatch;
  M.Matches.push_back(std::move(Found));
  for (Value *V : O.Results)
    define(V, argument(O.Operands[V->Index]));
}

void encode(Engine &E, Function &F, Model &Into) { Encoder(E, F, Into).run(); }

} // namespace arx::proof
