// Writes Imap and VecBuild as genarray with-loops, and Reduce as a fold.

#include "Analysis/DataFlow.h"
#include "Target/SaC/Write/Context.h"

namespace arx::sac {

/// Up to this many floats are added as floats. Longer sums are kept in a
/// double, so that their error does not grow with their length.
static constexpr int64_t MaxShortSum = 256;
/// An element of more characters than this starts a line of its own.
static constexpr size_t MaxShortElement = 40;

static bool isClosed(const Block &B) {
  bool Closed = true;
  forEachUse(B, [&](const Value *V) {
    Closed &= V->isConstant() || isDefinedIn(V, B);
  });
  return Closed;
}

/// A with-loop has an index, and a fold combines one value by a function.
bool isWithLoop(const Op &O) {
  return !O.axes().empty() &&
         (O.Kind == OpKind::Imap ||
          (O.Results.size() == 1 && isClosed(O.combine())));
}

/// Whether the block of a with-loop does something that is unsafe when the loop
/// is empty, and that sac2c would move in front of the loop.
static bool hasUnsafeInvariant(const Block &Body) {
  DenseSet<const Value *> Varying = dependentsOf(Body.Ops, Body.Params);
  return any_of(Body.Ops, [&](const Op *O) {
    bool Varies = O->Kind == OpKind::Assert ? Varying.contains(O->condition())
                                            : usesAny(*O, Varying);
    // Division is made total, and the rest of arithmetic cannot trap.
    return !Varies && O->family() != Family::Scalar && !isTotal(*O);
  });
}

/// Whether `Axes` hold no index, unless they are sure to hold one.
static std::optional<Expr> isEmpty(Context &C, ValueRange Axes) {
  Exprs Tests;
  for (const Value *Axis : Axes) {
    if (C.Bounds.of(Axis).Low > 0)
      continue;
    Scalar T = Axis->Ty.isVec() ? Scalar::I64 : Scalar::I32;
    Expr Count = asIndex(C, Axis);
    if (Axis->Ty.isVec())
      Count = C.Lib.apply("product", T, as(C, Axis, T));
    Tests.push_back(C.Lib.apply("==", T, {Count, {zeroOf(T)}}));
  }
  return C.Lib.anyOf(Tests);
}

static Expr withLoop(Context &C, ValueRange Axes, const Block &Body, Scalar T,
                     const Expr &Operation, function_ref<Expr()> IfEmpty) {
  source::Scope::Nested Inside(C.Names);
  Exprs Indices;
  for (const Value *Index : Body.Params)
    Indices.push_back({declare(C, Index)});
  Expr Upper = vector(C, Axes), Lower, Index = Indices[0];
  if (isVecAxes(Axes)) {
    Lower = C.Lib.apply("* SV", Scalar::I32, {{"0"}, Upper});
  } else {
    Lower = source::bracketed(Exprs(Axes.size(), {"0"}));
    Index = source::bracketed(Indices);
  }

  std::string Element;
  std::string Statements = region(C, [&] {
    writeBlock(C, Body);
    Element = after(C, as(C, Body.Results[0], T), T).Text;
  });
  std::string Part =
      "(" + Lower.Text + " <= " + Index.Text + " < " + Upper.Text + ")";
  if (!Statements.empty())
    Part += " {\n" + source::indent(Statements) + "} : " + Element;
  else if (Element.size() > MaxShortElement)
    Part += " :\n" + source::indent(Element);
  else
    Part += " : " + Element;
  Expr Loop{"with {\n" + source::indent(Part) + ";\n} : " + Operation.Text};
  if (!hasUnsafeInvariant(Body))
    return Loop;
  Expr Instead = IfEmpty();
  std::optional<Expr> Empty = isEmpty(C, Axes);
  return Empty ? source::choice(*Empty, Instead, Loop) : Loop;
}

Expr genarray(Context &C, const Op &O) {
  Scalar T = C.Types.held(O.result());
  ValueRange Axes = O.Kind == OpKind::Imap ? O.axes() : ValueRange(O.length());
  auto Zeros = [&](ValueRange Shape) {
    return C.Lib.apply("zeros", T, {vector(C, Shape), {zeroOf(T)}});
  };
  Expr Default = O.body().Results[0]->Ty.isScalar() ? Expr{zeroOf(T)}
                                                    : Zeros(O.innerAxes());
  return withLoop(C, Axes, O.body(), T,
                  source::call("genarray", {vector(C, Axes), Default}),
                  [&] { return Zeros(O.Operands); });
}

/// The name of the function with which a fold combines.
static std::string combiner(Context &C, const Op &Reduce, Scalar T) {
  if (std::optional<OpKind> Kind = combinerOf(Reduce))
    if (hasTrait(*Kind, Trait::Chooses) ||
        is_contained({OpKind::Add, OpKind::Mul, OpKind::And, OpKind::Or},
                     *Kind))
      return C.Lib.use(operatorFor(*Kind, T), T);

  const Block &Combine = Reduce.combine();
  source::Scope::Nested Inside(C.Names);
  Exprs Parameters;
  for (const Value *V : Combine.Params)
    Parameters.push_back({typeName(T).str() + " " + declare(C, V)});
  std::string Body = region(C, [&] {
    writeBlock(C, Combine);
    writeReturn(C, {as(C, Combine.Results[0], T)}, T);
  });
  return C.Lib.defineCombiner(C.Own + "_combine", T, Parameters, Body);
}

Expr fold(Context &C, const Op &Reduce) {
  Scalar Result = Reduce.result()->Ty.Element, T = Result;
  if (T == Scalar::F32 && combinerOf(Reduce) == OpKind::Add) {
    WideInt Count = 1;
    for (const Value *Axis : Reduce.axes())
      if (Count <= MaxShortSum)
        Count *= Axis->Ty.isVec() ? MaxSize : C.Bounds.of(Axis).High;
    if (Count > MaxShortSum)
      T = Scalar::F64;
  }
  Expr Neutral = as(C, Reduce.neutral().front(), T);
  Expr Operation = source::call("fold", {{combiner(C, Reduce, T)}, Neutral});
  Expr Loop = withLoop(C, Reduce.axes(), Reduce.body(), T, Operation,
                       [&] { return Neutral; });
  return C.Lib.convert(Loop, Reduce.result()->Ty, T, Result);
}

} // namespace arx::sac
