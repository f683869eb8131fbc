// Works out how the values of a loop body change along one axis.

#include "Analysis/Index/Variation.h"
#include "Analysis/Index/Indices.h"
#include <numeric>

namespace arx {

using enum Slope::Form;

/// The steepest index that has breaks, and the longest cycle that repeats.
constexpr int64_t MaxStep = 16;
/// The most that a repeating index is scaled by, and still lies close together.
constexpr int64_t MaxRepeatingFactor = 4;
/// Steps of so many bits can be multiplied and added up without wrapping.
constexpr unsigned StepBits = 24;

std::pair<Value *, Value *> sidesOf(const Op &O) {
  if (O.Kind == OpKind::Pick)
    return {O.ifTrue(), O.ifFalse()};
  if (hasPart(O.Kind, Part::Operand))
    return {O.operand(), O.operand()};
  return {O.lhs(), O.rhs()};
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
  const bool IsSmall = Factor && *Factor && llvm::isInt<StepBits>(*Factor);
  if (X.isLinear() && IsSmall && llvm::isInt<StepBits>(X.Step))
    return {Linear, X.Step * *Factor};
  if (X.Kind == Repeating)
    return {IsSmall && std::abs(*Factor) <= MaxRepeatingFactor ? Repeating
                                                               : Irregular};
  return {std::max(X.Kind, Scaled)};
}

/// The constant that an operation divides by, if that makes a short cycle; or
/// 0.
static int64_t cycleOf(const Op &O) {
  if (!O.is(Trait::Divides) && O.Kind != OpKind::Shr)
    return 0;
  int64_t N = O.rhs()->asInt().value_or(0);
  if (O.Kind == OpKind::Shr && N > 0 && N <= MaxStep)
    N = int64_t{1} << N;
  return N > 0 && (isPowerOf2_64(N) || N == OddCycle) && N <= MaxStep ? N : 0;
}

Variation::Variation(const ArrayLayouts &Arrays, OpRange Ops,
                     const Value *Index, BoundTest IsBounded)
    : Arrays(Arrays) {
  Slopes[Index] = {Linear, 1};
  follow(Ops, IsBounded);
}

Slope Variation::ofAccess(const Op &Access) const {
  Value *Array = Access.array();
  const ValueRange Index = Access.index();
  if (varies(Array))
    return {Irregular};
  if (Access.Flat)
    return (*this)[Index[0]];
  Slope Total;
  for (auto [Axis, I] : enumerate(Index)) {
    if (!varies(I))
      continue;
    const std::optional<int64_t> Stride = Arrays.strideOf(Array, Axis);
    if (!Stride && Axis + 1 == Index.size() && (*this)[I] == Slope{Linear, 1})
      Total = plus(Total, {Switched});
    else
      Total = plus(Total, times((*this)[I], Stride));
  }
  return Total;
}

Slope Variation::arithmetic(const Op &O) const {
  if (!followsIndexArithmetic(O))
    return {Irregular};
  const auto [Left, Right] = sidesOf(O);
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
    if (!varies(O.condition()) && std::max(X.Kind, Y.Kind) <= Switched)
      return X == Y ? X : Slope{Switched};
    break;
  default:
    break;
  }
  return {Irregular};
}

std::optional<Slope> Variation::withinRun(const Op &O,
                                          BoundTest IsBounded) const {
  if (!O.is(Trait::Binary) && !O.is(Trait::Compares) && O.Kind != OpKind::Pick)
    return std::nullopt;
  const auto [Left, Right] = sidesOf(O);
  const Slope X = (*this)[Left];
  const Slope Y = (*this)[Right];
  auto IsRegular = [&](const Value *V) {
    return (*this)[V].isLinear() && std::abs((*this)[V].Step) <= MaxStep &&
           IsBounded(V, *this);
  };
  if (X == Y || !IsRegular(Left) || !IsRegular(Right))
    return std::nullopt;
  if (O.is(Trait::Compares))
    return Slope{};
  const bool Clamps = O.Kind == OpKind::Pick
                          ? Breaks.contains(O.condition()->Def)
                          : O.is(Trait::Chooses);
  if (Clamps && (X.isZero() || Y.isZero()))
    return X.isZero() ? Y : X;
  // A smaller divisor leaves runs that are too short for vectors.
  if (O.is(Trait::Divides) && X.Step == 1 && Y.isZero() &&
      Right->asInt().value_or(INT64_MAX) > 2 * MaxStep)
    return O.Kind == OpKind::Div ? Slope{} : X;
  return std::nullopt;
}

/// Returns whether anything inside varies.
bool Variation::followBlocks(const Op &O, BoundTest IsBounded) {
  auto Varies = [&](const Value *V) { return varies(V); };
  const Block &Body = O.Kind == OpKind::If ? O.thenBlock() : O.body();
  const bool Carries = O.is(Trait::Carries);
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
    for (const Block *Inner : O.Blocks) {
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
      Differs = varies(Body.Results[K]) || varies(O.elseBlock().Results[K]);
    auto IsZeroOrUnit = [&](const Block *Side) {
      const Slope S = (*this)[Side->Results[K]];
      return S.Kind <= Switched && (S.Step == 0 || S.Step == 1);
    };
    const bool Switches = O.Kind == OpKind::If && !Diverges &&
                          Result->Ty == Type::index() &&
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
    } else if (Varies && O->is(Trait::Lanewise)) {
      const std::optional<Slope> Settled =
          IsBounded ? withinRun(*O, IsBounded) : std::nullopt;
      if (Settled)
        Breaks.insert(O);
      const Slope S = Settled ? *Settled : arithmetic(*O);
      if (!S.isZero())
        Slopes[O->result()] = S;
      if (S.Kind == Repeating && cycleOf(*O))
        Period = std::lcm<unsigned>(Period, cycleOf(*O));
    } else if (Varies) {
      for (const Value *Result : O->Results)
        markIrregular(Result);
    }
    // Each iteration has its own arrays, apart from a table that is only read.
    for (const Value *Result : O->Results)
      if (Result->Ty.isArray() && O->Kind != OpKind::SubArray &&
          (O->Kind != OpKind::Literal || Arrays.Written.contains(Result) ||
           Arrays.Passed.contains(Result))) {
        markIrregular(Result);
        Varies = true;
      }
    if (Varies)
      Varying.insert(O);
    Any |= Varies;
  }
  return Any;
}

} // namespace arx
