// Small questions about values and operations that several passes ask.

#include "Core/Query.h"

using namespace llvm;

namespace arx {

IntRange limitsOf(Scalar S) {
  const WideInt Count = WideInt{1} << bitWidth(S);
  if (isSigned(S))
    return {-Count / 2, (Count / 2) - 1};
  return {0, Count - 1};
}

IntRange typeRange(const Value *V) {
  const Scalar S = V->Ty.Element;
  if (V->isConstant()) {
    const WideInt N =
        isSigned(S) ? WideInt{static_cast<int64_t>(V->Bits)} : WideInt{V->Bits};
    return {N, N};
  }
  if (V->definedBy(OpKind::Extent) || V->definedBy(OpKind::VecLength))
    return {0, MaxElements};
  if (const Op *Get = V->definedBy(OpKind::VecGet))
    if (Get->Operands[0]->definedBy(OpKind::Shape))
      return {0, MaxElements};
  if (const Op *Cast = V->definedBy(OpKind::Cast))
    if (const Value *From = Cast->Operands[0]; !isFloat(From->Ty.Element)) {
      // Casts can form long chains, so look through only one.
      const IntRange Source = From->definedBy(OpKind::Cast)
                                  ? limitsOf(From->Ty.Element)
                                  : typeRange(From);
      if (limitsOf(S).contains(Source))
        return Source;
    }
  return limitsOf(S);
}

bool isPure(OpKind Kind) {
  return (Kind <= OpKind::Shape && Kind != OpKind::VecBuild) ||
         Kind == OpKind::SubArray;
}

bool isCommutative(OpKind Kind, Scalar S) {
  switch (Kind) {
  case OpKind::Add:
  case OpKind::Mul:
  case OpKind::Minimum:
  case OpKind::Maximum:
  case OpKind::And:
  case OpKind::Or:
  case OpKind::Xor:
  case OpKind::Eq:
  case OpKind::Ne:
    return true;
  case OpKind::Min:
  case OpKind::Max:
    return !isFloat(S);
  default:
    return false;
  }
}

SmallVector<Type, 4> typesOf(ValueRange Vs) {
  SmallVector<Type, 4> Types;
  for (const Value *V : Vs)
    Types.push_back(V->Ty);
  return Types;
}

size_t countOps(const Block &B) {
  size_t Count = 0;
  walk(B, [&](Op &) { ++Count; });
  return Count;
}

namespace {

class ShapeTracer {
public:
  ShapeSource trace(Value *A, int Axis) {
    if (!A->Def || Depth == MaxDepth)
      return {A, Axis};
    if (auto It = Known.find({A, Axis}); It != Known.end())
      return It->second;
    ++Depth;
    const ShapeSource Source = step(A, Axis).value_or(ShapeSource{A, Axis});
    --Depth;
    return Known[{A, Axis}] = Source;
  }

private:
  static constexpr unsigned MaxDepth = 256;

  ShapeSource traceSize(Value *Size) {
    if (const Op *Extent = Size->definedBy(OpKind::Extent))
      return trace(Extent->Operands[0], static_cast<int>(Extent->Axis));
    if (const Op *Shape = Size->definedBy(OpKind::Shape))
      return trace(Shape->Operands[0], ShapeSource::WholeShape);
    return {Size};
  }

  std::optional<ShapeSource> carried(Value *Initial, Value *Param, Value *Next,
                                     int Axis) {
    const ShapeSource Before = trace(Initial, Axis);
    const ShapeSource After = trace(Next, Axis);
    if (After == Before || After == ShapeSource{Param, Axis})
      return Before;
    return std::nullopt;
  }

  std::optional<ShapeSource> step(Value *A, int Axis) {
    const Op &O = *A->Def;
    const unsigned I = A->Index;
    switch (O.Kind) {
    case OpKind::Imap:
      if (!A->Ty.isAnyRank())
        return traceSize(O.Operands[Axis]);
      if (O.Operands.size() == 1)
        return traceSize(O.Operands[0]);
      break;
    case OpKind::SubArray:
      if (!A->Ty.isAnyRank() && !O.Operands[0]->Ty.isAnyRank())
        return trace(O.Operands[0],
                     Axis + static_cast<int>(O.Operands.size()) - 1);
      break;
    case OpKind::If:
      if (const ShapeSource Then = trace(O.Blocks[0]->Results[I], Axis);
          Then == trace(O.Blocks[1]->Results[I], Axis))
        return Then;
      break;
    case OpKind::For:
      return carried(O.Operands[I + 2], O.body().Params[I + 1],
                     O.body().Results[I], Axis);
    case OpKind::Loop:
      return carried(O.Operands[I], O.body().Params[I], O.body().Results[I + 1],
                     Axis);
    default:
      break;
    }
    return std::nullopt;
  }

  SmallDenseMap<std::pair<Value *, int>, ShapeSource> Known;
  unsigned Depth = 0;
};

} // namespace

ShapeSource traceShape(Value *A, int Axis) {
  return ShapeTracer().trace(A, Axis);
}

} // namespace arx
