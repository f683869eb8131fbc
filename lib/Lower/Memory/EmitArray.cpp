// Emits the operations on whole arrays: shapes, views, creation and
// assignment.

#include "Analysis/Memory/Aliasing.h"
#include "Analysis/Memory/Effects.h"
#include "Core/Query.h"
#include "Lower/Nests/Nests.h"
#include "Support/Transformation.h"

using namespace llvm;

namespace arx::loops {

static Transformation InTarget("build-in-target");
static Transformation InWhole("build-element-in-place");
static Transformation Unfilled("skip-fill");
static Transformation Tables("constant-table");

static Vec shapeOf(Frame &F, const Array &A) {
  return A.isAnyRank() ? A.Shape : makeVec(F, A.Extents);
}

static Array view(Frame &F, const Instance &I, const Op &O) {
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

/// The read-only copy of a Literal, if it is constant and not short.
static Instr *tableOf(Frame &F, const Op &O) {
  constexpr int64_t MinElements = 64;
  if (std::cmp_less(O.elements().size(), F.U.Target.shrunk(MinElements, 2)) ||
      !all_of(O.elements(), [](const Value *V) { return V->isConstant(); }))
    return nullptr;
  ++Tables;
  SmallVector<int64_t, 0> Bits;
  for (const Value *V : O.elements())
    Bits.push_back(static_cast<int64_t>(V->Bits));
  return F.B.table(O.result()->Ty.Element, Bits);
}

static Array literal(Frame &F, const Instance &I, const Op &O) {
  Array A = {nullptr, O.result()->Ty.Element, {F.B.index(O.elements().size())}};
  Array Table = A;
  Table.Data = tableOf(F, O);
  Table.Region = Table.Data ? F.S.NextRegion++ : 0;
  if (Table.Data && !F.S.Source.Written.contains(O.result()))
    return Table;
  allocate(F, A, O.result());
  if (Table.Data)
    copyElements(F, A, Table);
  else
    for (auto [K, Element] : enumerate(valuesOf(F, I, O.elements())))
      F.B.store(F.B.offset(A.Data, K, byteWidth(A.Element)), Element, nullptr,
                A.Region);
  return A;
}

static Array imap(Frame &F, const Instance &I, const Op &O) {
  Array A = {nullptr, O.result()->Ty.Element};
  if (!O.result()->Ty.isAnyRank()) {
    A.Extents = valuesOf(F, I, O.Operands);
  } else {
    const ValueRange Parts = allAxes(O);
    A.Shape = O.body().Results.front()->Ty.isScalar()
                  ? I.vec(Parts.front())
                  : concatenate(F, I.vec(Parts.front()), I.vec(Parts.back()));
  }

  const Array *Given = nullptr;
  Value *Target = F.S.Places.Into.lookup(&O);
  if (Target) {
    ++InTarget;
    Given = &I.array(Target);
    F.remark(O, "written straight into " + nameOf(Target));
  } else if (I.Destination && I.Destination->first == &O) {
    ++InWhole;
    Given = &I.Destination->second;
  }
  if (Given) {
    A.Data = Given->Data;
    A.Strides = Given->Strides;
    A.Region = Given->Region;
    A.MayStream = Target ? A.Strides.empty() &&
                               !F.S.Source.Written.contains(O.result()) &&
                               !effectsOf(O).Reads.contains(rootOf(Target))
                         : Given->MayStream;
    confine(F, A);
  } else {
    allocate(F, A, O.result());
  }
  if (F.S.Places.Unfilled.contains(&O)) {
    ++Unfilled;
    F.remark(O, "not filled: a loop sets every element");
  } else if (F.S.Places.Producers.contains(&O)) {
    emitStrips(F, I, O, A);
  } else {
    emitNest(F, I, O, &A);
  }
  A.MayStream = false;
  return A;
}

void emitAssign(Frame &F, Instance &I, const Op &O) {
  const Array &To = I.array(O.array());
  Array From = I.array(O.source());
  if (F.S.Places.isDone(O))
    return;
  if (O.source()->definedBy(OpKind::Imap)) {
    F.remark(O, "assigned to " + nameOf(O.array()) +
                    " through a temporary: the new value is used elsewhere, "
                    "may fail a check, or reads what it would overwrite");
  }
  if ((!To.isDense() || !From.isDense()) &&
      mayOverlap(*F.S.Source.Copy, rootOf(O.array()), rootOf(O.source())))
    From = copyOf(F, From);
  copyElements(F, To, From);
}

void emitExtent(Frame &, Instance &I, const Op &O) {
  I.bind(O.result(), I.array(O.array()).Extents[O.Axis]);
}

void emitShape(Frame &F, Instance &I, const Op &O) {
  I.bind(O.result(), shapeOf(F, I.array(O.array())));
}

void emitSubArray(Frame &F, Instance &I, const Op &O) {
  I.bind(O.result(), view(F, I, O));
}

void emitLiteral(Frame &F, Instance &I, const Op &O) {
  I.bind(O.result(), literal(F, I, O));
}

void emitImap(Frame &F, Instance &I, const Op &O) {
  if (!F.S.Places.Deferred.contains(&O))
    I.bind(O.result(), imap(F, I, O));
}

} // namespace arx::loops
