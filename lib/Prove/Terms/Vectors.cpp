// Terms for index vectors and for the contents of arrays.
//
// A component outside a vector's length is arbitrary, so nothing may be
// concluded from one.

#include "Prove/Terms/Substitute.h"

namespace arx::proof {

Term tuple(Pool &P, TermRange Components) {
  Interval Range = Components.empty() ? Interval{0, 0} : Components[0]->Range;
  for (const Term Component : Components)
    Range = Range.hull(Component->Range);
  return P.intern({.Form = Kind::Tuple,
                   .Is = Sort::Vec,
                   .Arguments = Terms(Components),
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
  if (Component.is(Kind::Get) && Component.position() == Variable &&
      !mentions(Component.vec(), Variable) && length(Component.vec()) == Length)
    return Component.vec();
  const auto [Bound, Closed] =
      bind(Variable, Component, std::max(Component->Level, Length->Level));
  return written(Kind::Build, Sort::Vec, {Bound, Closed, Length},
                 Component->Range);
}

Term concat(Term V, Term W) {
  if (length(V).asInt() == 0)
    return W;
  if (length(W).asInt() == 0)
    return V;
  if (V.is(Kind::Tuple) && W.is(Kind::Tuple)) {
    Terms Components = V->Arguments;
    Components.append(W->Arguments);
    return tuple(V.pool(), Components);
  }
  return written(Kind::Concat, Sort::Vec, {V, W}, V->Range.hull(W->Range));
}

Term slice(Term V, Term First, Term Length) {
  if (First.asInt() == 0 && Length == length(V))
    return V;
  if (const Term Known =
          writtenOut(Length, [&](Term K) { return get(V, First + K); });
      Known.exists())
    return Known;
  if (V.is(Kind::Concat)) {
    if ((First + Length <= length(V.lhs())).isTrue())
      return slice(V.lhs(), First, Length);
    if ((length(V.lhs()) <= First).isTrue())
      return slice(V.rhs(), First - length(V.lhs()), Length);
  }
  if (V.is(Kind::Slice))
    return slice(V.vec(), V.start() + First, Length);
  return written(Kind::Slice, Sort::Vec, {V, First, Length}, V->Range);
}

Term length(Term V) {
  Pool &P = V.pool();
  switch (V->Form) {
  case Kind::Tuple:
    return P.integer(V->Arguments.size());
  case Kind::Build:
  case Kind::Slice:
    return V.count();
  case Kind::Concat:
    return length(V.lhs()) + length(V.rhs());
  case Kind::Unravel:
    return length(V.shape());
  case Kind::Choice:
    return choice(V.condition(), length(V.ifTrue()), length(V.ifFalse()));
  default:
    return written(Kind::Length, Sort::Int, V, {0, P.MaxRank});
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
    return get(V.vec(), V.start() + Position);
  case Kind::Concat:
    return choice(Position < length(V.lhs()), get(V.lhs(), Position),
                  get(V.rhs(), Position - length(V.lhs())));
  case Kind::Choice:
    return choice(V.condition(), get(V.ifTrue(), Position),
                  get(V.ifFalse(), Position));
  default:
    return written(Kind::Get, Sort::Int, {V, Position}, V->Range);
  }
}

Term product(Term V, WideInt AtLeast) {
  Pool &P = V.pool();
  switch (V->Form) {
  case Kind::Tuple:
    return multiplied(P, mapped(V->Arguments, [&](Term X) {
                        return maximum(X, P.integer(AtLeast));
                      }));
  case Kind::Concat:
    return product(V.lhs(), AtLeast) * product(V.rhs(), AtLeast);
  case Kind::Choice:
    return choice(V.condition(), product(V.ifTrue(), AtLeast),
                  product(V.ifFalse(), AtLeast));
  default:
    return written(Kind::Product, Sort::Int, V, {AtLeast, Unbounded}, AtLeast);
  }
}

Term ravel(Term Index, Term Shape) {
  Pool &P = Index.pool();
  if (!Shape.is(Kind::Tuple))
    return written(Kind::Ravel, Sort::Int, {Index, Shape}, {0, Unbounded});
  Term Position = P.integer(0);
  for (size_t Axis = 0; Axis < Shape->Arguments.size(); ++Axis)
    Position = Position * Shape[Axis] + get(Index, Axis);
  return Position;
}

Term unravel(Term Position, Term Shape) {
  if (!Shape.is(Kind::Tuple))
    return written(Kind::Unravel, Sort::Vec, {Position, Shape},
                   {0, MaxElements});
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
  return written(Kind::Total, Sort::Int, {Summands, Count}, {0, Unbounded});
}

static Term lookUp(Term Memory, Term Index) {
  switch (Memory->Form) {
  case Kind::Table:
    return open(Memory, Index);
  case Kind::Write:
    return choice(equal(Memory.index(), Index), Memory.element(),
                  read(Memory.memory(), Index));
  case Kind::Choice:
    return choice(Memory.condition(), read(Memory.ifTrue(), Index),
                  read(Memory.ifFalse(), Index));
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
  return Known[Key] = lookUp(Memory, Index);
}

} // namespace arx::proof
