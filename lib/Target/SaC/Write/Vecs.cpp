// Writes the operations on shapes and indices.

#include "Target/SaC/Write/Context.h"

namespace arx::sac {

Expr vector(Context &C, ValueRange Parts, Scalar T) {
  auto Item = [&](const Value *V) {
    return T == Scalar::I32 ? asIndex(C, V) : as(C, V, T);
  };
  std::optional<Expr> Whole;
  while (!Parts.empty()) {
    Exprs Scalars;
    while (!Parts.empty() && !Parts.front()->Ty.isVec())
      Scalars.push_back(Item(Parts.consume_front()));
    Expr Part = source::bracketed(Scalars);
    if (Scalars.empty()) {
      const Value *Vec = Parts.consume_front();
      const Op *O = inlined(C, Vec);
      bool IsJoin =
          O && (O->Kind == OpKind::VecMake || O->Kind == OpKind::VecConcat);
      Part = IsJoin ? vector(C, O->Operands, T) : Item(Vec);
    }
    Whole = Whole ? C.Lib.apply("concat", T, {*Whole, Part}) : Part;
  }
  return Whole.value_or(Expr{"[:" + typeName(T).str() + "]"});
}

/// The vector of what `V` is at each position of `Build`, or else a scalar from
/// outside.
static Expr whole(Context &C, const Op &Build, const Value *V, Scalar T) {
  auto Form = [&](const Value *Part) {
    return definingBlock(Part) == &Build.body() ? 'V' : 'S';
  };
  if (Form(V) == 'S')
    return as(C, V, T);
  const Op &O = *V->Def;
  if (O.Kind != OpKind::VecGet)
    return C.Lib.apply(
        operatorFor(O.Kind, T).str() + " " + Form(O.lhs()) + Form(O.rhs()), T,
        {whole(C, Build, O.lhs(), T), whole(C, Build, O.rhs(), T)});
  if (traceLength(O.vec()) == traceLength(Build.length()))
    return as(C, O.vec(), T);
  return C.Lib.apply("take", T,
                     {asIndex(C, Build.length()), as(C, O.vec(), T)});
}

/// A VecBuild as arithmetic on whole vectors, such as `iv + jv`.
static Expr pointwise(Context &C, const Op &Build) {
  Scalar T = Scalar::I32;
  for (const Op *O : Build.body().Ops)
    if (C.Types.common(O->Operands) != Scalar::I32 ||
        C.Types.held(O->result()) != Scalar::I32)
      T = Scalar::I64;
  return C.Lib.convert(whole(C, Build, Build.body().Results[0], T), Type::vec(),
                       T, C.Types.held(Build.result()));
}

Expr vecOp(Context &C, const Op &O) {
  Prelude &Lib = C.Lib;
  Scalar T = C.Types.held(O.result());
  switch (O.Kind) {
  case OpKind::VecMake:
  case OpKind::VecConcat:
    return vector(C, O.Operands, T);
  case OpKind::VecBuild:
    return C.Layout.isPointwise(O) ? pointwise(C, O) : genarray(C, O);
  case OpKind::VecLength:
    return Lib.apply("length", C.Types.held(O.vec()), get(C, O.vec()));
  case OpKind::VecGet:
    return Lib.component(get(C, O.vec()), T, asIndex(C, O.position()));
  case OpKind::VecSlice: {
    Expr Rest = get(C, O.vec());
    if (!isInt(O.start(), 0))
      Rest = Lib.apply("drop", T, {asIndex(C, O.start()), Rest});
    return Lib.apply("take", T, {asIndex(C, O.length()), Rest});
  }
  case OpKind::VecProduct:
    return Lib.apply("product", T, as(C, O.shape(), T));
  case OpKind::Ravel:
    return Lib.apply("ravel", T, {as(C, O.vec(), T), as(C, O.shape(), T)});
  case OpKind::Unravel: {
    Scalar In = C.Types.common(O.Operands);
    Exprs Arguments = {as(C, O.position(), In), as(C, O.shape(), In)};
    return Lib.convert(Lib.apply("unravel", In, Arguments), Type::vec(), In, T);
  }
#define ARX_VEC_OP(...)
#include "Core/OtherOps.def"
  break;
  }
  llvm_unreachable("of another family");
}

} // namespace arx::sac
