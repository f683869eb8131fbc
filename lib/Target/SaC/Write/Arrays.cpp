// Writes selections, updates and the shapes of arrays.
//
// SaC has no aliases. An array is a variable that each store assigns again, and
// a SubArray is never made: its uses go to that variable with a longer index.

#include "Target/SaC/Write/Context.h"

namespace arx::sac {

Place placeOf(const Context &C, const Value *Array, ValueRange Index) {
  Values Prefix(Index);
  while (const Op *Part = Array->definedBy(OpKind::SubArray)) {
    Prefix.insert(Prefix.begin(), Part->index().begin(), Part->index().end());
    Array = Part->array();
  }
  erase_if(Prefix, [&](const Value *V) {
    return V->Ty.isVec() && C.Bounds.length(V).High == 0;
  });
  return {Array, Prefix};
}

Expr shapeOf(Context &C, const Value *Array) {
  Place P = placeOf(C, Array);
  Expr Whole = C.Lib.apply("shape", Array->Ty.Element, get(C, P.Root));
  if (P.Prefix.empty())
    return Whole;
  Expr Dropped = C.Lib.apply("length", Scalar::I32, vector(C, P.Prefix));
  return C.Lib.apply("drop", Scalar::I32, {Dropped, Whole});
}

static Expr read(Context &C, const Place &P, bool IsScalar) {
  Expr Root = get(C, P.Root);
  if (P.Prefix.empty() && (!IsScalar || P.Root->Ty.Rank == 0))
    return Root;
  Expr Index = vector(C, P.Prefix);
  if (!IsScalar)
    return C.Lib.apply("subarray", P.Root->Ty.Element, {Root, Index});
  C.Lib.use("sel", P.Root->Ty.Element);
  return {Root.Text + "[" + Index.Text + "]"};
}

void update(Context &C, const Place &P, const Expr &New, bool IsScalar) {
  Expr Root = get(C, P.Root);
  Scalar T = P.Root->Ty.Element;
  if (P.Prefix.empty())
    return C.Out.assign(Root.Text, New);
  Expr Index = vector(C, P.Prefix);
  if (!IsScalar)
    return C.Out.assign(Root.Text,
                        C.Lib.apply("replace", T, {Root, Index, New}));
  C.Lib.use("modarray", T);
  C.Out.assign(Root.Text + "[" + Index.Text + "]", New);
}

Expr arrayOp(Context &C, const Op &O) {
  switch (O.Kind) {
  case OpKind::Extent:
    return C.Lib.component(shapeOf(C, O.array()), Scalar::I32,
                           {utostr(O.Axis)});
  case OpKind::Shape:
    return shapeOf(C, O.array());
  case OpKind::Select:
    return read(C, placeOf(C, O.array(), O.index()), /*IsScalar=*/true);
  case OpKind::SubArray:
    return read(C, placeOf(C, O.result()), O.result()->Ty.Rank == 0);
  case OpKind::Imap:
    return genarray(C, O);
  case OpKind::Literal:
    return vector(C, O.elements(), O.result()->Ty.Element);
#define ARX_ARRAY_OP(...)
#include "Core/OtherOps.def"
    break;
  }
  llvm_unreachable("of another family");
}

} // namespace arx::sac
