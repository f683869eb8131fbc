// Gives values their terms, and makes facts and unknowns.

#include "Prove/Encode/Context.h"

namespace arx::proof {

/// Beyond these, a term is given a name.
constexpr unsigned MaxDepth = 40;
constexpr size_t MaxSymbols = 48;
/// In a rule they are this many times as large.
constexpr unsigned RuleScale = 10;
/// The most operations that are looked through to make a guess.
constexpr unsigned MaxIdealised = 32;

static Term idealise(const Model &M, Term T, unsigned First, unsigned &Left) {
  Substitution Undo;
  forEachPart(T, [&](Term Part) {
    if (Part->newestSymbol() < First || Part.has(Binds) || Left == 0)
      return false;
    // A small modulus is more likely meant than not.
    const bool Wraps = Part.is(Kind::Wrap) && Part->Number >= WideInt{1} << 32;
    const Term Meant = Wraps ? Part.operand() : M.Meanings.lookup(Part.node());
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

Term Model::termOf(Pool &P, const Value *V) const {
  if (!V->isConstant())
    return TermOf.at(V);
  if (isFloat(V->Ty.Element))
    return P.real(V->Ty.Element, V->Bits);
  return V->Ty == Type::boolean() ? P.truth(V->Bits != 0)
                                  : P.integer(typeRange(V).Low);
}

Terms Context::terms(ValueRange Vs) const {
  return mapped(Vs, [&](const Value *V) { return term(V); });
}

Term Context::axes(ValueRange Axes) const {
  return isVecAxes(Axes) ? term(Axes[0]) : tuple(P, terms(Axes));
}

Term Context::settled(Term Condition) const {
  if (!Condition->Vague)
    for (const bool Holds : {true, false})
      if (isEvident(Holds ? Condition : !Condition))
        return P.truth(Holds);
  return Condition;
}

void Context::know(Fact New) {
  New.Time = ++Clock;
  Current->add(New);
}

Scope *Context::enter() {
  return std::exchange(Current, &M.Scopes.emplace_back(Current));
}

Premise *Context::newPremise(Op *MustFit) {
  return &M.AllPremises.emplace_back(Premise{P.variable(Sort::Bool), MustFit});
}

Crossing *Context::crossing(Op &Loop, Protection To) {
  return &M.Crossings.emplace_back(Crossing{&Loop, To});
}

Symbol symbolFor(Scalar S, bool Vague) {
  return {.Is = sortOf(S),
          .Element = isFloat(S) ? S : Scalar::I64,
          .Range = isInteger(S) ? Interval(limitsOf(S)) : Interval(),
          .Vague = Vague};
}

Term Context::unknown(Symbol S) { return P.apply(P.declare(S), Binders); }

Term Context::unknown(Scalar S, bool Vague) {
  return unknown(symbolFor(S, Vague));
}

Argument Context::unknown(Type Ty, bool Vague) {
  if (Ty.isScalar())
    return {unknown(Ty.Element, Vague)};
  if (Ty.isVec())
    return {unknown(Symbol{
        .Is = Sort::Vec, .Range = limitsOf(Scalar::I64), .Vague = Vague})};
  const Symbol Extents{.Is = Ty.isAnyRank() ? Sort::Vec : Sort::Int,
                       .Range = {0, MaxElements},
                       .Vague = Vague};
  Terms Each;
  for (int Axis = 0; Axis < Ty.Rank; ++Axis)
    Each.push_back(unknown(Extents));
  const Term Shape = Ty.isAnyRank() ? unknown(Extents) : tuple(P, Each);
  return {unknownMemory(Ty.Element, Vague), Shape};
}

Term Context::unknownMemory(Scalar Element, bool Vague) {
  return unknown(Symbol{.Is = Sort::Memory,
                        .Element = Element,
                        .Range = symbolFor(Element, Vague).Range,
                        .Vague = Vague});
}

Term Context::bounded(Term T) {
  // A comparison of numbers that have no name yet must stay recognisable.
  const unsigned Scale =
      (IsRule ? RuleScale : 1) * (T->Is == Sort::Bool ? 2 : 1);
  if (T->Depth <= Scale * MaxDepth && T->Symbols.size() <= Scale * MaxSymbols)
    return T;
  if (T->Is == Sort::Memory)
    return unknownMemory(T->Element);
  if (T.is(Kind::Tuple))
    return tuple(P, mapped(T->Arguments, [&](Term X) { return bounded(X); }));
  const Term Name = unknown(Symbol{
      .Is = T->Is, .Element = T->Element, .Range = T->Range, .Vague = true});
  know({.Holds = equal(Name, T), .Defines = Name->Head->Id});
  return Name;
}

} // namespace arx::proof
