// Estimates of how much work operations do, and of what must not be lost.

#include "Optimize/Work.h"
#include "Analysis/Memory/Effects.h"

using namespace llvm;

namespace arx::opt {

double oldCostOf(const Op &O) {
  constexpr double Division = 4;
  constexpr double Transcendental = 24;
  switch (O.Kind) {
  case OpKind::Imap:
  case OpKind::Reduce:
    return tripsOf(outerAxes(O)) * (oldCostOf(O.body()) + 1);
  case OpKind::For:
  case OpKind::Loop:
  case OpKind::Call:
  case OpKind::Assign:
    return Unbounded;
  case OpKind::If:
    return 1 + oldCostOf(*O.Blocks[0]) + oldCostOf(*O.Blocks[1]);
  case OpKind::VecBuild:
    return oldCostOf(O.body());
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

double oldCostOf(const Block &B) {
  double Total = 0;
  for (const Op *O : B.Ops)
    Total += oldCostOf(*O);
  return std::min(Total, Unbounded);
}

} // namespace arx::opt
