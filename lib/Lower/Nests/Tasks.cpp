// Divides a space into units, weighs them, and shares them among threads.
//
// The units depend on sizes alone, never on the number of threads.

#include "Lower/Nests/Nests.h"

namespace arx::loops {

using schedule::Workload;

constexpr Type Real = Type::number(Scalar::F64);

Instr *isWorthSharing(Frame &F, Instr *Work) {
  return F.B.lt(F.B.real(Real, F.Plan.Limits.SharedWork), Work);
}

Instr *countTasks(Frame &F, Instr *Work, int64_t Most) {
  Builder &B = F.B;
  Instr *Pairs = B.min(B.div(Work, B.real(Real, 2 * F.Plan.Limits.TaskWork)),
                       B.real(Real, static_cast<double>(Most) / 2));
  return B.pick(isWorthSharing(F, Work),
                B.mul(B.max(B.cast(Scalar::I64, Pairs), 1), 2), 1);
}

static Instr *countRounds(Frame &F, const Instance &I, Workload::Rounds R) {
  if (!R.High)
    return F.B.real(Real, R.Assumed);
  Instr *Count = valueOf(F, I, R.High);
  if (R.Low)
    Count = F.B.sub(Count, valueOf(F, I, R.Low));
  return F.B.cast(Scalar::F64, Count);
}

/// Those of one run.
static Instr *countOperations(Frame &F, const Instance &I,
                              const Workload &Work) {
  Builder &B = F.B;
  Instr *Sum = B.real(Real, Work.Operations);
  for (const Workload &Inner : Work.Blocks) {
    Instr *Times = countRounds(F, I, Inner.Counts.front());
    for (const Workload::Rounds R : drop_begin(Inner.Counts))
      Times = B.mul(Times, countRounds(F, I, R));
    Sum = B.add(Sum, B.mul(Times, countOperations(F, I, Inner)));
  }
  return Sum;
}

Instr *estimateWork(Frame &F, const Instance &I, const NestPlan &P) {
  Builder &B = F.B;
  Instr *Work =
      B.mul(countOperations(F, I, P.Work), B.real(Real, P.OperationTime));
  for (const Workload::Rounds R : P.Work.Counts)
    Work = B.mul(Work, countRounds(F, I, R));
  return Work;
}

static Instr *unitsOf(Frame &F, const Space &S, const Level &L) {
  return F.B.ceilDiv(S.Counts[L.Axis], L.Granule);
}

SmallVector<Level, 4> levelsOf(Frame &F, const Space &S, Instr *PanelWidth) {
  Builder &B = F.B;
  const NestPlan &P = S.P;
  SmallVector<Level, 4> Levels;
  for (const unsigned K : P.outerAxes())
    Levels.push_back({K, B.index(1)});
  if (PanelWidth)
    Levels.push_back({P.Column, PanelWidth});
  if (P.Row)
    Levels.push_back({*P.Row, B.index(P.Rows)});
  const bool IsShort =
      asInt(S.Counts[P.Column]).value_or(INT64_MAX) <= F.Plan.Limits.WholeRow;
  const bool HasOthers = asInt(countUnits(F, S, Levels)).value_or(INT64_MAX) >=
                         F.Plan.Limits.EnoughUnits;
  if (!PanelWidth && !P.masksAll() && !(IsShort && HasOthers))
    Levels.push_back({P.Column, B.index(P.width())});
  erase_if(Levels,
           [&](const Level &L) { return asInt(unitsOf(F, S, L)) == 1; });
  return Levels;
}

Instr *countUnits(Frame &F, const Space &S, ArrayRef<Level> Levels) {
  Instr *Count = F.B.index(1);
  for (const Level &L : Levels)
    Count = F.B.mul(Count, unitsOf(F, S, L));
  return Count;
}

void walkUnits(Frame &F, const Space &S, ArrayRef<Level> Levels, Span Units,
               SpanAction Body) {
  Builder &B = F.B;
  Spans Box = wholeOf(F, S);
  auto Narrow = [&](const Level &L, Span Own) {
    Instr *Last = B.mul(Own.Last, L.Granule);
    Box[L.Axis] = {B.mul(Own.First, L.Granule),
                   asInt(L.Granule) == 1 ? Last
                                         : B.min(Last, S.Counts[L.Axis])};
  };
  if (Levels.size() <= 1) {
    for (const Level &L : Levels)
      Narrow(L, Units);
    return Body(Box);
  }

  // The first unit is found by division, and the rest by counting on from it.
  Instrs Digits(Levels.size());
  Instr *Rest = Units.First;
  for (size_t K = Levels.size(); K-- > 0;) {
    Instr *Count = unitsOf(F, S, Levels[K]);
    Digits[K] = B.variable(K ? B.rem(Rest, Count) : Rest);
    Rest = K ? B.div(Rest, Count) : nullptr;
  }
  Instr *Left = B.variable(B.sub(Units.Last, Units.First));
  B.repeat([&] {
    Instr *Remaining = B.get(Left);
    Instr *First = B.get(Digits.back());
    Instr *Each = unitsOf(F, S, Levels.back());
    Instr *Count = B.min(Remaining, B.sub(Each, First));
    Narrow(Levels.back(), {First, B.add(First, Count)});
    B.set(Digits.back(), 0);
    // Where the last level is covered whole, the box takes several such rounds.
    const size_t Above = Levels.size() - 2;
    Instr *Room = B.sub(unitsOf(F, S, Levels[Above]), B.get(Digits[Above]));
    Instr *Rounds =
        B.pick(B.eq(Count, Each), B.min(B.div(Remaining, Each), Room), 1);
    Instr *Carry = Rounds;
    for (size_t K = Above + 1; K-- > 0;) {
      Instr *Digit = B.get(Digits[K]);
      Narrow(Levels[K],
             {Digit, B.add(Digit, K == Above ? Rounds : B.index(1))});
      Instr *Next = B.add(Digit, Carry);
      Instr *Wraps = B.eq(Next, unitsOf(F, S, Levels[K]));
      B.set(Digits[K], B.pick(Wraps, 0, Next));
      Carry = B.cast(Scalar::I64, Wraps);
    }
    Body(Box);
    Remaining = B.sub(Remaining, B.mul(Count, Rounds));
    B.set(Left, Remaining);
    return B.lt(0, Remaining);
  });
}

void distribute(Frame &F, Instr *Count, Instr *Work, Sharing How,
                function_ref<void(Frame &, Span)> Body) {
  Builder &B = F.B;
  const arx::Function &Source = *F.Fn.Source;
  Frame Task(
      F.U, F.S,
      F.U.newFunction(Function::Role::Task, Source.Name + ".loop", Source));

  Task.StackLeft = std::max(F.StackLeft, F.Plan.Limits.TaskStackBytes);
  Task.B.Where = B.Where;
  const Span Range = {Task.B.parameter(Type::index()),
                      Task.B.parameter(Type::index())};
  Body(Task, Range);
  finish(Task);
  // Each value that is older than the task becomes a parameter.
  SmallMapVector<Instr *, Instr *, 8> Taken;
  forEachInstr(Task.Fn.Body, [&](Instr &I) {
    for (Instr *&Operand : I.Operands)
      if (!Operand->is(InstrTrait::Shared) && Operand->Id < Range.First->Id) {
        Instr *&Param = Taken[Operand];
        Operand = Param = Param ? Param : Task.B.parameter(Operand->Ty);
      }
  });

  Instr *Grain = B.variable(Count);
  B.ifRarely(isWorthSharing(F, Work), [&] {
    Instr *Share = B.ceilDiv(Count, countTasks(F, Work, MaxElements));
    if (How.Whole > How.Least) {
      Instr *Each = B.ceilDiv(Count, B.workers());
      Share = B.pick(B.le(Each, How.Whole), B.max(Share, Each), Share);
    }
    Instr *Awake = B.workers(/*OnlyAwake=*/true);
    Instr *Pays = B.either(B.lt(1, Awake),
                           B.lt(B.real(Real, F.Plan.Limits.WakingWork), Work));
    B.set(Grain, B.pick(Pays, B.max(Share, How.Least), Count));
  });
  Instr *Size = B.get(Grain);
  Instrs Whole = {B.index(0), Count};
  append_range(Whole, make_first_range(Taken));
  B.ifRarely(
      B.lt(Size, Count),
      [&] {
        B.parallel(Task.Fn, Count, Size,
                   InstrRange(Whole).take_back(Taken.size()));
      },
      [&] { B.call(Task.Fn, Whole); });
}

} // namespace arx::loops
