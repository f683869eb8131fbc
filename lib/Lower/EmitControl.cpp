// Emits branches, and loops that keep their order. Instances that agree on the
// condition or the bounds go together; lanes that disagree are masked.

#include "Lower/Nests/Nests.h"
#include "Support/Transformation.h"

namespace arx::loops {

static Transformation MaskedBranches("mask-branch");
static Transformation GuardedTerms("guard-terms");
static Transformation UnrolledLoops("unroll-loop");
static Transformation DivergentLoops("mask-while-loop");

using Cells = SmallVector<Cell, 2>;

void forEachGroup(Frame &F, Tile T, ValueRange Vs, TileAction Emit) {
  SmallVector<std::pair<Instrs, SmallVector<Instance *, 8>>, 2> Groups;
  for (Instance *I : T) {
    Instrs Key = valuesOf(F, *I, Vs);
    if (any_of(Key, [](const Instr *X) { return X->Ty.isVector(); }))
      Key.push_back(I->Mask);
    auto *Group =
        find_if(Groups, [&](const auto &G) { return G.first == Key; });
    (Group == Groups.end() ? Groups.emplace_back(Key, Tile()) : *Group)
        .second.push_back(I);
  }
  for (const auto &Group : Groups)
    Emit(Group.second);
}

/// Holds the result `V` of an If as plainly as each of `Sides` allows.
static Cell cellForBranch(Frame &F, const Instance &I, Value *V,
                          ArrayRef<const arx::Block *> Sides) {
  auto Yielded = map_range(Sides, [&](const arx::Block *Side) {
    return spreadOf(F, I, Side->Results[V->Index]);
  });
  if (!V->Ty.isScalar() || all_of(Yielded, std::mem_fn(&Spread::isUniform)))
    return makeCell(F, I, V, 1);
  if (V->Ty == arx::Type::index() &&
      all_of(Yielded, [&](const Spread &X) { return spacingOf(F.B, X); }))
    return makePatternCell(F, I.Lanes);
  return makeCell(F, I, V, I.Lanes);
}

static void emitBranch(Frame &F, Tile T, const Op &O, Instr *Condition) {
  Builder &B = F.B;
  SmallVector<const arx::Block *, 2> Possible;
  if (asInt(Condition) != 0)
    Possible.push_back(&O.thenBlock());
  if (asInt(Condition) != 1)
    Possible.push_back(&O.elseBlock());
  Block Then;
  Block Else;
  auto InEachSide = [&](function_ref<void(const arx::Block &)> Emit) {
    for (const arx::Block *Side : Possible)
      B.extend(Side == &O.thenBlock() ? Then : Else, [&] { Emit(*Side); });
  };
  InEachSide([&](const arx::Block &Side) { emitBlock(F, T, Side.Ops); });

  SmallVector<Cells, 4> Results(T.size());
  for (auto [I, Own] : zip(T, Results))
    for (Value *V : O.Results)
      Own.push_back(cellForBranch(F, *I, V, Possible));
  InEachSide([&](const arx::Block &Side) {
    for (auto [I, Own] : zip(T, Results))
      fill(F, *I, Own, Side.Results,
           [&](const Value *V) { return F.Plan.Lives->diesAt(V, Side); });
  });
  B.ifElse(Condition, std::move(Then), std::move(Else));
  for (auto [I, Own] : zip(T, Results))
    I->bindAll(O.Results, read(F, Own));
}

/// Cuts instances with one mask down to the lanes of `Taken`, and returns
/// whether they are to run `Side`.
static Instr *narrow(Frame &F, Instances &Inside, Instr *Taken,
                     const arx::Block &Side) {
  Builder &B = F.B;
  Instr *Mask = B.both(Inside[0].Mask, Taken);
  Instr *Any = B.anyLane(Mask);
  const bool IsUntested = !asInt(Any) && F.Plan.Untested.contains(&Side);
  for (Instance &I : Inside) {
    I.Mask = Mask;
    I.MayBeEmpty = IsUntested;
  }
  return IsUntested ? B.boolean(true) : Any;
}

/// Variables for `Vs` in the lanes of `I`, of which some may never be set.
static Instrs zeroed(Builder &B, const Instance &I, ValueRange Vs) {
  return map_to_vector<4>(Vs, [&](const Value *V) {
    return B.variable(B.zero(Type::number(V->Ty.Element, I.Lanes)));
  });
}

/// Runs one side of an If in the lanes of `Taken`, and returns its variables.
static SmallVector<Instrs, 4> emitMasked(Frame &F, Tile T,
                                         const arx::Block &Side, Instr *Taken) {
  Builder &B = F.B;
  Instances Inside = insideEach(T);
  SmallVector<Instrs, 4> Results;
  for (const Instance *I : T)
    Results.push_back(zeroed(B, *I, Side.Results));
  B.ifElse(narrow(F, Inside, Taken, Side), [&] {
    emitOps(F, tileOf(Inside), Side.Ops);
    for (auto [I, Variables] : zip(Inside, Results))
      setAll(B, Variables, valuesOf(F, I, Side.Results));
  });
  return Results;
}

void emitIf(Frame &F, Tile T, const Op &O) {
  Builder &B = F.B;
  Instr *Condition = valueOf(F, *T[0], O.condition());
  if (!Condition->Ty.isVector())
    return emitBranch(F, T, O, Condition);
  ++MaskedBranches;
  const auto Then = emitMasked(F, T, O.thenBlock(), Condition);
  const auto Else = emitMasked(F, T, O.elseBlock(), B.complement(Condition));
  for (auto [I, Xs, Ys] : zip(T, Then, Else))
    for (auto [Result, X, Y] : zip(O.Results, Xs, Ys)) {
      Instr *First = B.get(X);
      I->bind(Result, B.pick(Condition, First, B.get(Y)));
    }
}

/// Splits a conjunction into what all the lanes agree on, and the rest.
static void splitCondition(Frame &F, const Instance &I, const Value *Condition,
                           Instr *&Uniform, Instr *&InLanes,
                           unsigned Depth = 0) {
  // Conditions share their parts, so a full walk may take exponential time.
  constexpr unsigned MaxDepth = 8;
  Instr *X = valueOf(F, I, Condition);
  const Op *Both = Condition->definedBy(OpKind::And);
  if (!X->Ty.isVector())
    Uniform = F.B.both(Uniform, X);
  else if (!Both || Depth > MaxDepth)
    InLanes = F.B.both(InLanes, X);
  else
    for (const Value *Part : Both->Operands)
      splitCondition(F, I, Part, Uniform, InLanes, Depth + 1);
}

void emitWhere(Frame &F, Tile T, const Op &If, TileAction Then) {
  Builder &B = F.B;
  ++GuardedTerms;
  forEachGroup(F, T, If.condition(), [&](Tile Group) {
    Instr *Runs = B.boolean(true);
    Instr *InLanes = nullptr;
    splitCondition(F, *Group[0], If.condition(), Runs, InLanes);
    Instances Inside = insideEach(Group);
    if (InLanes)
      Runs = B.both(Runs, narrow(F, Inside, InLanes, If.thenBlock()));
    B.ifElse(Runs, [&] {
      emitBlock(F, tileOf(Inside), If.thenBlock().Ops);
      Then(tileOf(Inside));
    });
  });
}

/// The cells for what a loop carries, filled with their first values.
static Cells startLoop(Frame &F, const Instance &I, const Op &O) {
  const arx::Carried Parts = carriedBy(O);
  Cells Carried;
  for (auto [Result, Param] : zip(O.Results, Parts.Params))
    Carried.push_back(makeCell(
        F, I, Result, I.Lanes > 1 && I.Along->varies(Param) ? I.Lanes : 1));
  fill(F, I, Carried, Parts.Initial,
       [&](const Value *V) { return F.Plan.Lives->diesAt(V, O); });
  return Carried;
}

static void emitRound(Frame &F, Tile T, const Op &O, ArrayRef<Cells> Carried) {
  const arx::Block &Body = O.body();
  const arx::Carried Parts = carriedBy(O);
  for (auto [I, Own] : zip(T, Carried))
    I->bindAll(Parts.Params, read(F, Own));
  emitBlock(F, T, Body.Ops);
  for (auto [I, Own] : zip(T, Carried))
    fill(F, *I, Own, Parts.Next,
         [&](const Value *V) { return F.Plan.Lives->diesAt(V, Body); });
}

void emitFor(Frame &F, Tile T, const Op &O) {
  if (T[0]->Loops->find(O)) {
    for (const Instance *I : T)
      emitNest(F, *I, O);
    return;
  }
  if (F.Plan.Steps.contains(&O))
    return emitSteps(F, *T[0], O);
  SmallVector<Cells, 4> Carried;
  for (const Instance *I : T)
    Carried.push_back(startLoop(F, *I, O));
  auto Round = [&](Instr *Counter) {
    for (Instance *I : T)
      I->bind(O.body().Params[0], Counter);
    emitRound(F, T, O, Carried);
  };
  Instr *Low = valueOf(F, *T[0], O.low());
  Instr *High = valueOf(F, *T[0], O.high());
  switch (T[0]->Loops->InOrder.at(&O).Kind) {
  case schedule::OrderPlan::Form::Rolled:
    F.B.forLoop(Low, High, 1, Round);
    break;
  case schedule::OrderPlan::Form::Unrolled:
    ++UnrolledLoops;
    forEach(F.B, {Low, High}, Round, /*Unroll=*/true);
    break;
  case schedule::OrderPlan::Form::LeftToTarget:
    F.B.unscheduledLoop(Low, High, Round);
    break;
  }
  for (auto [I, Own] : zip(T, Carried))
    I->bindAll(O.Results, read(F, Own));
}

/// Goes on while any lane of any instance does. The others keep the results
/// that they left with.
static void emitDivergentLoop(Frame &F, Tile T, const Op &O) {
  ++DivergentLoops;
  Builder &B = F.B;
  SmallVector<Cells, 4> Carried;
  Instrs Active;
  SmallVector<Instrs, 4> Results;
  for (const Instance *I : T) {
    Carried.push_back(startLoop(F, *I, O));
    Active.push_back(
        B.variable(I->Mask ? I->Mask : B.splat(B.boolean(true), I->Lanes)));
    Results.push_back(zeroed(B, *I, O.Results));
  }
  B.repeat([&] {
    Instances Rounds = insideEach(T);
    for (auto [Round, Lanes] : zip(Rounds, Active)) {
      Round.Mask = B.get(Lanes);
      Round.MayBeEmpty = T.size() > 1;
    }
    emitRound(F, tileOf(Rounds), O, Carried);
    Instr *Any = B.boolean(false);
    for (auto [Round, Lanes, Own] : zip(Rounds, Active, Results)) {
      const Instrs Next = valuesOf(F, Round, O.body().Results);
      for (auto [Result, X] : zip(Own, drop_begin(Next)))
        B.set(Result, B.pick(Round.Mask, X, B.get(Result)));
      Instr *Again = B.both(Round.Mask, Next[0]);
      B.set(Lanes, Again);
      Any = B.either(Any, Again);
    }
    return B.anyLane(Any);
  });
  for (auto [I, Own] : zip(T, Results))
    I->bindAll(O.Results, getAll(B, Own));
}

void emitLoop(Frame &F, Tile T, const Op &O) {
  const Value *Again = O.body().Results[0];
  const bool Diverges = T[0]->Lanes > 1 && T[0]->Along->varies(Again);
  if (Diverges && F.Plan.Untested.contains(&O.body()))
    return emitDivergentLoop(F, T, O);
  for (Instance *I : T) {
    if (Diverges) {
      emitDivergentLoop(F, I, O);
      continue;
    }
    const Cells Carried = startLoop(F, *I, O);
    F.B.repeat([&] {
      emitRound(F, I, O, Carried);
      return valueOf(F, *I, Again);
    });
    I->bindAll(O.Results, read(F, Carried));
  }
}

} // namespace arx::loops
