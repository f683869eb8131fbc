// Terms for index vectors and for the contents of arrays.
//
// A component outside a vector's length is arbitrary, so nothing may be
// concluded from one.

#include "Prove/Terms/Substitute.h"

using namespace llvm;

namespace arx::proof {

static Term vector(Kind Form, TermRange Arguments, Interval Range) {
  return Arguments[0].pool().intern(
      {.Form = Form,
       .Is = Sort::Vec,
       .Arguments = SmallVector<Term, 3>(Arguments),
       .Range = Range});
}

Term tuple(Pool &P, TermRange Components) {
  Interval Range = Components.empty() ? Interval{0, 0} : Components[0]->Range;
  for (const Term Component : Components)
    Range = Range.hull(Component->Range);
  return P.intern({.Form = Kind::Tuple,
                   .Is = Sort::Vec,
                   .Arguments = SmallVector<Term, 3>(Components),
                   .Range = Range});
}

/// A Tuple, if the length is a constant.
static Term writtenOut(Term Length, function_ref<Term(Term)> Component) {
  Pool &P = Length.pool();
  if (!Length.is(Kind::Constant) || Length->Number < 0 ||
      Length->Number > P.MaxRank)
    return {};
  Terms Components;
  for (WideInt K = 0; K < Length->Number; ++K)
    Components.push_back(Component(P.integer(K)));
  return tuple(P, Components);
}

Term build(Term Length, Term Variable, Term Component) {
  if (const Term Known = writtenOut(
          Length, [&](Term K) { return substitute(Component, Variable, K); });
      Known.exists())
    return Known;
  if (Component.is(Kind::Get) && Component[1] == Variable &&
      !mentions(Component[0], Variable) && length(Component[0]) == Length)
    return Component[0];
  const auto [Bound, Closed] =
      bind(Variable, Component, std::max(Component->Level, Length->Level));
  return vector(Kind::Build, {Bound, Closed, Length}, Component->Range);
}

Term concat(Term V, Term W) {
  if (length(V).asInt() == 0)
    return W;
  if (length(W).asInt() == 0)
    return V;
  if (V.is(Kind::Tuple) && W.is(Kind::Tuple)) {
    Terms Components{TermRange(V->Arguments)};
    Components.append(W->Arguments);
    return tuple(V.pool(), Components);
  }
  return vector(Kind::Concat, {V, W}, V->Range.hull(W->Range));
}

Term slice(Term V, Term First, Term Length) {
  if (First.asInt() == 0 && Length == length(V))
    return V;
  if (const Term Known =
          writtenOut(Length, [&](Term K) { return get(V, First + K); });
      Known.exists())
    return Known;
  if (V.is(Kind::Concat)) {
    if ((First + Length <= length(V[0])).isTrue())
      return slice(V[0], First, Length);
    if ((length(V[0]) <= First).isTrue())
      return slice(V[1], First - length(V[0]), Length);
  }
  if (V.is(Kind::Slice))
    return slice(V[0], V[1] + First, Length);
  return vector(Kind::Slice, {V, First, Length}, V->Range);
}

Term length(Term V) {
  Pool &P = V.pool();
  switch (V->Form) {
  case Kind::Tuple:
    return P.integer(V->Arguments.size());
  case Kind::Build:
  case Kind::Slice:
    return V[2];
  case Kind::Concat:
    return length(V[0]) + length(V[1]);
  case Kind::Unravel:
    return length(V[1]);
  case Kind::Choice:
    return choice(V[0], length(V[1]), length(V[2]));
  default:
    return P.intern(
        {.Form = Kind::Length, .Arguments = {V}, .Range = {0, P.MaxRank}});
  }
}

Term get(Term V, Term Position) {
  switch (V->Form) {
  case Kind::Tuple: {
    if (V->Arguments.empty())
      return V.pool().integer(0);
    Term Found = V->Arguments.back();
    for (size_t I = V->Arguments.size() - 1; I-- > 0;)
      Found = choice(equal(Position, I), V[I], Found);
    return Found;
  }
  case Kind::Build:
    return open(V, Position);
  case Kind::Slice:
    return get(V[0], V[1] + Position);
  case Kind::Concat:
    return choice(Position < length(V[0]), get(V[0], Position),
                  get(V[1], Position - length(V[0])));
  case Kind::Choice:
    return choice(V[0], get(V[1], Position), get(V[2], Position));
  default:
    return V.pool().intern(
        {.Form = Kind::Get, .Arguments = {V, Position}, .Range = V->Range});
  }
}

Term product(Term V, WideInt AtLeast) {
  Pool &P = V.pool();
  switch (V->Form) {
  case Kind::Tuple: {
    Term All = P.integer(1);
    for (const Term Component : V->Arguments)
      All = All * maximum(Component, P.integer(AtLeast));
    return All;
  }
  case Kind::Concat:
    return product(V[0], AtLeast) * product(V[1], AtLeast);
  case Kind::Choice:
    return choice(V[0], product(V[1], AtLeast), product(V[2], AtLeast));
  default:
    return P.intern({.Form = Kind::Product,
                     .Number = AtLeast,
                     .Arguments = {V},
                     .Range = {AtLeast, Unbounded}});
  }
}

Term ravel(Term Index, Term Shape) {
  Pool &P = Index.pool();
  if (!Shape.is(Kind::Tuple))
    return P.intern({.Form = Kind::Ravel,
                     .Arguments = {Index, Shape},
                     .Range = {0, Unbounded}});
  Term Position = P.integer(0);
  for (size_t Axis = 0; Axis < Shape->Arguments.size(); ++Axis)
    Position = Position * Shape[Axis] + get(Index, Axis);
  return Position;
}

Term unravel(Term Position, Term Shape) {
  if (!Shape.is(Kind::Tuple))
    return vector(Kind::Unravel, {Position, Shape}, {0, MaxElements});
  Terms Index(Shape->Arguments.size());
  for (size_t Axis = Index.size(); Axis-- > 0;) {
    Index[Axis] = Axis == 0 ? Position : remainder(Position, Shape[Axis]);
    Position = quotient(Position, Shape[Axis]);
  }
  return tuple(Shape.pool(), Index);
}

Term inShape(Term Index, Term Shape) {
  const Term Count = Index.is(Kind::Tuple) ? length(Index) : length(Shape);
  return equal(length(Index), length(Shape)) &&
         forEachBelow(Count, [&](Term K) {
           return below(get(Index, K), get(Shape, K));
         });
}

Term indexInto(Term Shape, Term Index) {
  return Shape.is(Kind::Tuple)
             ? slice(Index, Index.pool().integer(0), length(Shape))
             : Index;
}

Term table(Term Variable, Term Element, Scalar S) {
  const auto [Bound, Closed] = bind(Variable, Element, Element->Level);
  return Element.pool().intern({.Form = Kind::Table,
                                .Is = Sort::Memory,
                                .Element = S,
                                .Arguments = {Bound, Closed},
                                .Range = Element->Range});
}

Term write(Term Memory, Term Index, Term Element) {
  return Memory.pool().intern({.Form = Kind::Write,
                               .Is = Sort::Memory,
                               .Element = Memory->Element,
                               .Arguments = {Memory, Index, Element},
                               .Range = Memory->Range.hull(Element->Range)});
}

Term total(Term Variable, Term Summand, Term Count) {
  const Term Index = Count.pool().variable(Sort::Vec);
  return total(
      table(Index, substitute(Summand, Variable, get(Index, 0)), Scalar::I64),
      Count);
}

Term total(Term Summands, Term Count) {
  if (Count->Range.High <= 0)
    return Count.pool().integer(0);
  return Count.pool().intern({.Form = Kind::Total,
                              .Arguments = {Summands, Count},
                              .Range = {0, Unbounded}});
}

static Term lookUp(Term Memory, Term Index) {
  switch (Memory->Form) {
  case Kind::Table:
    return open(Memory, Index);
  case Kind::Write:
    return choice(equal(Memory[1], Index), Memory[2], read(Memory[0], Index));
  case Kind::Choice:
    return choice(Memory[0], read(Memory[1], Index), read(Memory[2], Index));
  default:
    return Memory.pool().intern({.Form = Kind::Read,
                                 .Is = sortOf(Memory->Element),
                                 .Element = Memory->Element,
                                 .Arguments = {Memory, Index},
                                 .Range = Memory->Range});
  }
}

Term read(Term Memory, Term Index) {
  auto &Known = Memory.pool().Reads;
  const std::pair Key(Memory.node(), Index.node());
  if (const Term Element = Known.lookup(Key); Element.exists())
    return Element;
  const Term Element = lookUp(Memory, Index);
  Known[Key] = Element;
  return Element;
}

} // namespace arx::proof
