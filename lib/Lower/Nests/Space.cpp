// Evaluates the bounds of a nest, and loops over parts of them.

#include "Lower/Nests/Nests.h"
#include "Support/Transformation.h"

namespace arx::loops {

static Transformation MergedAxes("merge-axes");

/// Runs the axes before the last as part of it, from the inside out, for as
/// long as each row of every array follows straight on from the one before.
static void mergeAxes(Frame &F, const Instance &I, Space &S) {
  Builder &B = F.B;
  const OpList Accesses = accessesAlongLastAxis(*S.P.Loops);
  Instr *&Columns = S.Counts.back();
  Instr *Adjoins = nullptr;
  for (unsigned Back = 1; Back <= S.P.Merged; ++Back) {
    for (const Op *Access : Accesses) {
      const Instrs Strides = stridesOf(F, I.array(Access->array()));
      Adjoins = B.both(Adjoins, B.eq(Strides.rbegin()[Back],
                                     B.mul(Strides.back(), Columns)));
    }
    ++MergedAxes;
    Instr *&Count = S.Counts.rbegin()[Back];
    // A count that is not positive leaves the space empty either way.
    Instr *Merges = B.both(Adjoins, asInt(Adjoins) ? nullptr : B.lt(0, Count));
    Columns = B.pick(Merges, B.mul(Columns, Count), Columns);
    Count = B.pick(Merges, 1, Count);
  }
}

/// Whether a nest may have so many iterations that counting them wraps. One
/// that ends at a failed check can be given any bounds.
static bool mayBeVast(const schedule::Nest &N) {
  const OpKind Kind = N.Root->Kind;
  if (Kind == OpKind::Imap || (Kind == OpKind::Reduce && N.Axes.size() == 1))
    return false;
  return effectsOf(*N.Root).MayFail || any_of(N.Axes, [](const Axis &A) {
           return !isModerate(A.High) || (A.Low && !isModerate(A.Low));
         });
}

/// Leaves at most `MaxElements` iterations, which no run gets to the end of. A
/// count that has wrapped is negative.
static void limitCounts(Builder &B, Instrs &Counts) {
  // Short axes of constant length stay so, as the plan expects.
  int64_t Left = MaxElements;
  SmallVector<Instr **, 4> Long;
  for (Instr *&Count : reverse(Counts))
    if (const int64_t N = asInt(Count).value_or(0);
        N > 0 && Left / N >= INT32_MAX)
      Left /= N;
    else
      Long.push_back(&Count);
  Instr *Room = B.index(Left);
  for (Instr **Count : Long) {
    Instr *Wraps = B.lt(*Count, 0);
    *Count = B.pick(Wraps, Room, B.min(*Count, Room));
    if (Count != Long.back())
      Room = B.div(Room, B.max(*Count, 1));
  }
}

Space spaceOf(Frame &F, const Instance &I, const NestPlan &P,
              std::optional<Span> Rows) {
  Builder &B = F.B;
  Space S = {P, {}, {}};
  for (const Axis &A : P.Loops->Axes) {
    Instr *Start = A.Low ? valueOf(F, I, A.Low) : B.index(0);
    Instr *End = valueOf(F, I, A.High);
    S.Starts.push_back(Start);
    S.Counts.push_back(
        P.root().Kind == OpKind::For ? B.sub(B.max(End, Start), Start) : End);
  }
  if (mayBeVast(*P.Loops))
    limitCounts(B, S.Counts);
  if (Rows) {
    S.Starts[0] = Rows->First;
    S.Counts[0] = B.sub(Rows->Last, Rows->First);
  }
  mergeAxes(F, I, S);
  return S;
}

Instr *hasIterations(Frame &F, const Space &S) {
  Instr *Any = nullptr;
  for (Instr *Count : S.Counts)
    Any = F.B.both(Any, F.B.lt(0, Count));
  return Any;
}

Spans wholeOf(Frame &F, const Space &S) {
  Spans Whole;
  for (Instr *Count : S.Counts)
    Whole.push_back({F.B.index(0), Count});
  return Whole;
}

void forEach(Builder &B, Span Range, function_ref<void(Instr *)> Body,
             bool Unroll) {
  const std::optional<int64_t> Count = asInt(B.sub(Range.Last, Range.First));
  if (!Count || (*Count > 1 && !Unroll))
    return B.forLoop(Range.First, Range.Last, 1, Body);
  for (int64_t K = 0; K < *Count; ++K)
    Body(B.add(Range.First, K));
}

void forEachPart(Builder &B, Span Range, InstrOrInt Size,
                 function_ref<void(Span)> Body) {
  if (asInt(B.le(B.sub(Range.Last, Range.First), Size)) == 1)
    return Body(Range);
  Instr *Next = B.variable(Range.First);
  B.repeat([&] {
    Instr *First = B.get(Next);
    Instr *Last = B.add(First, B.min(Size, B.sub(Range.Last, First)));
    Body({First, Last});
    B.set(Next, Last);
    return B.lt(Last, Range.Last);
  });
}

static void sweepAxes(Frame &F, Tile T, const Space &S, ArrayRef<Span> Part,
                      ArrayRef<unsigned> Axes, unsigned Unrolled, Action Body) {
  if (Axes.empty())
    return Body();
  const unsigned K = Axes.front();
  auto Round = [&](Instr *Position) {
    for (Instance *I : T)
      I->bind(S.P.Loops->Axes[K].Index, F.B.add(S.Starts[K], Position));
    sweepAxes(F, T, S, Part, Axes.drop_front(), Unrolled, Body);
  };
  forEach(F.B, Part[K], Round, Axes.size() <= Unrolled);
}

void sweepOuter(Frame &F, Tile T, const Space &S, ArrayRef<Span> Part,
                unsigned Unrolled, Action Body) {
  sweepAxes(F, T, S, Part, S.P.outerAxes(), Unrolled, Body);
}

} // namespace arx::loops
