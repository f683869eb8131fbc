// Writes selections, updates and the operations on shapes and indices.
//
// SaC has no aliases. An array is a variable that each store assigns again, and
// a SubArray is never made: its uses go to that variable with a longer index.

#include "Target/SaC/Writer.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace arx::sac {

Writer::Place Writer::placeOf(const Value *Array, ValueRange Index) {
  Values Prefix(Index);
  while (const Op *Part = Array->definedBy(OpKind::SubArray)) {
    Prefix.insert(Prefix.begin(), Part->Operands.begin() + 1,
                  Part->Operands.end());
    Array = Part->Operands[0];
  }
  erase_if(Prefix, [&](const Value *V) {
    return V->Ty.isVec() && Bounds.length(V).High == 0;
  });
  return {Array, Prefix};
}

/// Joins scalars and Vecs into one vector of `T`. With I32 they must be indices
/// or extents, or be held as I32.
Expr Writer::vector(ValueRange Axes, Scalar T) {
  auto Item = [&](const Value *V) {
    return T == Scalar::I32 ? asIndex(V) : as(V, T);
  };
  std::optional<Expr> Whole;
  while (!Axes.empty()) {
    Exprs Scalars;
    for (; !Axes.empty() && !Axes.front()->Ty.isVec(); Axes = Axes.drop_front())
      Scalars.push_back(Item(Axes.front()));
    Expr Part{"[" + source::commaList(Scalars) + "]"};
    if (Scalars.empty()) {
      const Op *O = inlined(Axes.front());
      bool IsJoin =
          O && (O->Kind == OpKind::VecMake || O->Kind == OpKind::VecConcat);
      Part = IsJoin ? vector(O->Operands, T) : Item(Axes.front());
      Axes = Axes.drop_front();
    }
    Whole = Whole ? apply("concat", T, {*Whole, Part}) : Part;
  }
  return Whole.value_or(Expr{"[:" + typeName(T).str() + "]"});
}

Expr Writer::shapeOf(const Value *Array) {
  Place P = placeOf(Array);
  Expr Whole = apply("shape", Array->Ty.Element, get(P.Root));
  if (P.Prefix.empty())
    return Whole;
  Expr Dropped = apply("length", Scalar::I32, vector(P.Prefix, Scalar::I32));
  return apply("drop", Scalar::I32, {Dropped, Whole});
}

Expr Writer::element(const Expr &Vector, Scalar T, const Expr &Position) {
  U.Support.use("sel vector", T);
  return {Vector.within(Binding::Atom) + "[" + Position.Text + "]"};
}

Expr Writer::read(const Place &P, bool IsScalar) {
  Expr Root = get(P.Root);
  if (P.Prefix.empty() && (!IsScalar || P.Root->Ty.Rank == 0))
    return Root;
  Expr Index = vector(P.Prefix, Scalar::I32);
  if (!IsScalar)
    return apply("subarray", P.Root->Ty.Element, {Root, Index});
  U.Support.use("sel", P.Root->Ty.Element);
  return {Root.Text + "[" + Index.Text + "]"};
}

void Writer::update(const Place &P, const Expr &New, bool IsScalar) {
  Expr Root = get(P.Root);
  Scalar T = P.Root->Ty.Element;
  if (P.Prefix.empty())
    return line(Root.Text + " = " + New.Text + ";");
  Expr Index = vector(P.Prefix, Scalar::I32);
  if (!IsScalar)
    return line(Root.Text + " = " +
                apply("replace", T, {Root, Index, New}).Text + ";");
  U.Support.use("modarray", T);
  line(Root.Text + "[" + Index.Text + "] = " + New.Text + ";");
}

/// Follows Vecs and their lengths back to a value that stands for the length.
static const Value *sourceOfLength(const Value *V) {
  if (const Op *O = V->Def) {
    if (O->Kind == OpKind::VecLength || O->Kind == OpKind::VecBuild ||
        O->Kind == OpKind::VecSlice || O->Kind == OpKind::Unravel)
      return sourceOfLength(O->Operands.back());
  } else if (const Op *Loop = V->Owner ? V->Owner->Parent : nullptr) {
    if (V->Ty.isVec() &&
        (Loop->Kind == OpKind::Imap || Loop->Kind == OpKind::Reduce))
      return sourceOfLength(Loop->Operands[0]);
  }
  return V;
}

/// A VecBuild as arithmetic on whole vectors, such as `iv + jv`.
Expr Writer::pointwise(const Op &Build) {
  const Block &Body = Build.body();
  const Value *Length = Build.Operands[0];
  auto IsInside = [&](const Value *V) { return definingBlock(V) == &Body; };
  Scalar T = Scalar::I32;
  for (const Op *O : Body.Ops)
    if (commonType(O->Operands) != Scalar::I32 ||
        Bounds.held(O->result()) != Scalar::I32)
      T = Scalar::I64;

  auto Whole = [&](auto &Self, const Value *V) -> Expr {
    if (!IsInside(V))
      return as(V, T);
    const Value *A = V->Def->Operands[0], *B = V->Def->Operands[1];
    if (V->Def->Kind != OpKind::VecGet)
      return apply(vectorOperator(*V->Def).str() + (IsInside(A) ? " V" : " S") +
                       (IsInside(B) ? "V" : "S"),
                   T, {Self(Self, A), Self(Self, B)});
    if (sourceOfLength(A) == sourceOfLength(Length))
      return as(A, T);
    return apply("take", T, {asIndex(Length), as(A, T)});
  };
  return convert(Whole(Whole, Body.Results[0]), Type::vec(), T,
                 Bounds.held(Build.result()));
}

/// `T` comes in as the type in which the result is held, and goes out as that
/// of the expression.
Expr Writer::vectorOp(const Op &O, Scalar &T) {
  ValueRange Args = O.Operands;
  switch (O.Kind) {
  case OpKind::ShapeFits:
    return apply("fits_in_memory", commonType(Args),
                 vector(Args, commonType(Args)));
  case OpKind::VecMake:
  case OpKind::VecConcat:
  case OpKind::Literal:
    return vector(Args, T);
  case OpKind::VecBuild:
    return Layout.isPointwise(O) ? pointwise(O) : genarray(O);
  case OpKind::VecLength:
    return apply("length", Bounds.held(Args[0]), get(Args[0]));
  case OpKind::VecGet:
    return element(get(Args[0]), T, asIndex(Args[1]));
  case OpKind::VecSlice: {
    Expr Rest = Args[1]->asInt() == 0
                    ? get(Args[0])
                    : apply("drop", T, {asIndex(Args[1]), get(Args[0])});
    return apply("take", T, {asIndex(Args[2]), Rest});
  }
  case OpKind::VecProduct:
    return apply("product", T, as(Args[0], T));
  case OpKind::Ravel:
    return apply("ravel", T, {as(Args[0], T), as(Args[1], T)});
  case OpKind::Unravel:
    T = commonType(Args);
    return apply("unravel", T, {as(Args[0], T), as(Args[1], T)});
  case OpKind::Extent:
    return element(shapeOf(Args[0]), Scalar::I32, {utostr(O.Axis)});
  case OpKind::Shape:
    return shapeOf(Args[0]);
  default:
    llvm_unreachable("the optimiser leaves no such operation");
  }
}

} // namespace arx::sac
