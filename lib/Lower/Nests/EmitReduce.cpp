// Emits a Reduce: in the lanes of the loop around it, or else in vectors of its
// own with several accumulators, and on threads if it is large.
//
// The order of the additions depends on the sizes alone.

#include "Analysis/Memory/Effects.h"
#include "Core/Query.h"
#include "Lower/Nests/Nests.h"
#include "Support/Transformation.h"

using namespace llvm;

namespace arx::loops {

static Transformation InVectors("vectorise-reduction");
static Transformation UnrolledReductions("unroll-reduction");
static Transformation InChunks("share-reduction");

/// The most parts that a reduction is shared in.
constexpr int64_t MaxChunks = 128;
/// A chunk runs to its end even after another has failed. So a reduction that
/// may fail is shared in rounds of about this much work: a second or so.
constexpr double MaxRoundWork = 0x1p33;

namespace {

/// The running results of one Reduce, for each of some instances.
class Reduction {
public:
  Reduction(Frame &F, Tile Outer, const Space &S)
      : F(F), B(F.B), S(S), P(S.P), Reduce(*P.Loops->Root),
        Unrolled(unrolledLoops(P, Outer[0]->Around.Crowd)) {
    for (const Instance *I : Outer) {
      Rows.push_back(Instance::inside(*I));
      const Instrs Neutral = valuesOf(F, *I, Reduce.neutral());
      for (unsigned Slot = 0; Slot < P.Vectors; ++Slot) {
        Recent.emplace_back();
        for (auto [V, Start] : zip(Reduce.Results, Neutral)) {
          const bool Differs = I->Lanes > 1 && I->Along->varies(V);
          Recent.back().push_back(
              B.variable(B.splat(Start, Differs ? I->Lanes : P.Lanes)));
        }
      }
    }
    if (P.Lanes > 1)
      ++InVectors;
    if (Unrolled)
      ++UnrolledReductions;
    if (!isLong())
      return;
    Pending = B.variable(0);
    HasSettled = B.variable(B.boolean(false));
    for (const Value *V : Reduce.Results)
      if (sumsFloats(Reduce, V->Index))
        Settled.push_back(
            {V->Index, B.stack(2 * bytesOf(V->Index) *
                               static_cast<int64_t>(Recent.size()))});
  }

  void include(ArrayRef<Span> Part) {
    const SmallVector<Instance *, 8> T = tileOf(Rows);
    // Sums are settled outside the loops that are unrolled.
    const unsigned Inner = Unrolled ? Unrolled - 1 : 0;
    if (!Pending)
      return sweepOuter(F, T, S, Part, Inner,
                        [&] { includeRow(Part[P.Column]); });
    sweepOuter(F, T, S, Part, 0, [&] {
      forEachPart(B, Part[P.Column], blockTerms(F) * P.width(),
                  [&](Span Block) {
                    includeRow(Block);
                    count(B.sub(Block.Last, Block.First));
                  });
    });
  }

  /// The results for each of the instances.
  SmallVector<Instrs, 8> finish() {
    if (Pending)
      B.ifElse(B.get(HasSettled), [&] {
        withSettled([&](Instr *Old, Instr *New) {
          return std::pair(Old, B.add(Old, New));
        });
      });
    SmallVector<Instrs, 8> Totals;
    for (size_t K = 0; K < Rows.size(); ++K)
      Totals.push_back(joinAccumulators(K));
    return P.Lanes == 1 ? Totals : joinLanes(Totals);
  }

private:
  Instrs combineIn(unsigned Lanes, size_t K, InstrRange Xs, InstrRange Ys) {
    Instance Whole = Instance::inside(Rows[K]);
    Whole.Lanes *= Lanes;
    return combine(F, Whole, Reduce, Xs, Ys);
  }

  Instrs joinAccumulators(size_t K) {
    SmallVector<Instrs, 4> Parts;
    for (size_t Slot = K * P.Vectors; Slot < (K + 1) * P.Vectors; ++Slot) {
      Instrs &Part = Parts.emplace_back();
      for (Instr *Sum : Recent[Slot])
        Part.push_back(B.get(Sum));
    }
    for (size_t Next = 0; Next + 1 < Parts.size(); Next += 2)
      Parts.push_back(combineIn(P.Lanes, K, Parts[Next], Parts[Next + 1]));
    return Parts.back();
  }

  /// Combines the halves of each instance's lanes until one is left. As they
  /// shrink, instances come to share a vector, which does not change the order.
  SmallVector<Instrs, 8> joinLanes(SmallVector<Instrs, 8> Vectors) {
    const bool MayShare = all_of(Reduce.Results, [&](const Value *V) {
      return combinerOf(Reduce, V->Index).has_value();
    });
    unsigned Held = 1;
    for (unsigned Size = P.Lanes; Size > 1; Size /= 2) {
      const unsigned Width = Held * Size;
      const unsigned Joined = MayShare && Vectors.size() > 1 ? 2 : 1;
      Held *= Joined;
      SmallVector<int64_t, 16> Halves[2];
      for (unsigned Lane = 0; Lane < Held * Size; ++Lane)
        Halves[Lane % Size >= Size / 2].push_back(Lane);
      SmallVector<Instrs, 8> Fewer;
      for (size_t K = 0; K < Vectors.size(); K += Joined) {
        const size_t Other = std::min(K + Joined, Vectors.size()) - 1;
        Instrs Sides[2];
        for (auto [Side, Lanes] : zip(Sides, Halves))
          for (auto [X, Y] : zip(Vectors[K], Vectors[Other])) {
            Instr *First = B.splat(X, Width);
            Side.push_back(B.shuffle(First, B.splat(Y, Width), Lanes));
          }
        Fewer.push_back(combineIn(Halves[0].size(), K, Sides[0], Sides[1]));
      }
      Vectors = std::move(Fewer);
    }
    SmallVector<Instrs, 8> Results(Rows.size());
    for (auto [K, Own] : enumerate(Results))
      for (Instr *X : Vectors[K / Held])
        Own.push_back(B.extract(X, K % Held));
    return Results;
  }

  /// Whether a sum of floats may have more terms than a few blocks.
  bool isLong() const {
    double Terms = 1.0 / P.width();
    for (const Instr *Count : S.Counts)
      Terms *= static_cast<double>(asInt(Count).value_or(MaxElements));
    return Terms > 2 * blockTerms(F) &&
           any_of(Reduce.Results,
                  [&](const Value *V) { return sumsFloats(Reduce, V->Index); });
  }

  void includeRow(Span Columns) {
    const SmallVector<Instance *, 8> T = tileOf(Rows);
    emitOps(F, T, P.Hoisted);
    const Op *Guard = guardOf(*P.Loops);
    sweepColumns(F, T, S, Columns, Unrolled > 0, [&](Tile Terms) {
      if (!Guard || !is_contained(P.Ops, Guard)) {
        emitBlock(F, Terms, P.Ops);
        for (const Instance *I : Terms)
          includeTerms(*I, *I, P.Loops->Results);
        return;
      }
      emitBlock(F, Terms, OpRange(P.Ops).drop_back());
      emitWhere(F, Terms, *Guard, [&](Tile Inside) {
        for (const Instance *I : Inside)
          includeTerms(*I->Parent, *I, Guard->body().Results);
      });
    });
  }

  /// `I` is the tile's own instance `Place`, or is inside it.
  void includeTerms(const Instance &Place, const Instance &I,
                    ValueRange Terms) {
    Instr *Mask = I.Mask == Place.Parent->Mask ? nullptr : I.Mask;
    if (I.Lanes < P.Lanes)
      Mask = B.firstLanes(1, P.Lanes);
    const size_t Row = Place.Parent - Rows.data();
    accumulate(F, I, Reduce, Terms, Recent[(Row * P.Vectors) + Place.Slot],
               Mask);
  }

  /// Settles the sums once they have taken a block of terms. What is left over
  /// from whole tiles all goes to the first accumulator.
  void count(Instr *Columns) {
    Instr *Terms = B.add(B.add(B.get(Pending), Columns), P.width() - 1);
    B.set(Pending, Terms);
    B.ifElse(B.le(blockTerms(F) * P.width(), Terms), [&] {
      B.set(Pending, 0);
      Instr *IsLater = B.get(HasSettled);
      withSettled([&](Instr *Old, Instr *New) {
        return settle(B, B.pick(IsLater, Old, B.real(Old->Ty, -0.0)), New);
      });
      B.set(HasSettled, B.boolean(true));
    });
  }

  int64_t bytesOf(unsigned Result) const {
    const Type Ty = Recent[0][Result]->Ty;
    return int64_t{Ty.Lanes} * byteWidth(Ty.Element);
  }

  /// Replaces each pair of a settled and a recent sum. This is rare, so it is a
  /// loop over memory, which leaves the registers to the recent sums.
  void withSettled(
      function_ref<std::pair<Instr *, Instr *>(Instr *, Instr *)> Update) {
    for (auto [Result, Memory] : Settled) {
      const Type Ty = Recent[0][Result]->Ty;
      auto Cell = [&](InstrOrInt Pair, int64_t Side) {
        return B.offset(Memory, B.add(B.mul(Pair, 2), Side), bytesOf(Result));
      };
      for (auto [K, Sums] : enumerate(Recent))
        B.store(Cell(K, 1), B.get(Sums[Result]));
      B.forLoop(0, Recent.size(), 1, [&](Instr *K) {
        Instr *Before = B.load(Ty, Cell(K, 0));
        const auto [Old, New] = Update(Before, B.load(Ty, Cell(K, 1)));
        B.store(Cell(K, 0), Old);
        B.store(Cell(K, 1), New);
      });
      for (auto [K, Sums] : enumerate(Recent))
        B.set(Sums[Result], B.load(Ty, Cell(K, 1)));
    }
  }

  Frame &F;
  Builder &B;
  const Space &S;
  const Plan &P;
  const Op &Reduce;
  unsigned Unrolled;
  Instances Rows;
  /// Variables, for each instance and vector of its tile, and each result.
  SmallVector<Instrs, 8> Recent;
  /// The results that are long sums of floats, and their memory: see `settle`.
  SmallVector<std::pair<unsigned, Instr *>, 1> Settled;
  /// Variables, if there are any: the columns since those sums were settled,
  /// and whether they ever were.
  Instr *Pending = nullptr;
  Instr *HasSettled = nullptr;
};

} // namespace

/// Reduces chunks on any threads, and then their results in order.
static Instrs reduceInChunks(Frame &F, Instance &I, const Space &S,
                             Instr *Work) {
  Builder &B = F.B;
  ++InChunks;
  const Op &O = *S.P.Loops->Root;
  Instrs Totals;
  Instrs Partials;
  for (Instr *Neutral : valuesOf(F, I, O.neutral())) {
    // Sums of floats are finished in double precision.
    const bool Widens = O.Results.size() == 1 && sumsFloats(O, 0);
    Totals.push_back(
        B.variable(Widens ? B.cast(Scalar::F64, Neutral) : Neutral));
    Partials.push_back(B.stack(MaxChunks * IntBytes));
  }
  auto RunRound = [&](ArrayRef<Level> Levels, Span Round, Instr *Share) {
    Instr *Units = B.sub(Round.Last, Round.First);
    Instr *Size = B.variable(Units);
    Instr *Chunks = B.variable(1);
    B.ifRarely(isWorthSharing(F, Share), [&] {
      Instr *Each = B.ceilDiv(
          Units, countTasks(F, Share, F.U.Target.shrunk(MaxChunks / 2, 4) * 2));
      B.set(Size, Each);
      B.set(Chunks, B.ceilDiv(Units, Each));
    });
    Size = B.get(Size);
    Chunks = B.get(Chunks);

    distribute(F, Chunks, Share, {}, [&](Frame &Task, Span Range) {
      Builder &T = Task.B;
      forEach(T, Range, [&](Instr *Chunk) {
        Instr *First = T.add(Round.First, T.mul(Chunk, Size));
        Reduction Sums(Task, &I, S);
        walkUnits(Task, S, Levels,
                  {First, T.min(T.add(First, Size), Round.Last)},
                  [&](ArrayRef<Span> Part) { Sums.include(Part); });
        const Instrs Results = Sums.finish().front();
        for (auto [Memory, Result] : zip(Partials, Results))
          T.store(T.offset(Memory, Chunk, IntBytes), Result);
      });
    });

    B.forLoop(0, Chunks, 1, [&](Instr *Chunk) {
      Instrs Old;
      Instrs New;
      for (auto [V, Total, Memory] : zip(O.Results, Totals, Partials)) {
        Old.push_back(B.get(Total));
        New.push_back(B.load(Type::number(V->Ty.Element),
                             B.offset(Memory, Chunk, IntBytes)));
      }
      if (Old[0]->Ty != New[0]->Ty)
        return B.set(Totals[0], B.add(Old[0], B.cast(Scalar::F64, New[0])));
      for (auto [Total, X] : zip(Totals, combine(F, I, O, Old, New)))
        B.set(Total, X);
    });
  };
  B.ifElse(hasIterations(F, S), [&] {
    const SmallVector<Level, 4> Levels = levelsOf(F, S);
    const Span All = {B.index(0), countUnits(F, S, Levels)};
    if (!effectsOf(O).MayFail)
      return RunRound(Levels, All, Work);
    Instr *Most = B.real(Work->Ty, MaxRoundWork / F.U.Target.Shrink);
    Instr *Ratio = B.div(B.max(Work, Most), Most);
    Instr *Rounds = B.cast(Scalar::I64, B.min(Ratio, B.real(Work->Ty, 0x1p56)));
    forEachPart(B, All, B.ceilDiv(All.Last, Rounds), [&](Span Round) {
      RunRound(Levels, Round, B.div(Work, Ratio));
    });
  });
  Instrs Results;
  for (auto [V, Total] : zip(O.Results, Totals))
    Results.push_back(B.cast(V->Ty.Element, B.get(Total)));
  return Results;
}

static void reduceTogether(Frame &F, Tile T, const Op &O) {
  Instance &First = *T[0];
  const Plan &P = F.S.Plans.planFor(O, First.Around);
  const Space S = spaceOf(F, First, P);
  StringRef NoThreads = "a loop around it is shared out instead";
  if (mayShare(F, First, 1)) {
    Instr *Work = estimateWork(F, First, O);
    NoThreads = isTooSmall(F, Work) ? "it is too small" : "";
    if (NoThreads.empty()) {
      report(F, P, NoThreads);
      for (auto [V, Result] : zip(O.Results, reduceInChunks(F, First, S, Work)))
        First.bind(V, Result);
      return;
    }
  }
  if (First.Around.Widens)
    report(F, P, NoThreads);
  Reduction Sums(F, T, S);
  F.B.ifElse(hasIterations(F, S), [&] { Sums.include(wholeOf(F, S)); });
  for (auto [I, Results] : zip(T, Sums.finish()))
    for (auto [V, Result] : zip(O.Results, Results))
      I->bind(V, Result);
}

void emitReduce(Frame &F, Tile T, const Op &O) {
  Values Limits;
  for (const Axis &A : F.S.Plans.planFor(O, T[0]->Around).Loops->Axes)
    Limits.push_back(A.High);
  forEachGroup(F, T, Limits, [&](Tile Group) { reduceTogether(F, Group, O); });
}

} // namespace arx::loops
