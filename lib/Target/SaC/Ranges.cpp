// Bounds on integers, which decide where SaC's 32-bit `int` can hold an `Int`.

#include "Target/SaC/Ranges.h"
#include "Analysis/Memory/Effects.h"
#include "llvm/ADT/DenseSet.h"
#include <algorithm>

using namespace llvm;

namespace arx::sac {

static constexpr IntRange Unknown{0, 1}, True{1, 1}, Size{0, MaxSize};

static IntRange join(IntRange A, IntRange B) {
  return {std::min(A.Low, B.Low), std::max(A.High, B.High)};
}

static IntRange clamp(IntRange A, IntRange To) {
  return {std::clamp(A.Low, To.Low, To.High),
          std::clamp(A.High, To.Low, To.High)};
}

/// The result of an operation as if it could not wrap, or else too wide a range
/// for any type.
static IntRange arithmetic(OpKind Kind, IntRange A, IntRange B) {
  if (Kind == OpKind::Div && B.Low == 0)
    B.Low = 1;
  return intervalOf(Kind, A, B)
      .value_or(IntRange{-(WideInt{1} << 64), WideInt{1} << 64});
}

ValueRange axesOf(const Op &WithLoop) {
  return ValueRange(WithLoop.Operands)
      .drop_back(WithLoop.Kind == OpKind::Reduce ? WithLoop.Results.size() : 0);
}

/// Visits each conjunct of what `Body` asserts on every path.
static void forEachAsserted(const Block &Body, bool OnlyRequired,
                            function_ref<void(const Op &)> Visit) {
  SmallVector<const Op *> Pending;
  for (const Op *O : Body.Ops)
    if (O->Kind == OpKind::Assert && (!OnlyRequired || O->How == Mode::Require))
      Pending.push_back(O->Operands[0]->Def);
  DenseSet<const Op *> Seen;
  while (!Pending.empty()) {
    const Op *O = Pending.pop_back_val();
    if (!O || !Seen.insert(O).second)
      continue;
    if (O->Kind == OpKind::And)
      Pending.append({O->Operands[0]->Def, O->Operands[1]->Def});
    else
      Visit(*O);
  }
}

Ranges::Ranges(const Function &F, unsigned MaxRank) : MaxRank(MaxRank) {
  auto RecordConstant = [&](const Op &Fact) {
    if (Fact.Kind != OpKind::Eq)
      return;
    for (unsigned Side : {0, 1}) {
      const Value *V = Fact.Operands[Side];
      std::optional<int64_t> Constant = Fact.Operands[1 - Side]->asInt();
      if (!Constant)
        continue;
      Constants[V] = *Constant;
      if (const Op *Extent = V->definedBy(OpKind::Extent))
        ConstantExtents[{Extent->Operands[0], Extent->Axis}] = *Constant;
    }
  };
  forEachAsserted(*F.Body, /*OnlyRequired=*/true, RecordConstant);
  declareParameters(F);
  forEachAsserted(*F.Body, /*OnlyRequired=*/false, RecordConstant);
  visit(*F.Body);
}

void Ranges::declareParameters(const Function &F) {
  DenseSet<const Value *> WithAxis;
  forEachAsserted(*F.Body, /*OnlyRequired=*/true, [&](const Op &Fact) {
    if (Fact.Kind != OpKind::Le && Fact.Kind != OpKind::Lt)
      return;
    const Op *Length = Fact.Operands[1]->definedBy(OpKind::VecLength);
    const Op *Shape =
        Length ? Length->Operands[0]->definedBy(OpKind::Shape) : nullptr;
    if (Shape &&
        Fact.Operands[0]->asInt().value_or(-1) >= (Fact.Kind == OpKind::Le))
      WithAxis.insert(Shape->Operands[0]);
  });

  for (auto [V, Param] : zip_equal(F.Body->Params, F.Params)) {
    if (!V->Ty.isArray())
      continue;
    for (auto [Axis, Extent] : enumerate(Param.Source.Extents))
      ConstantExtents[{V, Axis}] = Extent;
    DeclaredShape Shape = declared(V);
    Shape.HasAxis = WithAxis.contains(V);
    if (Shape.HasAxis)
      Lengths[V] = {1, MaxRank};
    Parameters[V] = Shape;
  }
}

DeclaredShape Ranges::declared(const Value *Array) const {
  if (auto Found = Parameters.find(Array); Found != Parameters.end())
    return Found->second;
  if (Array->Ty.isAnyRank())
    return {{}, length(Array).Low > 0};
  if (const Op *Literal = Array->definedBy(OpKind::Literal))
    return {{static_cast<int64_t>(Literal->Operands.size())}};

  DeclaredShape Shape;
  const Op *Imap = Array->definedBy(OpKind::Imap);
  int64_t Elements = 1;
  for (int Axis = 0; Axis < Array->Ty.Rank; ++Axis) {
    int64_t Extent = ConstantExtents.lookup_or({Array, Axis}, -1);
    if (Imap) {
      IntRange Range = of(Imap->Operands[Axis]);
      Extent = Range.Low == Range.High
                   ? static_cast<int64_t>(Range.Low)
                   : Constants.lookup_or(Imap->Operands[Axis], Extent);
    }
    if (Extent < 0 || Extent > MaxSize / Elements)
      return {};
    Elements *= std::max<int64_t>(Extent, 1);
    Shape.Extents.push_back(Extent);
  }
  return Shape;
}

IntRange Ranges::of(const Value *V) const {
  if (isFloat(V->Ty.Element))
    return Unknown;
  if (V->isConstant())
    return typeRange(V);
  return Bounds.lookup_or(V, limitsOf(V->Ty.Element));
}

IntRange Ranges::length(const Value *V) const {
  if (V->Ty.isArray() && !V->Ty.isAnyRank())
    return {V->Ty.Rank, V->Ty.Rank};
  return Lengths.lookup_or(V, IntRange{0, MaxRank});
}

Scalar Ranges::held(const Value *V) const {
  bool Narrows = V->Ty.Element == Scalar::I64 && !V->Ty.isArray() &&
                 limitsOf(Scalar::I32).contains(of(V));
  return Narrows ? Scalar::I32 : V->Ty.Element;
}

void Ranges::visit(const Block &B) {
  for (const Op *O : B.Ops) {
    auto Below = [&](const Value *Extent) {
      WideInt Last = clamp(of(Extent), {1, MaxSize}).High - 1;
      return IntRange{0, Last};
    };
    if (O->Kind == OpKind::Imap || O->Kind == OpKind::Reduce) {
      for (auto [Index, Extent] : zip_first(O->body().Params, O->Operands)) {
        Bounds[Index] = Below(Extent);
        Lengths[Index] = length(Extent);
      }
    } else if (O->Kind == OpKind::VecBuild) {
      Bounds[O->body().Params[0]] = {0, MaxRank - 1};
    } else if (O->Kind == OpKind::For) {
      // The counter's variable also has to hold the bound that stops it.
      IntRange Low = of(O->Operands[0]);
      Bounds[O->body().Params[0]] = {
          Low.Low, std::max(Low.High, of(O->Operands[1]).High)};
    }
    for (const Block *Inner : O->Blocks)
      visit(*Inner);

    for (const Value *V : O->Results) {
      if (V->Ty.isVec() || V->Ty.isAnyRank())
        Lengths[V] = clamp(computeLength(*O), {0, MaxRank});
      if (V->Ty.isArray() ||
          !(isSigned(V->Ty.Element) || V->Ty == Type::boolean()))
        continue;
      IntRange Range = O->Kind == OpKind::If
                           ? join(of(O->Blocks[0]->Results[V->Index]),
                                  of(O->Blocks[1]->Results[V->Index]))
                       : O->Results.size() == 1 ? compute(*O)
                                                : of(V);
      if (limitsOf(V->Ty.Element).contains(Range))
        Bounds[V] = Range;
    }
  }
}

IntRange Ranges::compute(const Op &O) const {
  auto Arg = [&](unsigned K) { return of(O.Operands[K]); };
  auto Holds = [](bool Sure) { return Sure ? True : Unknown; };
  IntRange Any = of(O.result());
  if (!O.Operands.empty() && isFloat(O.Operands[0]->Ty.Element) &&
      O.Operands[0]->Ty.isScalar())
    return Any;

  switch (O.Kind) {
  case OpKind::Add:
  case OpKind::Sub:
  case OpKind::Mul:
  case OpKind::Div:
  case OpKind::Rem:
  case OpKind::Min:
  case OpKind::Max:
    return arithmetic(O.Kind, Arg(0), Arg(1));
  case OpKind::Neg:
    return {-Arg(0).High, -Arg(0).Low};
  case OpKind::And:
    if (O.result()->Ty == Type::boolean())
      return Holds(isTrue(O.Operands[0]) && isTrue(O.Operands[1]));
    return arithmetic(O.Kind, Arg(0), Arg(1));
  case OpKind::Reduce:
    if (O.result()->Ty != Type::boolean() || combinerOf(O) != OpKind::And)
      return Any;
    return Holds(isTrue(O.Operands.back()) && isTrue(O.body().Results[0]));
  case OpKind::Eq:
    return Holds(Arg(0).High == Arg(1).Low && Arg(0).Low == Arg(1).High);
  case OpKind::Lt:
    return Holds(Arg(0).High < Arg(1).Low);
  case OpKind::Le:
    return Holds(Arg(0).High <= Arg(1).Low);
  case OpKind::Fits:
    return Holds(limitsOf(O.Operands[0]->Ty.Element)
                     .contains(arithmetic(O.Tested, Arg(0), Arg(1))));
  case OpKind::ShapeFits:
    return Holds(volume(O.Operands).High <= MaxElements);
  case OpKind::Cast:
  case OpKind::VecGet:
  case OpKind::VecSlice:
    return Arg(0);
  case OpKind::Pick:
    return join(Arg(1), Arg(2));
  case OpKind::VecMake:
  case OpKind::VecConcat: {
    IntRange All = O.Operands.empty() ? IntRange{0, 0} : Arg(0);
    for (const Value *Part : O.Operands)
      All = join(All, of(Part));
    return All;
  }
  case OpKind::VecBuild:
    return of(O.body().Results[0]);
  case OpKind::VecLength:
    return length(O.Operands[0]);
  case OpKind::VecProduct:
  case OpKind::Ravel:
    return {0, std::min<WideInt>(volume(O.Operands.back()).High, MaxElements)};
  case OpKind::Unravel:
    return {0, std::max<WideInt>(Arg(1).High, 0)};
  case OpKind::Extent: {
    auto Found = Parameters.find(O.Operands[0]);
    if (Found == Parameters.end() || Found->second.Extents.empty())
      return Size;
    return {Found->second.Extents[O.Axis], Found->second.Extents[O.Axis]};
  }
  case OpKind::Shape:
    return Size;
  default:
    return Any;
  }
}

IntRange Ranges::computeLength(const Op &O) const {
  switch (O.Kind) {
  case OpKind::VecMake:
    return {O.Operands.size(), O.Operands.size()};
  case OpKind::VecBuild:
  case OpKind::VecSlice:
    return of(O.Operands.back());
  case OpKind::Shape:
  case OpKind::Unravel:
    return length(O.Operands.back());
  case OpKind::VecConcat:
  case OpKind::Imap: {
    IntRange Total{0, 0};
    for (const Value *Part : O.Operands)
      Total = arithmetic(OpKind::Add, Total, length(Part));
    return Total;
  }
  default:
    return {0, MaxRank};
  }
}

/// An Extent that is at least `V`, or null.
const Op *Ranges::boundingExtent(const Value *V) const {
  while (const Op *O = V->Def) {
    if (O->Kind == OpKind::Extent)
      return O;
    bool Shrinks =
        O->Exact && ((O->Kind == OpKind::Sub && of(O->Operands[1]).Low >= 0) ||
                     (O->Kind == OpKind::Add && of(O->Operands[1]).High <= 0));
    if (!Shrinks && O->Kind != OpKind::Min &&
        !(O->Kind == OpKind::Div && of(O->Operands[1]).Low > 0))
      break;
    V = O->Operands[0];
  }
  return nullptr;
}

/// Bounds the product of the non-zero axes. Distinct axes of one array count
/// once, since that array is within the limit.
IntRange Ranges::volume(ValueRange Axes) const {
  constexpr WideInt Huge = WideInt{MaxElements} + 1;
  WideInt Product = 1;
  auto Times = [&](WideInt Factor) {
    Product = std::min(Product * std::max<WideInt>(Factor, 1), Huge);
  };
  DenseSet<const Value *> Arrays;
  DenseSet<std::pair<const Value *, unsigned>> Counted;
  for (const Value *Axis : Axes) {
    const Op *Extent = Axis->Ty.isVec() ? nullptr : boundingExtent(Axis);
    if (Axis->Ty.isVec()) {
      while (const Op *Slice = Axis->definedBy(OpKind::VecSlice))
        Axis = Slice->Operands[0];
      if (length(Axis).High > 0)
        Times(Axis->definedBy(OpKind::Shape) ? MaxSize : Huge);
    } else if (Extent && of(Extent->result()).High == MaxSize &&
               Counted.insert({Extent->Operands[0], Extent->Axis}).second) {
      Times(Arrays.insert(Extent->Operands[0]).second ? MaxSize : 1);
    } else {
      Times(of(Axis).High);
    }
  }
  return {0, Product};
}

bool Ranges::hasSmallAxes(const Op &WithLoop) const {
  // The Imap around this one has answered for the shape of its elements.
  const Op *Outer = WithLoop.Parent->Parent;
  if (Outer && Outer->Kind == OpKind::Imap &&
      afterOuterAxes(*Outer) == axesOf(WithLoop))
    return true;
  if (WithLoop.Kind == OpKind::Imap)
    return volume(WithLoop.Operands).High <= MaxSize;
  return all_of(axesOf(WithLoop),
                [&](const Value *Axis) { return of(Axis).High <= MaxSize; });
}

} // namespace arx::sac
