// Finds the operations that are not reproducible, and follows values back to
// them.

#include "Core/Rounding.h"
#include "Core/Effects.h"
#include "Core/Query.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/ADT/SmallPtrSet.h"
#include <array>
#include <limits>

using namespace llvm;

namespace arx {

/// Whether IEEE 754, or the integers, leave one result.
static bool isExact(MathFn Fn) {
  return is_contained({MathFn::Sqrt, MathFn::Floor, MathFn::Ceil, MathFn::Trunc,
                       MathFn::Round, MathFn::Rint, MathFn::Fma,
                       MathFn::Popcount, MathFn::CountLeadingZeros,
                       MathFn::CountTrailingZeros},
                      Fn);
}

static bool allowsRewriting(const FloatRules &Rules) {
  return Rules.ContractAll || Rules.Reassociate || Rules.NoSignedZeros ||
         Rules.Reciprocal || Rules.ApproximateFunctions;
}

/// The operation that combines result `I` of a Reduce, if it takes just that
/// result's two operands. C++ widens a Bool or a narrow integer to do so.
static const Op *stepOf(const Op &Reduce, size_t I) {
  const Block &Combine = *Reduce.Blocks[1];
  auto Uncast = [](const Value *V) {
    const Op *Cast = V->definedBy(OpKind::Cast);
    return Cast ? Cast->Operands[0] : V;
  };
  const Value *Result = Combine.Results[I];
  const Op *Step = Uncast(Result)->Def;
  if (!Step || Step->Kind > OpKind::Xor)
    return nullptr;
  const Scalar Own = Result->Ty.Element;
  const Scalar Wide = Step->result()->Ty.Element;
  if (Wide != Own && (isFloat(Own) || isFloat(Wide) ||
                      !limitsOf(Wide).contains(limitsOf(Own))))
    return nullptr;
  const std::array Taken{Uncast(Step->Operands[0]), Uncast(Step->Operands[1])};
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
    const Value *Neutral = afterOuterAxes(Reduce)[V->Index];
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
    return !isFloat(O.Operands[0]->Ty.Element);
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
  SmallSetVector<const Function *, 4> Reached;
  Reached.insert(O.Callee);
  bool Same = true;
  for (size_t I = 0; Same && I < Reached.size(); ++I) {
    const Function &Callee = *Reached[I];
    if (!Callee.Body)
      return false;
    walk(*Callee.Body, [&](Op &Inner) {
      Same = Same && hasOneResult(Inner, Callee);
      if (Inner.Kind == OpKind::Call)
        Reached.insert(Inner.Callee);
    });
  }
  return Same;
}

namespace {

/// The operations on which some values depend, through operands, branches,
/// loops and memory.
class Sources {
public:
  explicit Sources(const Function &F) : F(F) {
    walk(*F.Body, [&](Op &O) {
      if (O.Blocks.empty() && !isPure(O.Kind) && O.Kind != OpKind::Select)
        for (const Value *Root : effectsOf(O).Writes)
          Writers[Root].push_back(&O);
    });
  }

  void add(ValueRange Vs) {
    need(Vs);
    while (!Pending.empty())
      follow(Pending.pop_back_val());
  }

  /// Adds `O`, and what decides whether and how often it runs.
  void add(const Op &O) {
    need(O);
    add(ValueRange());
  }

  DenseSet<const Op *> Found;

private:
  void need(ValueRange Vs) {
    for (Value *V : Vs)
      if (!V->isConstant() && Seen.insert(V).second)
        Pending.push_back(V);
  }

  void need(const Op &O) {
    if (!Found.insert(&O).second)
      return;
    if (O.Kind == OpKind::Extent || O.Kind == OpKind::Shape)
      needShape(O.Operands[0]);
    else
      need(O.Operands);
    if (O.Kind == OpKind::Loop)
      need(O.body().Results[0]);
    if (O.Parent->Parent)
      need(*O.Parent->Parent);
  }

  /// The shape of a parameter is given. Another may follow from any elements.
  void needShape(Value *Array) {
    if (rootOf(Array)->Owner != F.Body)
      need(Array);
  }

  void needResults(const Op &O) {
    need(O);
    for (const Block *Inner : O.Blocks)
      need(Inner->Results);
  }

  void follow(Value *V) {
    for (const Op *Writer : Writers.lookup(V))
      need(*Writer);
    if (V->Def && V->Def->Kind == OpKind::If) {
      need(*V->Def);
      for (const Block *Arm : V->Def->Blocks)
        need(Arm->Results[V->Index]);
    } else if (V->Def) {
      needResults(*V->Def);
    } else if (const Op *Loop = V->Owner->Parent) {
      const bool IsIndex = V->Owner == &Loop->body() &&
                           Loop->Kind != OpKind::Loop &&
                           (Loop->Kind != OpKind::For || V->Index == 0);
      IsIndex ? need(*Loop) : needResults(*Loop);
    } else if (V->Ty.isArray()) {
      for (Value *Other : F.Body->Params)
        if (Other->Ty.isArray() && mayOverlap(F, V, Other))
          need(Other);
    }
  }

  const Function &F;
  DenseMap<const Value *, SmallVector<const Op *, 2>> Writers;
  DenseSet<const Value *> Seen;
  Values Pending;
};

} // namespace

ComputedOnce::ComputedOnce(const Function &F) {
  SmallVector<const Op *> Unsteady;
  Values Decisions;
  walk(*F.Body, [&](Op &O) {
    const bool IsSteady = isReproducible(O, F);
    if (!IsSteady)
      Unsteady.push_back(&O);
    const bool ReadsFloat =
        isPure(O.Kind) && any_of(O.Operands, [](const Value *V) {
          return V->Ty.isScalar() && isFloat(V->Ty.Element);
        });
    for (Value *V : O.Results)
      if ((!IsSteady || ReadsFloat) && !isFloat(V->Ty.Element))
        Decisions.push_back(V);
    if (O.Kind == OpKind::Call)
      append_range(Decisions, O.Operands);
  });
  if (Unsteady.empty() || Decisions.empty())
    return;
  Sources Deciding(F);
  Deciding.add(Decisions);
  for (const Op *O : Unsteady)
    if (Deciding.Found.contains(O)) {
      Single.insert(O);
      while (O && Holders.insert(O).second)
        O = O->Parent->Parent;
    }
}

SmallVector<Op *, 2> unsteadyPreconditions(const Function &F) {
  SmallVector<Op *, 2> Found;
  SmallPtrSet<const Op *, 4> Earlier;
  walk(*F.Body, [&](Op &O) {
    if (O.Kind != OpKind::Assert || O.How != Mode::Require) {
      if (!isReproducible(O, F))
        Earlier.insert(&O);
      return;
    }
    if (Earlier.empty())
      return;
    Sources Condition(F);
    Condition.add(O);
    if (any_of(Earlier,
               [&](const Op *One) { return Condition.Found.contains(One); }))
      Found.push_back(&O);
  });
  return Found;
}

} // namespace arx
