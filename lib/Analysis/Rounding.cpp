// Finds the operations that are not reproducible, and follows values back to
// them.

#include "Analysis/Rounding.h"
#include "Analysis/DataFlow.h"
#include <array>
#include <limits>

namespace arx {

/// Whether IEEE 754, or the integers, leave one result.
static bool isExact(MathFn Fn) {
  return mathClass(Fn) == MathClass::ToWhole ||
         mathClass(Fn) == MathClass::CountsBits || Fn == MathFn::Sqrt ||
         Fn == MathFn::Fma;
}

static bool allowsRewriting(const FloatRules &Rules) {
  return Rules.ContractAll || Rules.Reassociate || Rules.NoSignedZeros ||
         Rules.Reciprocal || Rules.ApproximateFunctions;
}

/// The operation that combines result `I` of a Reduce, if it takes just that
/// result's two operands. C++ widens a Bool or a narrow integer to do so.
static const Op *stepOf(const Op &Reduce, size_t I) {
  const Block &Combine = Reduce.combine();
  auto Uncast = [](const Value *V) {
    const Op *Cast = V->definedBy(OpKind::Cast);
    return Cast ? Cast->operand() : V;
  };
  const Value *Result = Combine.Results[I];
  const Op *Step = Uncast(Result)->Def;
  if (!Step || !Step->is(Trait::Binary) || Step->is(Trait::Shifts))
    return nullptr;
  const Scalar Own = Result->Ty.Element;
  const Scalar Wide = Step->result()->Ty.Element;
  if (Wide != Own && (isFloat(Own) || isFloat(Wide) ||
                      !limitsOf(Wide).contains(limitsOf(Own))))
    return nullptr;
  const std::array Taken{Uncast(Step->lhs()), Uncast(Step->rhs())};
  return is_contained(Taken, Combine.Params[I]) &&
                 is_contained(Taken, Combine.Params[Reduce.Results.size() + I])
             ? Step
             : nullptr;
}

/// Whether neither the order of combining nor the number of times that the
/// neutral value is taken makes a difference.
static bool isOrderless(const Op &Reduce, const FloatRules &Rules) {
  return all_of(Reduce.Results, [&](const Value *V) {
    const Op *Step = stepOf(Reduce, V->Index);
    const Value *Neutral = Reduce.neutral()[V->Index];
    const Scalar S = V->Ty.Element;
    if (!Step || !Neutral->isConstant())
      return false;
    if (isFloat(S)) {
      constexpr double Infinity = std::numeric_limits<double>::infinity();
      return !allowsRewriting(Rules) && ((Step->Kind == OpKind::Minimum &&
                                          Neutral->asFloat() == Infinity) ||
                                         (Step->Kind == OpKind::Maximum &&
                                          Neutral->asFloat() == -Infinity));
    }
    const WideInt Start = typeRange(Neutral).Low;
    switch (Step->Kind) {
    case OpKind::Add:
    case OpKind::Or:
    case OpKind::Xor:
      return Start == 0;
    case OpKind::Mul:
      return Start == 1;
    case OpKind::And:
      return Start == (isSigned(S) ? -1 : limitsOf(S).High);
    case OpKind::Min:
      return Start == limitsOf(S).High;
    case OpKind::Max:
      return Start == limitsOf(S).Low;
    default:
      return false;
    }
  });
}

/// Like `isReproducible`, taking every callee to be.
static bool hasOneResult(const Op &O, const Function &F) {
  switch (O.Kind) {
  case OpKind::Reduce:
    return isOrderless(O, F.Floats);
  case OpKind::MulAdd:
    return false;
  case OpKind::Bitcast:
    // The sign and payload of a NaN are not specified.
    return !isFloat(O.operand()->Ty.Element);
  case OpKind::Math:
    if (!isExact(O.Fn))
      return false;
    [[fallthrough]];
  case OpKind::Add:
  case OpKind::Sub:
  case OpKind::Mul:
  case OpKind::Div:
    return !isFloat(O.result()->Ty.Element) || !allowsRewriting(F.Floats);
  default:
    return true;
  }
}

bool isReproducible(const Op &O, const Function &F) {
  if (O.Kind != OpKind::Call)
    return hasOneResult(O, F);
  return all_of(reachableFrom(O.Callee), [](const Function *Callee) {
    return Callee->Body && !anyInside(Callee->Body->Ops, [&](const Op &Inner) {
             return !hasOneResult(Inner, *Callee);
           });
  });
}

/// The operations of `F` that are not reproducible, in order.
static OpList unsteadyOps(const Function &F) {
  OpList Found;
  SmallDenseMap<const Function *, bool> IsSteadyCallee;
  walk(*F.Body, [&](const Op &O) {
    if (O.Kind == OpKind::Call && !IsSteadyCallee.contains(O.Callee))
      IsSteadyCallee[O.Callee] = isReproducible(O, F);
    if (O.Kind == OpKind::Call ? !IsSteadyCallee[O.Callee]
                               : !hasOneResult(O, F))
      Found.push_back(&O);
  });
  return Found;
}

ComputedOnce::ComputedOnce(const Function &F) {
  const OpList Unsteady = unsteadyOps(F);
  if (Unsteady.empty())
    return;
  Values Decisions;
  auto IsFloat = [](const Value *V) { return isFloat(V->Ty.Element); };
  auto NoteDecisions = [&](const Op &O) {
    copy_if(O.Results, std::back_inserter(Decisions), std::not_fn(IsFloat));
  };
  for (const Op *O : Unsteady)
    NoteDecisions(*O);
  walk(*F.Body, [&](const Op &O) {
    if (O.Kind == OpKind::Call)
      append_range(Decisions, O.arguments());
    else if (O.is(Trait::Lanewise) && any_of(O.Operands, IsFloat))
      NoteDecisions(O);
  });
  if (Decisions.empty())
    return;
  Sources Deciding(F);
  Deciding.add(Decisions);
  for (const Op *O : Unsteady)
    if (Deciding.contains(*O)) {
      Single.insert(O);
      while (O && Holders.insert(O).second)
        O = O->Parent->Parent;
    }
}

SmallVector<Op *, 2> unsteadyPreconditions(const Function &F) {
  SmallVector<Op *, 2> Found;
  OpList Earlier;
  walk(*F.Body, [&](Op &O) {
    if (!isReproducible(O, F))
      Earlier.push_back(&O);
    if (!isRequire(O) || Earlier.empty())
      return;
    Sources Condition(F);
    Condition.add(O);
    if (any_of(Earlier,
               [&](const Op *One) { return Condition.contains(*One); }))
      Found.push_back(&O);
  });
  return Found;
}

} // namespace arx
