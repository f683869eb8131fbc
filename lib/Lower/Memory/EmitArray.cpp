// Emits the operations on whole arrays: shapes, views, creation and
// assignment.

#include "Analysis/Memory/Aliasing.h"
#include "Lower/Nests/Nests.h"
#include "Support/Transformation.h"

namespace arx::loops {

static Transformation InTarget("build-in-target");
static Transformation InWhole("build-element-in-place");
static Transformation Unfilled("skip-fill");
static Transformation Tables("constant-table");

Array emitSubArray(Frame &F, const Instance &I, const Op &O) {
  const Array &A = I.array(O.array());
  const ValueRange Prefix = O.index();
  const int Rank = O.result()->Ty.Rank;
  if (A.isAnyRank())
    return subArray(F, A, I.vec(Prefix.front()), Rank);
  if (Rank != AnyRank)
    return subArray(F, A, valuesOf(F, I, Prefix));
  Array Whole = {A.Data, A.Element, {}, {}, shapeOf(F, A)};
  Whole.StrideData = A.isDense() ? nullptr : makeVec(F, A.Strides).Data;
  Whole.Region = A.Region;
  return Whole;
}

Array emitLiteral(Frame &F, const Instance &I, const Op &O) {
  Array A = {nullptr, O.result()->Ty.Element, {F.B.index(O.elements().size())}};
  Array Table = A;
  const Storage &Place = F.Plan.Places[O];
  if (Place.HasTable) {
    ++Tables;
    const auto Bits = map_range(O.elements(), std::mem_fn(&Value::Bits));
    Table.Data = F.B.table(A.Element, to_vector_of<int64_t>(Bits));
    Table.Region = F.S.NextRegion++;
  }
  if (Place.Kind == Storage::Home::Table)
    return Table;
  allocate(F, A, O.result());
  if (Table.Data)
    copyElements(F, A, Table);
  else
    for (auto [K, Element] : enumerate(valuesOf(F, I, O.elements())))
      F.B.store(A.at(F.B, K), Element, nullptr, A.Region);
  return A;
}

Array emitImap(Frame &F, const Instance &I, const Op &O) {
  Array A = {nullptr, O.result()->Ty.Element};
  const ValueRange Axes = allAxes(O);
  if (!O.result()->Ty.isAnyRank())
    A.Extents = valuesOf(F, I, Axes);
  else if (O.body().result()->Ty.isScalar())
    A.Shape = I.vec(Axes.front());
  else
    A.Shape = concatenate(F, I.vec(Axes.front()), I.vec(Axes.back()));

  const Storage &Place = F.Plan.Places[O];
  if (Place.Target || Place.Kind == Storage::Home::Element) {
    ++(Place.Target ? InTarget : InWhole);
    const Array &Given = Place.Target ? I.array(Place.Target) : *I.Destination;
    A.Data = Given.Data;
    A.Strides = Given.Strides;
    A.Region = Given.Region;
    A.MayStream = Place.MayStream;
    confine(F, A);
  } else {
    allocate(F, A, O.result());
  }
  if (Place.IsUnfilled)
    ++Unfilled;
  else if (!Place.Producers.empty())
    emitStrips(F, I, O, A);
  else
    emitNest(F, I, O, A);
  A.MayStream = false;
  return A;
}

void emitAssign(Frame &F, Instance &I, const Op &O) {
  const Array &To = I.array(O.array());
  Array From = I.array(O.source());
  if (F.Plan.Places.isDone(O))
    return;
  if ((!To.isDense() || !From.isDense()) &&
      mayOverlap(F.Plan.function(), rootOf(O.array()), rootOf(O.source())))
    From = copyOf(F, From);
  copyElements(F, To, From);
}

} // namespace arx::loops
