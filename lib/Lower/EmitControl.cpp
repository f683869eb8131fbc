// Emits branches, and loops that keep their order. Instances that agree on the
// condition or the bounds go together; lanes that disagree are masked.

#include "Core/Query.h"
#include "Lower/Nests/Nests.h"
#include "Support/Transformation.h"

using namespace llvm;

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

static void emitBranch(Frame &F, Tile T, const Op &O, Instr *Condition) {
  Builder &B = F.B;
  Block Sides[2];
  for (auto [Side, Source] : zip(Sides, O.Blocks))
    if (asInt(Condition) != (Source == &O.elseBlock()))
      B.extend(Side, [&] { emitBlock(F, T, Source->Ops); });

  SmallVector<Cells, 4> Results;
  for (Instance *I : T) {
    Cells &Own = Results.emplace_back();
    for (Value *V : O.Results) {
      const bool Differs =
          V->Ty.isScalar() && any_of(O.Blocks, [&](arx::Block *S) {
            return asInt(Condition) != (S == &O.elseBlock()) &&
                   !spreadOf(F, *I, S->Results[V->Index]).isUniform();
          });
      const bool IsEven =
          Differs && V->Ty == arx::Type::index() &&
          all_of(O.Blocks, [&](arx::Block *S) {
            return asInt(Condition) == (S == &O.elseBlock()) ||
                   spacingOf(B, spreadOf(F, *I, S->Results[V->Index]));
          });
      Own.push_back(IsEven ? makePatternCell(F, I->Lanes)
                           : makeCell(F, *I, V, Differs ? I->Lanes : 1));
    }
  }
  for (auto [Side, Source] : zip(Sides, O.Blocks))
    if (asInt(Condition) != (Source == &O.elseBlock()))
      B.extend(Side, [&] {
        for (auto [I, Own] : zip(T, Results))
          fill(F, *I, Own, Source->Results, [&](const Value *V) {
            return F.Plan.Lives->diesAt(V, *Source);
          });
      });
  B.ifElse(Condition, std::move(Sides[0]), std::move(Sides[1]));
  for (auto [I, Own] : zip(T, Results))
    bindAll(*I, O.Results, read(F, Own));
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

/// Runs one side of an If in the lanes of `Taken`, and returns its variables.
static SmallVector<Instrs, 4> emitMasked(Frame &F, Tile T,
                                         const arx::Block &Side, Instr *Taken) {
  Builder &B = F.B;
  Instances Inside;
  SmallVector<Instrs, 4> Results;
  for (const Instance *I : T) {
    Inside.push_back(Instance::inside(*I));
    Results.emplace_back();
    for (const Value *V : Side.Results)
      Results.back().push_back(
          B.variable(B.zero(Type::number(V->Ty.Element, I->Lanes))));
  }
  B.ifElse(narrow(F, Inside, Taken, Side), [&] {
    emitOps(F, tileOf(Inside), Side.Ops);
    for (auto [I, Variables] : zip(Inside, Results))
      for (auto [Variable, X] : zip(Variables, valuesOf(F, I, Side.Results)))
        B.set(Variable, X);
  });
  return Results;
}

static void emitIfInGroup(Frame &F, Tile T, const Op &O) {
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

void emitIf(Frame &F, Tile T, const Op &O) {
  forEachGroup(F, T, O.condition(),
               [&](Tile Group) { emitIfInGroup(F, Group, O); });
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
    Instances Inside;
    for (const Instance *I : Group)
      Inside.push_back(Instance::inside(*I));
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
    bindAll(*I, Parts.Params, read(F, Own));
  emitBlock(F, T, Body.Ops);
  for (auto [I, Own] : zip(T, Carried))
    fill(F, *I, Own, Parts.Next,
         [&](const Value *V) { return F.Plan.Lives->diesAt(V, Body); });
}

static void emitForInGroup(Frame &F, Tile T, const Op &O) {
  if (T[0]->Loops->find(O)) {
    for (const Instance *I : T)
      emitNest(F, *I, O, nullptr);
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
    bindAll(*I, O.Results, read(F, Own));
}

void emitFor(Frame &F, Tile T, const Op &O) {
  forEachGroup(F, T, {O.low(), O.high()},
               [&](Tile Group) { emitForInGroup(F, Group, O); });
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
    Results.emplace_back();
    for (const Value *V : O.Results)
      Results.back().push_back(
          B.variable(B.zero(Type::number(V->Ty.Element, I->Lanes))));
  }
  B.repeat([&] {
    Instances Rounds;
    for (auto [I, Lanes] : zip(T, Active)) {
      Instance &Round = Rounds.emplace_back(Instance::inside(*I));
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
    for (auto [V, Result] : zip(O.Results, Own))
      I->bind(V, B.get(Result));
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
    bindAll(*I, O.Results, read(F, Carried));
  }
}

} // namespace arx::loops
