// Estimates of how much work operations do, and of what must not be lost.

#include "Optimize/Work.h"
#include "Core/Effects.h"

using namespace llvm;

namespace arx::opt {

double tripsOf(ValueRange Axes) {
  double Trips = 1;
  for (const Value *Axis : Axes)
    Trips *= Axis->isConstant() ? static_cast<double>(Axis->Bits) : Unbounded;
  return std::min(Trips, Unbounded);
}

double costOf(const Op &O) {
  constexpr double Division = 4;
  constexpr double Transcendental = 24;
  switch (O.Kind) {
  case OpKind::Imap:
  case OpKind::Reduce:
    return tripsOf(outerAxes(O)) * (costOf(O.body()) + 1);
  case OpKind::For:
  case OpKind::Loop:
  case OpKind::Call:
  case OpKind::Assign:
    return Unbounded;
  case OpKind::If:
    return 1 + costOf(*O.Blocks[0]) + costOf(*O.Blocks[1]);
  case OpKind::VecBuild:
    return costOf(O.body());
  case OpKind::Math:
    if (isCostlyMath(O))
      return Transcendental;
    return O.Fn == MathFn::Sqrt ? Division : 1;
  case OpKind::Div:
  case OpKind::Rem:
    if (isFloat(O.result()->Ty.Element))
      return Division;
    return O.Operands[1]->isConstant() ? 1 : Transcendental;
  case OpKind::Unravel:
    return Transcendental;
  case OpKind::Assert:
    return isTest(O) ? 1 : 0;
  case OpKind::Select:
  case OpKind::Store:
  case OpKind::Literal:
    return 1;
  default:
    return O.Kind <= OpKind::Pick && O.result()->Ty != Type::index() ? 1 : 0;
  }
}

double costOf(const Block &B) {
  double Total = 0;
  for (const Op *O : B.Ops)
    Total += costOf(*O);
  return std::min(Total, Unbounded);
}

bool holds(const Op &O, function_ref<bool(const Op &)> Matches) {
  return Matches(O) || any_of(O.Blocks, [&](const Block *B) {
           return any_of(B->Ops, [&](Op *In) { return holds(*In, Matches); });
         });
}

bool isLoop(const Op &O) {
  return is_contained(
      {OpKind::Imap, OpKind::Reduce, OpKind::For, OpKind::Loop, OpKind::Call},
      O.Kind);
}

bool makesArray(const Op &O) {
  return O.Kind != OpKind::SubArray &&
         any_of(O.Results, [](const Value *V) { return V->Ty.isArray(); });
}

bool isCostlyMath(const Op &O) {
  return O.Kind == OpKind::Math &&
         ((O.Fn <= MathFn::Lgamma && O.Fn != MathFn::Sqrt) ||
          is_contained({MathFn::Atan2, MathFn::Pow, MathFn::Hypot, MathFn::Fmod,
                        MathFn::Remainder},
                       O.Fn));
}

bool isRequire(const Op &O) {
  return O.Kind == OpKind::Assert && O.How == Mode::Require;
}

bool isCostly(const Op &O) {
  return holds(O, [](const Op &In) {
    return isLoop(In) || isCostlyMath(In) || isTest(In);
  });
}

} // namespace arx::opt
