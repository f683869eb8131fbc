// Folds reductions, writes, branches, calls and assertions.

#include "Core/Clone.h"
#include "Core/Fold/Fold.h"

namespace arx::fold {

/// Whether a Reduce is a short calculation on shapes, and best written out.
static bool isShortAndPure(const Module &M, const Request &R, ValueRange Axes) {
  constexpr int64_t MaxOps = 512;
  if (Axes.size() != 1 || any_of(R.Types, [](Type Ty) {
        return Ty != Type::index() && Ty != Type::boolean();
      }))
    return false;
  const std::vector<Op *> &Ops = R.body().Ops;
  const std::optional<int64_t> N = Axes[0]->asInt();
  return N && *N >= 0 && *N <= M.MaxRank &&
         *N * static_cast<int64_t>(Ops.size()) <= MaxOps &&
         all_of(Ops, [](const Op *O) {
           return O->is(Trait::Pure) || O->Kind == OpKind::Assert;
         });
}

static std::optional<Values> reduce(Builder &B, const Request &R) {
  const Block &Body = R.body();
  const ValueRange Axes = R.axes();
  Values Total(R.neutral());
  const std::vector<Op *> &Combine = R.combine().Ops;
  if (Body.Ops.empty() && Body.Results == Total && isInt(Total[0], 1) &&
      Combine.size() == 1 && Combine[0]->Kind == OpKind::And &&
      Total.size() == 1)
    return Total;
  if (isVecAxes(Axes)) {
    const std::optional<ValueRange> Known = knownComponents(Axes[0]);
    if (!Known)
      return std::nullopt;
    return B.reduce(*Known, Total, reindex(B, Body, *Known), &R.combine());
  }
  auto Include = [&](ValueRange Index) {
    append_range(Total, Cloner(B).inlineBlock(Body, Index));
    Total = Cloner(B).inlineBlock(R.combine(), Total);
  };
  if (Axes.empty()) {
    Include({});
    return Total;
  }
  if (!isShortAndPure(B.module(), R, Axes))
    return std::nullopt;
  for (uint64_t K = 0; K < Axes[0]->Bits; ++K)
    Include(B.index(static_cast<int64_t>(K)));
  return Total;
}

static std::optional<Values> store(Builder &B, const Request &R) {
  const auto [Root, Axes] = accessRoot(B, R.array(), R.index());
  if (Root == R.array() && ValueRange(Axes) == R.index())
    return std::nullopt;
  B.store(Root, R.element(), Axes);
  return Values{};
}

static std::optional<Values> assign(Builder &B, Value *To, Value *From) {
  Value *Target = withKnownRank(To);
  if (Target->Ty.isAnyRank())
    Target = B.subArray(Target, {}, withKnownRank(From)->Ty.Rank);
  Value *Source = B.subArray(From, {}, Target->Ty.Rank);
  if (Target == To && Source == From)
    return std::nullopt;
  B.assign(Target, Source);
  return Values{};
}

/// Moves the operations of `Taken` to the open block.
static Values splice(Builder &B, Block &Taken) {
  B.reopen(&Taken);
  B.close(passByValue(B, Taken, Taken.Results));
  for (Op *O : std::exchange(Taken.Ops, {}))
    B.append(O);
  return Taken.Results;
}

namespace {

/// Works out which results an If really has to yield.
class Branch {
public:
  Branch(Builder &B, const Request &R)
      : B(B), R(R), Condition(R.condition()), Then(R.thenBlock()),
        Else(R.elseBlock()) {}

  std::optional<Values> fold() {
    const Values OldThen = Then.Results;
    const Values OldElse = Else.Results;
    for (auto [X, Y] : zip(OldThen, OldElse))
      plan(X, Y);
    const bool IsEmpty =
        NewThen.empty() && Then.Ops.empty() && Else.Ops.empty();
    if (!IsEmpty && NewThen == OldThen && NewElse == OldElse)
      return std::nullopt;
    Then.Results = NewThen;
    Else.Results = NewElse;
    if (!IsEmpty)
      Yielded = B.create(R.A, Condition, typesOf(NewThen), R.Blocks);
    Values Results;
    for (auto [X, Y] : zip(OldThen, OldElse))
      Results.push_back(rebuild(X, Y));
    return Results;
  }

private:
  Value *known(Value *X, Value *Y) {
    if (X == Y && !X->Ty.isArray())
      return X;
    if (X->Ty != Type::boolean())
      return nullptr;
    if ((isInt(X, 1) || X == Condition) && (isInt(Y, 0) || Y == Condition))
      return Condition;
    return isInt(X, 0) && isInt(Y, 1) ? B.complement(Condition) : nullptr;
  }

  Value *hideRank(Block &In, Value *A) {
    const Values Results = In.Results;
    B.reopen(&In);
    A = B.subArray(A, {}, AnyRank);
    B.close(Results);
    return A;
  }

  void plan(Value *X, Value *Y) {
    if (known(X, Y))
      return;
    if (haveOneKnownLength(X, Y)) {
      for (auto [XK, YK] : zip(X->Def->components(), Y->Def->components()))
        plan(XK, YK);
      return;
    }
    if (withKnownRank(X)->Ty == withKnownRank(Y)->Ty) {
      X = withKnownRank(X);
      Y = withKnownRank(Y);
    } else if (X->Ty != Y->Ty) {
      X = hideRank(Then, X);
      Y = hideRank(Else, Y);
    }
    NewThen.push_back(X);
    NewElse.push_back(Y);
  }

  Value *rebuild(Value *X, Value *Y) {
    if (Value *V = known(X, Y))
      return V;
    if (haveOneKnownLength(X, Y)) {
      Values Components;
      for (auto [XK, YK] : zip(X->Def->components(), Y->Def->components()))
        Components.push_back(rebuild(XK, YK));
      return B.vecMake(Components);
    }
    Value *V = Yielded[Next++];
    return X->Ty.isAnyRank() || Y->Ty.isAnyRank() ? B.subArray(V, {}, AnyRank)
                                                  : V;
  }

  Builder &B;
  const Request &R;
  Value *Condition;
  Block &Then;
  Block &Else;
  Values NewThen;
  Values NewElse;
  Values Yielded;
  size_t Next = 0;
};

} // namespace

static std::optional<Values> call(Builder &B, const Request &R) {
  const Block *Body = R.A.Callee->Body;
  if (!Body)
    return std::nullopt;
  Values Arguments(R.arguments());
  for (auto [Argument, Param] : zip(Arguments, Body->Params))
    if (Argument->Ty.isArray() && Argument->Ty != Param->Ty)
      Argument = B.subArray(Argument, {}, Param->Ty.Rank);
  if (ValueRange(Arguments) == R.arguments())
    return std::nullopt;
  return B.create(R.A, Arguments, R.Types);
}

std::optional<Values> statement(Builder &B, const Request &R) {
  switch (R.Kind) {
  case OpKind::Reduce:
    return reduce(B, R);
  case OpKind::Store:
    return store(B, R);
  case OpKind::Assign:
    return assign(B, R.array(), R.source());
  case OpKind::If:
    if (const std::optional<int64_t> Taken = R.condition()->asInt())
      return splice(B, *Taken ? R.thenBlock() : R.elseBlock());
    return Branch(B, R).fold();
  case OpKind::Call:
    return call(B, R);
  case OpKind::Assert:
    if (isInt(R.condition(), 1) && R.A.What->Why != Purpose::Result)
      return Values{};
    return std::nullopt;
  default:
    return std::nullopt;
  }
}

} // namespace arx::fold
