// Runs several sweeps of a stencil over each strip of rows while it is in
// cache.
//
// A sweep may be at a row once all earlier ones are `Skew` rows past it. So
// each sweep of a round trails the one before by that much, and every element
// is computed once, from the same values as in program order:
//
//   sweep 2    aaaawwwwbbbb    Each thread runs a trapezium, a or b, strip by
//   sweep 1    aaaaawwbbbbb    strip. Then come the wedges w between them.
//   sweep 0    aaaaaabbbbbb
//
// An array that the loop carries alternates between two buffers, by the parity
// of the step.

#include "Lower/Nests/Nests.h"
#include "Support/Transformation.h"

namespace arx::loops {

using schedule::partnerOf;
using schedule::Reach;
using schedule::Stage;

static Transformation Skewed("skew-steps");
static Transformation SwappedSteps("skew-swapped-arrays");
static Transformation StepsInTarget("skew-into-target");

static Instr *isOdd(Builder &B, Instr *N) {
  return B.eq(B.binary(OpKind::And, N, 1), 1);
}

namespace {

/// A carried array that each step makes anew. The last step writes `Result`.
struct Alternation {
  Array Initial;
  Array Result;
  Instr *Spare;
};

/// The rows that sweep `d` of a round covers: from `First + d * Slope` up to
/// `Last - d * Slope`. `End` bounds them once they are moved on by the skew.
struct Region {
  Instr *First;
  Instr *Last;
  Instr *Slope;
  Instr *End;
};

class SkewedLoop {
public:
  SkewedLoop(Frame &F, const Instance &I, const Op &For)
      : F(F), B(F.B), For(For), Form(F.Plan.Steps.at(&For)),
        Before(Instance::inside(I)), Low(valueOf(F, I, For.low())),
        Count(B.sub(B.max(valueOf(F, I, For.high()), Low), Low)),
        Runs(B.lt(0, Count)), RowBytes(B.index(1)) {}

  Bindings emit() {
    for (Value *Written : effectsOf(For).Writes)
      countRow(Before.array(Written));
    for (const Stage &S : Form.Stages)
      if (F.Plan.Places[*S.Sweep].Kind == Storage::Home::Steps)
        findMemory(*S.Sweep);
    takeSwapped();
    B.ifElse(
        Runs, [&] { emitRounds(); },
        [&] {
          for (const Alternation &A : make_second_range(Variables))
            copyElements(F, A.Result, A.Initial);
        });
    Bindings Results(For.Results.size(), Array());
    for (const auto &[Place, A] : Variables)
      Results[Place] = A.Result;
    for (const auto &[Place, A] : Swapped) {
      Results[Place] = swappedAt(B, Place, Count);
      if (const size_t Other = partnerOf(For, Place); Place < Other)
        B.ifElse(isOdd(B, Count),
                 [&] { swapBuffers(F, *A.Owner, *Swapped.at(Other).Owner); });
    }
    return Results;
  }

private:
  /// Computes a value that is the same in every step, before the loop.
  Instr *fixed(Value *V) {
    if (isDefinedBy(V, For)) {
      for (Value *Operand : V->Def->Operands)
        if (isDefinedBy(Operand, For))
          fixed(Operand);
      emitOps(F, &Before, V->Def);
    }
    return V->Ty.isScalar() ? valueOf(F, Before, V) : nullptr;
  }

  void countRow(const Array &A) { RowBytes = B.add(RowBytes, rowBytes(B, A)); }

  void findMemory(const Op &Imap) {
    Value *Made = Imap.result();
    const Carried Parts = carriedBy(For);
    const size_t Place = find(Parts.Next, Made) - Parts.Next.begin();
    const bool IsCarried = Place < Parts.Next.size();
    const Array Initial =
        IsCarried ? Before.array(Parts.Initial[Place]) : Array();

    // The extents are valid only if a step runs.
    Array A = {nullptr, Made->Ty.Element};
    for (auto [Axis, Extent] : enumerate(allAxes(Imap)))
      A.Extents.push_back(B.pick(
          Runs, fixed(Extent), IsCarried ? Initial.Extents[Axis] : B.index(0)));
    countRow(A);
    Array Whole = A;
    Whole.Region = F.S.NextRegion++;
    Whole.Data =
        scratch(F, B.pick(B.lt(IsCarried ? 1 : 0, Count), bytesOf(F, A), 0));
    Before.bind(Made, Whole);
    if (!IsCarried)
      return;
    countRow(A);
    if (const Value *Target =
            F.Plan.Places.Arrays.at(For.Results[Place]).Target) {
      ++StepsInTarget;
      A.Data = Before.array(Target).Data;
    } else {
      allocate(F, A, For.Results[Place]);
    }
    Variables[Place] = {Initial, A, Whole.Data};
  }

  /// Gives a buffer of its own to each variable that no Imap makes.
  void takeSwapped() {
    SmallPtrSet<Buffer *, 4> Taken;
    for (auto [Place, Initial] : enumerate(carriedBy(For).Initial)) {
      if (Variables.contains(Place))
        continue;
      ++SwappedSteps;
      const bool IsDead =
          Variables.empty() && F.Plan.Lives->diesAt(rootOf(Initial), For);
      Array &A = Swapped[Place] = takeOrCopy(F, Before, Initial, IsDead, Taken);
      A.Region = TravellingRegion;
      countRow(A);
    }
  }

  Array swappedAt(Builder &In, size_t Place, Instr *Step) const {
    Array A = Swapped.at(Place);
    const Array &Other = Swapped.at(partnerOf(For, Place));
    A.Data = In.pick(isOdd(In, Step), Other.Data, A.Data);
    for (auto [Extent, Theirs] : zip(A.Extents, Other.Extents))
      Extent = In.pick(isOdd(In, Step), Theirs, Extent);
    return A;
  }

  /// Binds all that the sweeps of one step use.
  Instance enter(Frame &In, Instr *Step) const {
    Builder &B = In.B;
    Instance I = Instance::inside(Before);
    const Carried Parts = carriedBy(For);
    I.bind(For.body().Params[0], B.add(Low, Step));
    Instr *IsFirst = B.eq(Step, 0);
    Instr *WritesResult = isOdd(B, B.sub(Count, Step));
    for (const auto &[Place, A] : Variables) {
      Array Next = Before.array(Parts.Next[Place]);
      Array Previous = Next;
      Next.Data = B.pick(WritesResult, A.Result.Data, A.Spare);
      Previous.Data = B.pick(IsFirst, A.Initial.Data,
                             B.pick(WritesResult, A.Spare, A.Result.Data));
      for (auto [Extent, First] : zip(Previous.Extents, A.Initial.Extents))
        Extent = B.pick(IsFirst, First, Extent);
      I.bind(Parts.Params[Place], Previous);
      I.bind(Parts.Next[Place], Next);
    }
    for (const size_t Place : make_first_range(Swapped))
      I.bind(Parts.Params[Place], swappedAt(B, Place, Step));
    for (const Stage &S : Form.Stages)
      if (const Value *Target = F.Plan.Places[*S.Sweep].Target)
        I.bind(S.Sweep->result(), Array(I.array(Target)));
    emitOps(In, &I, Form.Scalars);
    return I;
  }

  /// The row from which those of a sweep are counted. It is 0 unless they lie
  /// so far out that distances between rows could wrap.
  Instr *originOf(const Op &Sweep) {
    if (Sweep.Kind != OpKind::For || isModerate(Sweep.low()))
      return B.index(0);
    Instr *First = fixed(Sweep.low());
    return B.pick(B.eq(First, limit(First)), 0, First);
  }

  Span rowsOf(const Instance &I, const Op &Sweep, Instr *Origin) {
    if (Sweep.Kind == OpKind::For) {
      const Span Own = {fixed(Sweep.low()), fixed(Sweep.high())};
      if (asInt(Origin) == 0)
        return Own;
      // No run gets to the end of `MaxElements` rows.
      Instr *Length = B.sub(B.max(Own.Last, Own.First), Own.First);
      Instr *First = B.sub(Own.First, Origin);
      return {First, B.add(First, B.pick(B.lt(Length, 0), MaxElements,
                                         B.min(Length, MaxElements)))};
    }
    return {B.index(0), Sweep.Kind == OpKind::Imap
                            ? fixed(Sweep.axes().front())
                            : I.array(Sweep.array()).Extents[0]};
  }

  /// Any distance from `MaxElements` up rules out a skew, so sums stop there.
  Instr *limit(Instr *X) { return B.max(B.min(X, MaxElements), -MaxElements); }

  Instr *measure(const Reach &R, Span Own) {
    Instr *Total = B.index(0);
    for (auto [Kind, V] : R.Terms) {
      Instr *X = limit(fixed(V));
      if (Kind == Distance::Form::Offset)
        X = B.max(X, B.sub(0, X));
      else if (Kind == Distance::Form::Floor)
        X = B.sub(X, limit(Own.First));
      else
        X = B.sub(limit(Own.Last), B.add(X, 1));
      Total = limit(B.add(Total, B.max(X, 0)));
    }
    return Total;
  }

  /// Finds the rows, the skew and the height of a strip, and returns the work
  /// of one sweep.
  Instr *survey() {
    const Instance First = enter(F, B.index(0));
    Instr *Work = B.real(Type::number(Scalar::F64), 0);
    Instr *Farthest = B.index(0);
    Instr *FarthestWrite = Farthest;
    All = {B.index(INT64_MAX), B.index(INT64_MIN)};
    for (const Stage &S : Form.Stages) {
      const Op &Sweep = *S.Sweep;
      Instr *Origin = Origins.emplace_back(originOf(Sweep));
      const Span Own = Rows.emplace_back(rowsOf(First, Sweep, Origin));
      // Rows with different origins cannot be compared.
      Farthest = B.pick(B.eq(Origin, 0), Farthest, MaxElements);
      Instr *Any = B.lt(Own.First, Own.Last);
      All = {B.pick(Any, B.min(All.First, Own.First), All.First),
             B.pick(Any, B.max(All.Last, Own.Last), All.Last)};
      for (const Reach &R : S.Reaches) {
        Farthest = B.max(Farthest, measure(R, Own));
        if (R.Writes)
          FarthestWrite = B.max(FarthestWrite, measure(R, Own));
      }
      if (const NestPlan *P = First.Loops->find(Sweep))
        Work = B.add(Work, estimateWork(F, First, *P));
    }
    Skew = B.mul(B.ceilDiv(B.add(Farthest, FarthestWrite), Form.SkewGranule),
                 Form.SkewGranule);
    Height =
        roundHeight(B, Form.Height,
                    B.max(B.div(Form.Height.Bytes, RowBytes),
                          B.div(B.sub(All.Last, All.First), Form.MaxStrips)));
    return B.div(Work, B.real(Work->Ty, static_cast<double>(Rows.size())));
  }

  void emitSweep(Frame &In, const Instance &I, const Op &Sweep,
                 Span Part) const {
    Builder &B = In.B;
    B.Where = Sweep.Where;
    if (Sweep.Kind != OpKind::Assign)
      return emitNest(In, I, Sweep,
                      Sweep.Results.empty() ? Array() : I.array(Sweep.result()),
                      Part);
    Array Sides[] = {I.array(Sweep.array()), I.array(Sweep.source())};
    for (Array &A : Sides) {
      A.Data = A.at(B, B.mul(Part.First, stridesOf(In, A)[0]));
      A.Extents[0] = B.sub(Part.Last, Part.First);
    }
    copyElements(In, Sides[0], Sides[1]);
  }

  /// `Round` counts sweeps, over all the steps.
  void emitRegion(Frame &In, Span Round, const Region &R) const {
    Builder &B = In.B;
    forEachPart(B, {R.First, R.End}, Height, [&](Span Strip) {
      B.forLoop(Round.First, Round.Last, 1, [&](Instr *Number) {
        Instr *Depth = B.sub(Number, Round.First);
        Instr *Lag = B.mul(Depth, Skew);
        Instr *Inset = B.mul(Depth, R.Slope);
        Instr *First = B.max(B.sub(Strip.First, Lag), B.add(R.First, Inset));
        Instr *Last = B.min(B.sub(Strip.Last, Lag), B.sub(R.Last, Inset));
        const Instance I = enter(In, B.div(Number, Rows.size()));
        Instr *Turn = B.rem(Number, Rows.size());
        for (auto [Index, S, Own, Origin] :
             enumerate(Form.Stages, Rows, Origins)) {
          const Span Part = {B.max(First, Own.First), B.min(Last, Own.Last)};
          B.ifElse(B.both(B.eq(Turn, Index), B.lt(Part.First, Part.Last)), [&] {
            emitSweep(In, I, *S.Sweep,
                      {B.add(Part.First, Origin), B.add(Part.Last, Origin)});
          });
        }
      });
    });
  }

  /// `Work` is that of the whole round, which is cut into `Parts` of `Size`
  /// rows.
  void emitRound(Span Round, Instr *Work, Instr *Parts, Instr *Size) {
    Instr *Spread = B.mul(B.sub(B.sub(Round.Last, Round.First), 1), Skew);
    Instr *Phases = B.pick(B.both(B.lt(1, Parts), B.lt(0, Spread)), 2, 1);
    B.forLoop(0, Phases, 1, [&](Instr *Phase) {
      Instr *IsWedge = B.eq(Phase, 1);
      Instr *Share = B.div(B.cast(Scalar::F64, B.pick(IsWedge, Spread, Size)),
                           B.cast(Scalar::F64, Size));
      distribute(
          F, B.sub(Parts, Phase), B.mul(Work, Share), {},
          [&](Frame &Task, Span Own) {
            Builder &B = Task.B;
            forEach(B, Own, [&](Instr *Part) {
              Instr *Top = B.add(All.First, B.mul(Part, Size));
              Instr *Seam = B.add(Top, Size);
              // The outermost sides have no neighbour to keep away from.
              Instr *First = B.pick(B.eq(Part, 0), B.sub(Top, Spread), Top);
              Instr *Last = B.pick(B.eq(B.add(Part, 1), Parts),
                                   B.add(All.Last, Spread), Seam);
              emitRegion(Task, Round,
                         {B.pick(IsWedge, Seam, First), Last,
                          B.pick(IsWedge, B.sub(0, Skew), Skew),
                          B.add(Last, B.pick(IsWedge, B.mul(Spread, 2), 0))});
            });
          });
    });
  }

  void emitRounds() {
    Instr *Work = survey();
    B.ifElse(B.lt(All.First, All.Last), [&] {
      // A product that wrapped could be 0. No run gets as far as this limit.
      const auto Stages = static_cast<int64_t>(Rows.size());
      Instr *Sweeps = B.mul(
          Stages > 1 ? B.min(Count, INT64_MAX / 2 / Stages) : Count, Stages);
      Instr *Length = B.sub(All.Last, All.First);
      Instr *Pitch = B.max(Skew, 1);
      Instr *InCache = B.div(Form.RoundBytes, RowBytes);
      Instr *Depth =
          B.min(B.add(B.div(InCache, Pitch), 1), B.min(Sweeps, Form.MaxSweeps));
      auto WorkOf = [&](Instr *N) {
        return B.mul(Work, B.cast(Scalar::F64, N));
      };
      Instr *Threads = B.min(B.workers(), Length);
      Instr *Parts = B.min(countTasks(F, WorkOf(Depth), MaxElements), Threads);
      Instr *Size = B.div(Length, Parts);
      // Wedges must not meet, and should be a small part of the whole.
      Depth =
          B.min(Depth, B.add(B.div(B.div(Size, Form.WedgeParts), Pitch), 1));
      Depth = B.ceilDiv(Sweeps, B.ceilDiv(Sweeps, Depth));
      forEachPart(B, {B.index(0), Sweeps}, Depth, [&](Span Round) {
        emitRound(Round, WorkOf(Depth), Parts, Size);
      });
    });
  }

  Frame &F;
  Builder &B;
  const Op &For;
  const schedule::StepPlan &Form;
  /// What is the same in every step.
  Instance Before;
  Instr *Low;
  Instr *Count;
  Instr *Runs;
  /// One row of each array that changes.
  Instr *RowBytes;
  /// The loop's variables, by place.
  std::map<size_t, Alternation> Variables;
  std::map<size_t, Array> Swapped;

  /// The rows of each stage, counted from its origin, and a span that holds
  /// them all.
  Instrs Origins;
  Spans Rows;
  Span All = {};
  Instr *Skew = nullptr;
  Instr *Height = nullptr;
};

} // namespace

void emitSteps(Frame &F, Instance &I, const Op &For) {
  ++Skewed;
  I.bindAll(For.Results, SkewedLoop(F, I, For).emit());
}

} // namespace arx::loops
