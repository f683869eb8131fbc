// Writes Imap and VecBuild as genarray with-loops, and Reduce as a fold.

#include "Analysis/Memory/Effects.h"
#include "Target/SaC/Writer.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace arx::sac {

/// Up to this many floats are added as floats. Longer sums are kept in a
/// double, so that their error does not grow with their length.
static constexpr int64_t MaxShortSum = 256;

static bool isClosed(const Block &B) {
  bool Closed = true;
  auto Inspect = [&](const Value *V) {
    Closed &= V->isConstant() || isDefinedIn(V, B);
  };
  for (const Op *O : B.Ops)
    forEachUse(*O, Inspect);
  for_each(B.Results, Inspect);
  return Closed;
}

/// A with-loop has an index, and a fold combines one value by a function.
bool Writer::isWithLoop(const Op &O) const {
  return !O.body().Params.empty() &&
         (O.Kind == OpKind::Imap ||
          (O.Results.size() == 1 && isClosed(*O.Blocks[1])));
}

void Writer::assertSmallAxes(const Op &O) {
  if (Bounds.hasSmallAxes(O))
    return;
  Scalar T = commonType(axesOf(O));
  Expr Axes = vector(axesOf(O), T);
  Expr Violated =
      O.Kind == OpKind::Imap
          ? apply("!", Scalar::Bool, apply("fits", T, Axes))
          : apply(">", T, {apply("largest", T, Axes), integer(MaxSize, T)});
  stopIf(Violated, "needs_smaller_arrays", "a shape is too large for int");
}

Expr Writer::withLoop(ValueRange Axes, const Block &Body, Scalar T,
                      const std::string &Operation, const Expr &IfEmpty) {
  source::Scope::Nested Inside(Names);
  Exprs Indices;
  for (const Value *Index : Body.Params)
    Indices.push_back({declare(Index)});
  Expr Upper = vector(Axes, Scalar::I32), Lower, Index = Indices[0];
  if (Axes[0]->Ty.isVec()) {
    Lower = apply("* SV", Scalar::I32, {{"0"}, Upper});
  } else {
    Lower = {"[" + source::commaList(Exprs(Axes.size(), {"0"})) + "]"};
    Index = {"[" + source::commaList(Indices) + "]"};
  }

  Expr Element;
  Region Inner = region([&] {
    writeBlock(Body);
    Element = after(as(Body.Results[0], T), T);
  });
  std::string Part =
      "(" + Lower.Text + " <= " + Index.Text + " < " + Upper.Text + ")";
  if (!Inner.Statements.empty())
    Part += " {\n" + source::indent(Inner.Statements) + "} : ";
  else
    Part += Element.Text.size() > 40 ? " :\n" : " : ";
  Part += Part.back() == '\n' ? source::indent(Element.Text) : Element.Text;
  Expr Loop{"with {\n" + source::indent(Part) + ";\n} : " + Operation};
  if (!hasUnsafeInvariant(Body))
    return Loop;

  std::optional<Expr> Empty;
  for (const Value *Axis : Axes) {
    if (Bounds.of(Axis).Low > 0)
      continue;
    Expr Count = asIndex(Axis);
    if (Axis->Ty.isVec())
      Count = apply("product", Scalar::I64, as(Axis, Scalar::I64));
    Scalar Counted = Axis->Ty.isVec() ? Scalar::I64 : Scalar::I32;
    Expr Test = apply("==", Counted, {Count, integer(0, Counted)});
    Empty = Empty ? apply("|", Scalar::Bool, {*Empty, Test}) : Test;
  }
  return Empty ? choice(*Empty, IfEmpty, Loop) : Loop;
}

Expr Writer::genarray(const Op &O) {
  Scalar T = Bounds.held(O.result());
  ValueRange Axes = O.Operands, Outer = Axes.take_front(O.body().Params.size());
  auto Zeros = [&](ValueRange Shape) {
    return apply("zeros", T, {vector(Shape, Scalar::I32), {zeroOf(T)}});
  };
  Expr Default = O.body().Results[0]->Ty.isScalar()
                     ? Expr{zeroOf(T)}
                     : Zeros(Axes.drop_front(Outer.size()));
  return withLoop(Outer, O.body(), T,
                  "genarray(" + vector(Outer, Scalar::I32).Text + ", " +
                      Default.Text + ")",
                  hasUnsafeInvariant(O.body()) ? Zeros(Axes) : Expr());
}

std::string Writer::combiner(const Op &Reduce, Scalar T) {
  bool IsBool = T == Scalar::Bool;
  switch (combinerOf(Reduce).value_or(OpKind::Call)) {
  case OpKind::Add:
    return U.Support.use("+", T);
  case OpKind::Mul:
    return U.Support.use("*", T);
  case OpKind::Min:
    return U.Support.use(IsBool ? "&" : "min", T);
  case OpKind::Max:
    return U.Support.use(IsBool ? "|" : "max", T);
  case OpKind::Minimum:
    return U.Support.use("minimum", T);
  case OpKind::Maximum:
    return U.Support.use("maximum", T);
  case OpKind::And:
    return U.Support.use(IsBool ? "&" : "bit_and", T);
  case OpKind::Or:
    return U.Support.use(IsBool ? "|" : "bit_or", T);
  default:
    break;
  }

  const Block &Combine = *Reduce.Blocks[1];
  source::Scope::Nested Inside(Names);
  Exprs Parameters;
  for (const Value *V : Combine.Params)
    Parameters.push_back({typeName(T).str() + " " + declare(V)});
  Region Body = region([&] {
    writeBlock(Combine);
    line(returning({as(Combine.Results[0], T)}, T));
  });
  return U.Support.defineCombiner(Own + "_combine", T,
                                  "(" + source::commaList(Parameters) +
                                      ")\n{\n" +
                                      source::indent(Body.Statements) + "}");
}

Expr Writer::fold(const Op &O) {
  Scalar Result = O.result()->Ty.Element, T = Result;
  if (T == Scalar::F32 && combinerOf(O) == OpKind::Add) {
    WideInt Count = 1;
    for (const Value *Axis : axesOf(O))
      if (Count <= MaxShortSum)
        Count *= Axis->Ty.isVec() ? MaxSize : Bounds.of(Axis).High;
    if (Count > MaxShortSum)
      T = Scalar::F64;
  }
  Expr Neutral = as(O.Operands.back(), T);
  Expr Loop =
      withLoop(axesOf(O), O.body(), T,
               "fold(" + combiner(O, T) + ", " + Neutral.Text + ")", Neutral);
  return convert(Loop, O.result()->Ty, T, Result);
}

/// Writes what is no with-loop as statements: an Imap with no index, or a
/// Reduce, in row-major order.
void Writer::writeInOrder(const Op &O) {
  const Block &Body = O.body();
  if (O.Kind == OpKind::Imap) {
    writeBlock(Body);
    Expr Element = as(Body.Results[0], O.result()->Ty.Element);
    return line(declare(O.result()) + " = " + Element.Text + ";");
  }

  const Block &Combine = *O.Blocks[1];
  size_t Count = O.Results.size();
  ValueRange SoFar = ValueRange(Combine.Params).take_front(Count);
  std::vector<std::string> Totals =
      carry(O.Results, SoFar, ValueRange(O.Operands).take_back(Count));
  source::Scope::Nested Inside(Names);
  auto Nest = [&](auto &Self, unsigned Axis) -> void {
    if (Axis == Body.Params.size()) {
      writeBlock(Body);
      for (auto [Next, V] :
           zip(drop_begin(Combine.Params, Count), Body.Results)) {
        Expr E = as(V, Bounds.held(Next));
        line(declare(Next) + " = " + E.Text + ";");
      }
      writeBlock(Combine);
      return assignAll(Totals, yielded(Combine.Results, SoFar));
    }
    const Value *Extent = O.Operands[Axis];
    std::string Index = declare(Body.Params[Axis]);
    if (!Extent->Ty.isVec())
      return writeCounted(Index, Scalar::I32, {"0"}, asIndex(Extent),
                          [&] { Self(Self, Axis + 1); });

    Expr Shape = as(Extent, Scalar::I64), Position{Names.declare("position")};
    writeCounted(Position.Text, Scalar::I64, {"0l"},
                 apply("product", Scalar::I64, Shape), [&] {
                   Expr Wide = apply("unravel", Scalar::I64, {Position, Shape});
                   line(Index + " = " +
                        apply("narrow", Scalar::I64, Wide).Text + ";");
                   Self(Self, Axis + 1);
                 });
  };
  Nest(Nest, 0);
}

} // namespace arx::sac
