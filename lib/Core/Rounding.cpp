// Finds the operations that are not reproducible, and follows values back to
// them.

#include "Core/Rounding.h"
#include "Core/Effects.h"
#include "Core/Query.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/ADT/SmallPtrSet.h"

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

/// Whether neither the order of combining nor the number of times that the
/// neutral value is taken makes a difference.
static bool isOrderless(const Op &Reduce) {
  const Block &Combine = *Reduce.Blocks[1];
  const size_t Count = Reduce.Results.size();
  return all_of(Reduce.Results, [&](const Value *V) {
    const Op *Step = Combine.Results[V->Index]->Def;
    const Value *Neutral = afterOuterAxes(Reduce)[V->Index];
    if (isFloat(V->Ty.Element) || !Step ||
        !is_contained(Step->Operands, Combine.Params[V->Index]) ||
        !is_contained(Step->Operands, Combine.Params[Count + V->Index]))
      return false;
    switch (Step->Kind) {
    case OpKind::Add:
    case OpKind::Xor:
      return isInt(Neutral, 0);
    case OpKind::Mul:
    case OpKind::And:
      return isInt(Neutral, 1) ||
             (Step->Kind == OpKind::And && isInt(Neutral, -1));
    case OpKind::Or:
      return isInt(Neutral, 0);
    case OpKind::Min:
      return Neutral->isConstant() &&
             typeRange(Neutral).Low == limitsOf(V->Ty.Element).High;
    case OpKind::Max:
      return Neutral->isConstant() &&
             typeRange(Neutral).Low == limitsOf(V->Ty.Element).Low;
    default:
      return false;
    }
  });
}

static bool allowsRewriting(const FloatRules &Rules) {
  return Rules.ContractAll || Rules.Reassociate || Rules.NoSignedZeros ||
         Rules.Reciprocal || Rules.ApproximateFunctions;
}

/// Like `isReproducible`, taking every callee to be.
static bool hasOneResult(const Op &O, const Function &F) {
  switch (O.Kind) {
  case OpKind::Reduce:
    return isOrderless(O);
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
