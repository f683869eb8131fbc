// Writes a value as a constant, a variable, or the expression that computes it.

#include "Analysis/Index/Indices.h"
#include "Target/SaC/Write/Context.h"

namespace arx::sac {

std::string declare(Context &C, const Value *V) {
  bool IsIndex = loopBounds(V).has_value();
  SmallVector<StringRef> Fallbacks = {"t"};
  if (IsIndex && V->Ty.isVec())
    Fallbacks = {"iv", "jv", "kv"};
  else if (IsIndex)
    Fallbacks = {"i", "j", "k", "l"};
  else if (V->definedBy(OpKind::Extent) || V->definedBy(OpKind::VecLength))
    Fallbacks = {"n"};
  else if (V->Ty.isVec())
    Fallbacks = {"v"};
  else if (is_contained(C.F.Body->Results, V))
    Fallbacks = {"result"};
  else if (V->Ty.isArray())
    Fallbacks = {"array"};
  return C.Variables[V] = C.Names.declare(V, Fallbacks);
}

const Op *inlined(const Context &C, const Value *V) {
  return C.Variables.contains(V) ? nullptr : V->Def;
}

static Expr constant(Context &C, const Value *V, Scalar T) {
  if (T == Scalar::Bool)
    return {V->Bits ? "true" : "false"};
  return isFloat(V->Ty.Element) ? C.Lib.real(*V->asFloat(), T)
                                : C.Lib.integer(C.Bounds.of(V).Low, T);
}

Expr get(Context &C, const Value *V) {
  if (V->isConstant())
    return constant(C, V, C.Types.held(V));
  const Op *O = inlined(C, V);
  if (!O)
    return {C.Variables.lookup(V)};
  switch (O->family()) {
  case Family::Scalar:
    return scalarOp(C, *O);
  case Family::Vec:
    return vecOp(C, *O);
  case Family::Array:
    return arrayOp(C, *O);
  case Family::Statement:
    // The other statements have given their results variables.
    return O->Kind == OpKind::Call ? callOf(C, *O) : fold(C, *O);
  }
  llvm_unreachable("unknown family");
}

Expr as(Context &C, const Value *V, Scalar T) {
  if (V->isConstant() &&
      (isFloat(V->Ty.Element)
           ? isFloat(T)
           : !isFloat(T) && limitsOf(T).contains(C.Bounds.of(V))))
    return constant(C, V, T);
  return C.Lib.convert(get(C, V), V->Ty, C.Types.held(V), T);
}

Expr asIndex(Context &C, const Value *V) {
  // The parts of a sum or product in which nothing is negative are indices too.
  const Op *O = inlined(C, V);
  if (O && C.Types.held(V) != Scalar::I32 &&
      (O->Kind == OpKind::Add || O->Kind == OpKind::Mul)) {
    auto Fits = [&](const Value *Part, const Value *Other) {
      return C.Bounds.of(Part).Low >= 0 &&
             (O->Kind == OpKind::Add || C.Types.held(Part) == Scalar::I32 ||
              C.Bounds.of(Other).Low > 0);
    };
    if (Fits(O->lhs(), O->rhs()) && Fits(O->rhs(), O->lhs()))
      return C.Lib.apply(operatorFor(O->Kind, Scalar::I32), Scalar::I32,
                         {asIndex(C, O->lhs()), asIndex(C, O->rhs())});
  }
  return as(C, V, Scalar::I32);
}

} // namespace arx::sac
