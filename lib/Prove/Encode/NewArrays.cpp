// Encodes Imap and Literal, whose contents are tables.

#include "Prove/Encode/Constructs.h"

namespace arx::proof {

/// A longer Literal is only known by the range of its elements.
constexpr size_t MaxListed = 32;

/// Whether the term of what `Body` yields takes one of these operations to be
/// exact, with no fact by which a proof could be seen to use that.
static bool yieldsIdealValue(const Block &Body, ArrayRef<Obligation> Fits) {
  if (Fits.empty())
    return false;
  SmallSetVector<Value *, 8> Needed(from_range, Body.Results);
  walk(Body, [&](Op &O) {
    if (O.is(Trait::Writes))
      Needed.insert(O.Kind == OpKind::Store ? O.element() : O.source());
  });
  for (size_t I = 0; I < Needed.size(); ++I) {
    const Op *O = Needed[I]->Def;
    if (!O || !isDefinedIn(Needed[I], Body))
      continue;
    // Indices and extents do not become part of an element.
    if (O->Kind == OpKind::Select || O->Kind == OpKind::SubArray)
      Needed.insert(O->array());
    else if (!O->is(Trait::Spans))
      Needed.insert_range(O->Operands);
    for (const Block *Inner : O->Blocks)
      Needed.insert_range(Inner->Results);
  }
  return any_of(Fits, [&](const Obligation &Fit) {
    return !Fit.OnlyFor && Needed.contains(Fit.Of->result());
  });
}

void encodeImap(Context &C, Op &O) {
  const Scalar Element = O.result()->Ty.Element;
  const Term Outer = C.axes(O.axes());
  const Term Inner = C.axes(O.innerAxes());
  const Range Each = openShape(C, O.body().Params, Outer);
  const size_t EarlierFits = C.M.Fits.size();
  encodeBlock(C, O.body());
  const Argument Cell = argument(C, O.body().result());
  // What is known of a float would seldom repay the work.
  const bool Matters = C.matters(O.result()) && (C.IsRule || !isFloat(Element));
  closeRange(C, Each, O.body(), Matters && C.needsFacts(O.result()));
  const Term Shape = proof::concat(Outer, Inner);
  if (!Matters)
    return defineWhole(C, O.result(),
                       Argument{C.unknownMemory(Element), Shape});
  if (yieldsIdealValue(O.body(), ArrayRef(C.M.Fits).drop_front(EarlierFits)))
    C.crossing(O, Protection::LaterCode)->IsReliedOn = true;

  const Term Index = C.P.variable(Sort::Vec);
  const bool IsNested = Cell.Shape.exists();
  Substitution At;
  for (const auto &[Axis, Own] : enumerate(Each.Indices))
    if (Own->Is == Sort::Int)
      At.map(Own, get(Index, Axis));
    else
      At.map(Own,
             IsNested ? slice(Index, C.P.integer(0), length(Outer)) : Index);
  const Term Value = IsNested ? read(At(Cell.Value),
                                     slice(Index, length(Outer), length(Inner)))
                              : At(Cell.Value);
  defineWhole(C, O.result(), Argument{table(Index, Value, Element), Shape});
}

static Term listed(TermRange Elements, Term Position, size_t First) {
  if (Elements.size() == 1)
    return Elements[0];
  const size_t Half = Elements.size() / 2;
  return choice(Position >= First + Half,
                listed(Elements.drop_front(Half), Position, First + Half),
                listed(Elements.take_front(Half), Position, First));
}

void encodeLiteral(Context &C, Op &O) {
  const Scalar Element = O.result()->Ty.Element;
  const Terms Elements = C.terms(O.elements());
  Term Memory;
  if (Elements.empty() || !C.matters(O.result())) {
    Memory = C.unknownMemory(Element);
  } else if (Elements.size() <= MaxListed) {
    const Term Index = C.P.variable(Sort::Vec);
    Memory = table(Index, listed(Elements, get(Index, 0), 0), Element);
  } else {
    Memory = C.unknown(Symbol{.Is = Sort::Memory,
                              .Element = Element,
                              .Range = tuple(C.P, Elements)->Range,
                              .Vague = true});
  }
  defineWhole(C, O.result(),
              Argument{Memory, tuple(C.P, C.P.integer(Elements.size()))});
}

} // namespace arx::proof
