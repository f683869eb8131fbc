// The table of costs.
//
// The figures are round ones for a recent x86-64 core. They only have to rank
// choices, none of which changes a result.

#include "Analysis/Cost.h"

namespace arx {

/// What only the prover or the audit looks at.
constexpr OpCost Free{0, 0};
/// An addition, a product, a comparison, a load or a store.
constexpr OpCost OneInstruction{1, 1};
/// `floor`, `fmin` or `popcount`: an instruction, and one to mend edge cases.
constexpr OpCost ShortFunction{2, 2};
/// Becomes a wide product, a shift, and two steps that round towards zero.
constexpr OpCost DivisionByConstant{4, 1};
/// The divider takes a float about every four cycles.
constexpr OpCost FloatDivision{8, 1};
/// The same unit, and a test for a negative operand.
constexpr OpCost SquareRoot{8, 2};
/// The divider takes an integer about every ten cycles.
constexpr OpCost IntegerDivision{20, 1};
/// `exp`, `pow` or `fmod`: a reduction of the range and a polynomial, or a
/// loop.
constexpr OpCost Routine{20, 20};
/// A branch that is never taken, and the code that reports the failure.
constexpr OpCost RunTimeTest{4, 8};
/// A short loop over the components of a Vec or the elements of a literal.
constexpr OpCost ShortLoop{4, 8};
/// Saving vector registers and passing descriptors, with a small body.
constexpr OpCost FunctionCall{100, 10};

bool isCostlyMath(const Op &O) {
  return O.Kind == OpKind::Math &&
         (mathClass(O.Fn) == MathClass::Approximate || O.Fn == MathFn::Fmod ||
          O.Fn == MathFn::Remainder);
}

OpCost costOf(const Op &O) {
  if (O.is(Trait::Divides)) {
    if (isFloat(O.rhs()->Ty.Element))
      return FloatDivision;
    return O.rhs()->isConstant() ? DivisionByConstant : IntegerDivision;
  }
  switch (O.Kind) {
  case OpKind::Math:
    if (isCostlyMath(O))
      return Routine;
    return O.Fn == MathFn::Sqrt ? SquareRoot : ShortFunction;
  case OpKind::Unravel:
    return {IntegerDivision.Time, ShortLoop.Size};
  case OpKind::Literal:
    return ShortLoop;
  case OpKind::Assert:
    return isTest(O) ? RunTimeTest : Free;
  case OpKind::Measure:
    return Free;
  case OpKind::Call:
    return FunctionCall;
  default:
    return O.family() == Family::Vec ? ShortLoop : OneInstruction;
  }
}

bool isIndexArithmetic(const Op &O) {
  return O.is(Trait::Lanewise) && !O.is(Trait::Divides) &&
         O.result()->Ty == Type::index();
}

double tripsOf(ValueRange Axes) {
  double Trips = 1;
  for (const Value *Axis : Axes)
    Trips *= Axis->isConstant() ? static_cast<double>(Axis->Bits) : Unbounded;
  return std::min(Trips, Unbounded);
}

/// Whether `O` only says where an element is, or how many there are.
static bool isAddressing(const Op &O) {
  if (O.is(Trait::Lanewise))
    return isIndexArithmetic(O) || O.Kind == OpKind::Fits;
  return O.is(Trait::Pure) && O.Kind != OpKind::Unravel;
}

double workOf(const Op &O) {
  if (O.is(Trait::Carries) || O.Kind == OpKind::Call ||
      O.Kind == OpKind::Assign)
    return Unbounded;
  if (O.Kind == OpKind::VecBuild)
    return workOf(O.body());
  const double Own = isAddressing(O) ? 0 : costOf(O).Time;
  if (O.is(Trait::Spans))
    return tripsOf(O.axes()) * (Own + workOf(O.body()));
  if (O.Kind == OpKind::If)
    return Own + workOf(O.thenBlock()) + workOf(O.elseBlock());
  return Own;
}

double workOf(const Block &B) {
  double Total = 0;
  for (const Op *O : B.Ops)
    Total += workOf(*O);
  return std::min(Total, Unbounded);
}

static bool isLoopOrCall(const Op &O) {
  return isLoop(O) || O.Kind == OpKind::Call;
}

bool mayLoop(OpRange Ops) { return anyInside(Ops, isLoopOrCall); }

bool isCostly(OpRange Ops) {
  return anyInside(Ops, [](const Op &In) {
    return isLoopOrCall(In) || isCostlyMath(In) || isTest(In);
  });
}

} // namespace arx
