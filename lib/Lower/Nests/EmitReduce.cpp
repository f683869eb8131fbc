// Emits a Reduce: in the lanes of the loop around it, or else in vectors of its
// own with several accumulators, and on threads if it is large.
//
// The order of the additions depends on the sizes alone.

#include "Lower/Nests/Nests.h"
#include "Support/Transformation.h"

namespace arx::loops {

static Transformation InVectors("vectorise-reduction");
static Transformation UnrolledReductions("unroll-reduction");
static Transformation InChunks("share-reduction");

namespace {

/// The running results of one Reduce, for each of some instances.
class Reduction {
public:
  Reduction(Frame &F, Tile Outer, const Space &S)
      : F(F), B(F.B), S(S), P(S.P), Reduce(P.root()), Sums(*P.Sums) {
    for (const Instance *I : Outer) {
      Rows.emplace_back(Instance::inside(*I)).Loops = &P.Inner;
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
    if (Sums.Unrolled)
      ++UnrolledReductions;
    if (!Sums.Settles)
      return;
    Pending = B.variable(0);
    HasSettled = B.variable(B.boolean(false));
    for (const Value *V : Reduce.Results)
      if (Sums.Totals[V->Index].SumsFloats)
        Settled.push_back(
            {V->Index, B.stack(2 * bytesOf(V->Index) *
                               static_cast<int64_t>(Recent.size()))});
  }

  void include(ArrayRef<Span> Part) {
    const SmallVector<Instance *, 8> T = tileOf(Rows);
    // Sums are settled outside the loops that are unrolled.
    const unsigned Inner = Sums.Unrolled ? Sums.Unrolled - 1 : 0;
    if (!Pending)
      return sweepOuter(F, T, S, Part, Inner,
                        [&] { includeRow(Part[P.Column]); });
    sweepOuter(F, T, S, Part, 0, [&] {
      forEachPart(B, Part[P.Column], F.Plan.Limits.SettledTerms * P.width(),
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
    for (const Instrs &Own : ArrayRef(Recent).slice(K * P.Vectors, P.Vectors))
      Parts.push_back(getAll(B, Own));
    for (size_t Next = 0; Next + 1 < Parts.size(); Next += 2)
      Parts.push_back(combineIn(P.Lanes, K, Parts[Next], Parts[Next + 1]));
    return Parts.back();
  }

  /// Combines the halves of each instance's lanes until one is left. As they
  /// shrink, instances come to share a vector, which does not change the order.
  SmallVector<Instrs, 8> joinLanes(SmallVector<Instrs, 8> Vectors) {
    unsigned Held = 1;
    for (unsigned Size = P.Lanes; Size > 1; Size /= 2) {
      const unsigned Width = Held * Size;
      const unsigned Joined = Sums.JoinsTogether && Vectors.size() > 1 ? 2 : 1;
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

  void includeRow(Span Columns) {
    const SmallVector<Instance *, 8> T = tileOf(Rows);
    emitOps(F, T, P.Hoisted);
    sweepColumns(F, T, S, Columns, Sums.Unrolled > 0, [&](Tile Terms) {
      if (!Sums.Guard) {
        emitBlock(F, Terms, P.Ops);
        for (const Instance *I : Terms)
          includeTerms(*I, *I);
        return;
      }
      emitBlock(F, Terms, OpRange(P.Ops).drop_back());
      emitWhere(F, Terms, *Sums.Guard, [&](Tile Inside) {
        for (const Instance *I : Inside)
          includeTerms(*I->Parent, *I);
      });
    });
  }

  /// `I` is the tile's own instance `Place`, or is inside it.
  void includeTerms(const Instance &Place, const Instance &I) {
    Instr *Mask = I.Mask == Place.Parent->Mask ? nullptr : I.Mask;
    if (I.Lanes < P.Lanes)
      Mask = B.firstLanes(1, P.Lanes);
    const size_t Row = Place.Parent - Rows.data();
    accumulate(F, I, Sums, Recent[(Row * P.Vectors) + Place.Slot], Mask);
  }

  /// Settles the sums once they have taken a block of terms. What is left over
  /// from whole tiles all goes to the first accumulator.
  void count(Instr *Columns) {
    Instr *Terms = B.add(B.add(B.get(Pending), Columns), P.width() - 1);
    B.set(Pending, Terms);
    B.ifElse(B.le(F.Plan.Limits.SettledTerms * P.width(), Terms), [&] {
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
      for (auto [K, Own] : enumerate(Recent))
        B.store(Cell(K, 1), B.get(Own[Result]));
      B.forLoop(0, Recent.size(), 1, [&](Instr *K) {
        Instr *Before = B.load(Ty, Cell(K, 0));
        const auto [Old, New] = Update(Before, B.load(Ty, Cell(K, 1)));
        B.store(Cell(K, 0), Old);
        B.store(Cell(K, 1), New);
      });
      for (auto [K, Own] : enumerate(Recent))
        B.set(Own[Result], B.load(Ty, Cell(K, 1)));
    }
  }

  Frame &F;
  Builder &B;
  const Space &S;
  const NestPlan &P;
  const Op &Reduce;
  const Accumulation &Sums;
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
static Instrs reduceInChunks(Frame &F, Instance &I, const Space &S) {
  Builder &B = F.B;
  const Accumulation &Plan = *S.P.Sums;
  Instr *Work = estimateWork(F, I, S.P);
  ++InChunks;
  const Op &O = S.P.root();
  Instrs Totals;
  Instrs Partials;
  for (Instr *Neutral : valuesOf(F, I, O.neutral())) {
    Totals.push_back(
        B.variable(Plan.WidensChunks ? B.cast(Scalar::F64, Neutral) : Neutral));
    Partials.push_back(B.stack(Plan.MaxChunks * IntBytes));
  }
  auto RunRound = [&](ArrayRef<Level> Levels, Span Round, Instr *Share) {
    Instr *Units = B.sub(Round.Last, Round.First);
    Instr *Size = B.variable(Units);
    Instr *Chunks = B.variable(1);
    B.ifRarely(isWorthSharing(F, Share), [&] {
      Instr *Each = B.ceilDiv(Units, countTasks(F, Share, Plan.MaxChunks));
      B.set(Size, Each);
      B.set(Chunks, B.ceilDiv(Units, Each));
    });
    Size = B.get(Size);
    Chunks = B.get(Chunks);

    distribute(F, Chunks, Share, *S.P.Threads, [&](Frame &Task, Span Range) {
      Builder &T = Task.B;
      forEach(T, Range, [&](Instr *Chunk) {
        Instr *First = T.add(Round.First, T.mul(Chunk, Size));
        Reduction Sums(Task, &I, S);
        walkUnits(Task, S, Levels,
                  {First, T.min(T.add(First, Size), Round.Last)},
                  [&](ArrayRef<Span> Part) { Sums.include(Part); });
        const Instrs Results = Sums.finish().front();
        for (auto [Memory, Result] : zip(Partials, Results))
          T.store(word(T, Memory, Chunk), Result);
      });
    });

    accumulateChunks(F, I, O, Totals, Chunks, [&](const Value *V, Instr *K) {
      return B.load(Type::number(V->Ty.Element),
                    word(B, Partials[V->Index], K));
    });
  };
  B.ifElse(hasIterations(F, S), [&] {
    const SmallVector<Level, 4> Levels = levelsOf(F, S);
    const Span All = {B.index(0), countUnits(F, S, Levels)};
    if (!Plan.RoundWork)
      return RunRound(Levels, All, Work);
    Instr *Most = B.real(Work->Ty, *Plan.RoundWork);
    Instr *Ratio = B.div(B.max(Work, Most), Most);
    Instr *Rounds =
        B.cast(Scalar::I64, B.min(Ratio, B.real(Work->Ty, MaxElements)));
    forEachPart(B, All, B.ceilDiv(All.Last, Rounds), [&](Span Round) {
      RunRound(Levels, Round, B.div(Work, Ratio));
    });
  });
  Instrs Results;
  for (auto [V, Total] : zip(O.Results, Totals))
    Results.push_back(B.cast(V->Ty.Element, B.get(Total)));
  return Results;
}

void emitReduce(Frame &F, Tile T, const Op &O) {
  const NestPlan &P = (*T[0]->Loops)[O];
  Values Limits;
  for (const Axis &A : P.Loops->Axes)
    Limits.push_back(A.High);
  forEachGroup(F, T, Limits, [&](Tile Group) {
    Instance &First = *Group[0];
    const Space S = spaceOf(F, First, P);
    if (P.Threads)
      return First.bindAll(O.Results, reduceInChunks(F, First, S));
    Reduction Sums(F, Group, S);
    F.B.ifElse(hasIterations(F, S), [&] { Sums.include(wholeOf(F, S)); });
    for (auto [I, Results] : zip(Group, Sums.finish()))
      I->bindAll(O.Results, Results);
  });
}

} // namespace arx::loops
