// Works out how the values of a loop body change along one axis.

#include "Schedule/Variation.h"
#include "Core/Query.h"
#include <numeric>

using namespace llvm;

namespace arx::loops {

using enum Slope::Form;

/// The steepest index that has breaks, and the longest cycle that repeats.
constexpr int64_t MaxStep = 16;

bool followsIndexArithmetic(const Op &O) {
  const Scalar To = O.result()->Ty.Element;
  if (!isInteger(To) || !isInteger(O.Operands.back()->Ty.Element))
    return false;
  switch (O.Kind) {
  case OpKind::Cast:
    return bitWidth(To) == 64 || O.Exact ||
           limitsOf(To).contains(limitsOf(O.Operands[0]->Ty.Element));
  case OpKind::Add:
  case OpKind::Sub:
  case OpKind::Mul:
  case OpKind::Neg:
    return bitWidth(To) == 64 || O.Exact;
  default:
    return is_contained({OpKind::Div, OpKind::Rem, OpKind::Shr, OpKind::Min,
                         OpKind::Max, OpKind::Pick},
                        O.Kind);
  }
}

static Slope plus(Slope X, Slope Y) {
  if (X.isZero() || Y.isZero())
    return X.isZero() ? Y : X;
  // Steps that cancel do not make a value uniform in the emitted code.
  if (X.isLinear() && Y.isLinear())
    return X.Step == -Y.Step ? Slope{Irregular}
                             : Slope{Linear, X.Step + Y.Step};
  const auto [Less, More] = std::minmax(X.Kind, Y.Kind);
  if (More == Repeating)
    return {Less == Linear || Less == Repeating ? Repeating : Irregular};
  return {std::max(More, Scaled)};
}

static Slope times(Slope X, std::optional<int64_t> Factor) {
  if (X.isZero() || Factor == 1)
    return X;
  const bool IsSmall = Factor && *Factor && llvm::isInt<24>(*Factor);
  if (X.isLinear() && IsSmall && llvm::isInt<24>(X.Step))
    return {Linear, X.Step * *Factor};
  if (X.Kind == Repeating)
    return {IsSmall && std::abs(*Factor) <= 4 ? Repeating : Irregular};
  return {std::max(X.Kind, Scaled)};
}

/// The constant that an operation divides by, if that makes a short cycle; or
/// 0.
static int64_t cycleOf(const Op &O) {
  const int64_t N = O.Operands.back()->asInt().value_or(0);
  if (O.Kind == OpKind::Shr)
    return isUInt<2>(N - 1) ? 1 << N : 0;
  const bool Divides = O.Kind == OpKind::Div || O.Kind == OpKind::Rem;
  return Divides && N > 0 && (isPowerOf2_64(N) || N == 3) && N <= MaxStep ? N
                                                                          : 0;
}

Variation::Variation(const Prepared &P, OpRange Ops, const Value *Index,
                     BoundTest IsBounded)
    : P(P) {
  Slopes[Index] = {Linear, 1};
  follow(Ops, IsBounded);
}

Slope Variation::ofAccess(const Op &Access) const {
  Value *Array = Access.Operands[0];
  const ValueRange Index = indexOf(Access);
  if (varies(Array))
    return {Irregular};
  if (isPositional(Access))
    return (*this)[Index[0]];
  Slope Total;
  for (auto [Axis, I] : enumerate(Index)) {
    if (!varies(I))
      continue;
    const std::optional<int64_t> Stride = P.strideOf(Array, Axis);
    if (!Stride && Axis + 1 == Index.size() && (*this)[I] == Slope{Linear, 1})
      Total = plus(Total, {Switched});
    else
      Total = plus(Total, times((*this)[I], Stride));
  }
  return Total;
}

unsigned Variation::slopedOperand(const Op &Clamp) const {
  const unsigned Last = Clamp.Operands.size() - 1;
  return varies(Clamp.Operands[Last]) ? Last : Last - 1;
}

Slope Variation::arithmetic(const Op &O) const {
  if (!followsIndexArithmetic(O))
    return {Irregular};
  const Value *Left = O.Operands[O.Kind == OpKind::Pick];
  const Value *Right = O.Operands.back();
  const Slope X = (*this)[Left];
  const Slope Y = (*this)[Right];

  switch (O.Kind) {
  case OpKind::Cast:
    return X;
  case OpKind::Neg:
    return times(X, -1);
  case OpKind::Add:
    return plus(X, Y);
  case OpKind::Sub:
    return plus(X, times(Y, -1));
  case OpKind::Mul:
    if (X.isZero() || Y.isZero())
      return X.isZero() ? times(Y, Left->asInt()) : times(X, Right->asInt());
    break;
  case OpKind::Div:
  case OpKind::Rem:
  case OpKind::Shr:
    if (X == Slope{Linear, 1} && cycleOf(O))
      return {Repeating};
    break;
  case OpKind::Pick:
    if (!varies(O.Operands[0]) && std::max(X.Kind, Y.Kind) <= Switched)
      return X == Y ? X : Slope{Switched};
    break;
  default:
    break;
  }
  return {Irregular};
}

std::optional<Slope> Variation::withinRun(const Op &O,
                                          BoundTest IsBounded) const {
  if (O.Operands.size() < 2 || O.Kind > OpKind::Pick)
    return std::nullopt;
  const Value *Left = O.Operands[O.Kind == OpKind::Pick];
  const Value *Right = O.Operands.back();
  const Slope X = (*this)[Left];
  const Slope Y = (*this)[Right];
  auto IsRegular = [&](const Value *V) {
    return (*this)[V].isLinear() && std::abs((*this)[V].Step) <= MaxStep &&
           IsBounded(V, *this);
  };
  if (X == Y || !IsRegular(Left) || !IsRegular(Right))
    return std::nullopt;
  switch (O.Kind) {
  case OpKind::Eq:
  case OpKind::Ne:
  case OpKind::Lt:
  case OpKind::Le:
    return Slope{};
  case OpKind::Pick:
    if (!Breaks.contains(O.Operands[0]->Def))
      return std::nullopt;
    [[fallthrough]];
  case OpKind::Min:
  case OpKind::Max:
    if (X.isZero() || Y.isZero())
      return X.isZero() ? Y : X;
    return std::nullopt;
  case OpKind::Div:
  case OpKind::Rem:
    if (X.Step == 1 && Y.isZero() &&
        Right->asInt().value_or(INT64_MAX) > 2 * MaxStep)
      return O.Kind == OpKind::Div ? Slope{} : X;
    return std::nullopt;
  default:
    return std::nullopt;
  }
}

bool Variation::markIrregular(const Value *V) {
  return Slopes.try_emplace(V, Slope{Irregular}).second;
}

/// Returns whether anything inside varies.
bool Variation::followBlocks(const Op &O, BoundTest IsBounded) {
  auto Varies = [&](const Value *V) { return varies(V); };
  const arx::Block &Body = O.body();
  const bool Carries = O.Kind == OpKind::For || O.Kind == OpKind::Loop;
  const auto [First, Params, Next] = Carries ? carriedBy(O) : Carried();
  const ValueRange Control = ValueRange(O.Operands).drop_back(First.size());

  for (auto [Param, Initial] : zip(Params, First))
    if (varies(Initial) || Param->Ty.isArray())
      markIrregular(Param);
  // Where bounds move, a counter's range at the start of a run does not last.
  if (IsBounded && any_of(Control, Varies))
    for (const Value *Counter :
         ValueRange(Body.Params).drop_back(Params.size()))
      markIrregular(Counter);

  bool Inside = false;
  for (bool Changed = true; std::exchange(Changed, false);) {
    for (const arx::Block *Inner : O.Blocks) {
      Inside |= follow(Inner->Ops, IsBounded);
      Inside |= any_of(Inner->Results, Varies);
    }
    for (auto [Param, Yielded] : zip(Params, Next))
      Changed |= varies(Yielded) && markIrregular(Param);
  }

  const bool Diverges = any_of(Control, Varies) ||
                        (O.Kind == OpKind::Loop && varies(Body.Results[0]));
  for (const Value *Result : O.Results) {
    const unsigned K = Result->Index;
    bool Differs = Inside;
    if (Carries)
      Differs = varies(Params[K]);
    else if (O.Kind == OpKind::If)
      Differs = varies(Body.Results[K]) || varies(O.Blocks[1]->Results[K]);
    auto IsZeroOrUnit = [&](const arx::Block *Side) {
      const Slope S = (*this)[Side->Results[K]];
      return S.Kind <= Switched && (S.Step == 0 || S.Step == 1);
    };
    const bool Switches = O.Kind == OpKind::If && !Diverges &&
                          Result->Ty == arx::Type::index() &&
                          all_of(O.Blocks, IsZeroOrUnit);
    if (Differs || Diverges)
      Slopes[Result] = {Switches ? Switched : Irregular};
  }
  return Inside;
}

bool Variation::follow(OpRange Ops, BoundTest IsBounded) {
  bool Any = false;
  for (const Op *O : Ops) {
    bool Varies =
        any_of(O->Operands, [&](const Value *V) { return varies(V); });
    if (!O->Blocks.empty()) {
      Varies |= followBlocks(*O, IsBounded);
    } else if (Varies && O->Kind <= OpKind::Fits) {
      const std::optional<Slope> Settled =
          IsBounded ? withinRun(*O, IsBounded) : std::nullopt;
      if (Settled)
        Breaks.insert(O);
      const Slope S = Settled ? *Settled : arithmetic(*O);
      if (!S.isZero())
        Slopes[O->result()] = S;
      if (S.Kind == Repeating && (*this)[O->Operands[0]].isLinear())
        Period = std::lcm<unsigned>(Period, std::max<int64_t>(cycleOf(*O), 1));
    } else if (Varies) {
      for (const Value *Result : O->Results)
        markIrregular(Result);
    }
    // Each iteration has its own arrays, apart from a table that is only read.
    for (const Value *Result : O->Results)
      if (Result->Ty.isArray() && O->Kind != OpKind::SubArray &&
          (O->Kind != OpKind::Literal || P.Written.contains(Result) ||
           P.Passed.contains(Result))) {
        markIrregular(Result);
        Varies = true;
      }
    if (Varies)
      Varying.insert(O);
    Any |= Varies;
  }
  return Any;
}

} // namespace arx::loops
