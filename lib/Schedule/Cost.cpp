// The cost model: the time and size of a nest under a plan.
//
// Time is counted in half cycles of a core that issues two vector operations a
// cycle, with its data in cache. The figures only have to rank schedules.

#include "Core/Query.h"
#include "LoopIR/Shuffles.h"
#include "Schedule/Plan.h"
#include "llvm/Support/SaveAndRestore.h"
#include <cmath>

using namespace llvm;

namespace arx::loops {

constexpr double LoadTime = 1.5;
constexpr double StoreTime = 2;
/// The wait for a sum before the next term can be added to it.
constexpr double Latency = 8;
constexpr double LoopTime = 3;
/// To find the whole tiles and the rest of a row whose length is not constant.
constexpr double RowTime = 16;

double guessCount(const Axis &A) {
  if (const std::optional<int64_t> Count = A.constantCount())
    return static_cast<double>(*Count);
  return A.runsOverVec() ? 3 : 64;
}

static bool isIndexArithmetic(const Op &O) {
  return O.Kind <= OpKind::Fits && O.result()->Ty == arx::Type::index();
}

static ValueRange termsOf(const Nest &N) {
  const Op *Guard = guardOf(N);
  return Guard ? Guard->body().Results : N.Results;
}

namespace {

/// One of the axes that a tile extends along.
struct Side {
  const Variation *Along;
  unsigned Copies;
  unsigned Lanes;
};

/// Adds up the operations of one tile.
class Tally {
public:
  Tally(Planner &Plans, const Plan &P, unsigned Rows, unsigned Vectors)
      : Plans(Plans), P(P) {
    if (P.Row)
      Sides.push_back(
          {P.WithinRowRuns
               ? P.WithinRowRuns
               : &Plans.variation(*P.Loops, P.Loops->Axes[*P.Row].Index),
           Rows, 1});
    Sides.push_back({P.WithinRuns ? P.WithinRuns : P.Along, Vectors, P.Lanes});
  }

  /// What runs once for the tile's rows, ahead of their columns.
  Estimate hoisted() {
    Sides.back().Copies = Sides.back().Lanes = 1;
    return of(P.Hoisted);
  }

  Estimate total() {
    Estimate Sum = of(P.Ops);
    if (P.Loops->Root->Kind == OpKind::Reduce)
      Sum = accumulate(Sum, *P.Loops->Root, termsOf(*P.Loops));
    return {Sum.Time + (LoopTime / P.Crowd * (P.Row ? Sides[0].Copies : 1)),
            Sum.Size, RowsAdjoin, Transposes};
  }

private:
  const Side *vectorSide() const {
    return Sides.back().Lanes > 1 ? &Sides.back() : nullptr;
  }

  unsigned instances() const {
    unsigned Count = 1;
    for (const Side &S : Sides)
      Count *= S.Copies;
    return Count;
  }

  /// Many cores split an operation that is wider than 256 bits.
  double slowdown(Scalar Element) const {
    const double Bits = Sides.back().Lanes * std::max(bitWidth(Element), 8U);
    const double Register = Plans.Target.VectorBits;
    return std::max(Bits / Register, 1.0) *
           (std::min(Bits, Register) > 256 ? 1.7 : 1);
  }

  Estimate of(OpRange Ops) {
    Estimate Sum;
    for (const Op *O : Ops) {
      const Estimate Part = of(*O);
      Sum.Time += Part.Time;
      Sum.Size += Part.Size;
    }
    return Sum;
  }

  Estimate of(const Op &O) {
    if (isAudit(O))
      return {};
    if (isLoop(O))
      return ofLoop(O);
    double Copies = 1;
    for (const Side &S : Sides)
      if (S.Along->varies(O) || (RowsDiverge && &S == Sides.data()))
        Copies *= S.Copies;
    const bool IsVector = vectorSide() && vectorSide()->Along->varies(O);
    Estimate One = {1, 1};
    if (isAccess(O)) {
      Copies /= sharing(O);
      One = IsVector ? ofVectorAccess(O) : Estimate{1, 1};
      if (One.Size == 1)
        Loading += One.Time * Copies;
    } else if (O.Kind <= OpKind::Fits) {
      One = ofArithmetic(O, IsVector);
    } else if (O.Kind != OpKind::If) {
      One = O.Kind == OpKind::Call ? Estimate{100, 10} : Estimate{4, 8};
    }
    Estimate Sum = {One.Time * Copies, One.Size * Copies};
    // Rows that branch each in their own way share nothing inside.
    const SaveAndRestore Inside(
        RowsDiverge, RowsDiverge || (O.Kind == OpKind::If && P.Row &&
                                     Sides[0].Along->varies(O.Operands[0])));
    for (const arx::Block *Inner : O.Blocks) {
      const Estimate Part = of(Inner->Ops);
      const bool RunsBoth =
          IsVector && vectorSide()->Along->varies(O.Operands[0]);
      Sum.Time += Part.Time * (RunsBoth ? 1 : 0.75);
      Sum.Size += Part.Size;
    }
    return Sum;
  }

  /// In an inner loop, loads and arithmetic mostly hide each other.
  Estimate overlapped(OpRange Ops) {
    const SaveAndRestore Outside(Loading, 0.0);
    Estimate Sum = of(Ops);
    Sum.Time -= 0.7 * std::min(Loading, Sum.Time - Loading);
    return Sum;
  }

  Estimate ofArithmetic(const Op &O, bool IsVector) const {
    const Scalar S = O.Operands.back()->Ty.Element;
    const bool Divides = O.Kind == OpKind::Div || O.Kind == OpKind::Rem;
    const bool IsLong =
        Divides || (O.Kind == OpKind::Math && O.Fn == MathFn::Sqrt);
    const double Size = instructionsIn(O);
    if (IsVector &&
        (*vectorSide()->Along)[O.result()].Kind == Slope::Form::Irregular) {
      if (Divides && !isFloat(S) &&
          (!O.Operands[1]->isConstant() || bitWidth(S) == 64))
        return {8.0 * vectorSide()->Lanes, 3.0 * vectorSide()->Lanes};
      return {(IsLong ? 8 : Size) * slowdown(S), Size};
    }
    // Addresses that move evenly cost next to nothing.
    if (isIndexArithmetic(O) && !Divides)
      return {0.02, 0.25};
    return {IsLong ? 8 : Size, Size};
  }

  Estimate ofVectorAccess(const Op &O) {
    const Side &Vector = *vectorSide();
    const Scalar Element = O.Operands[0]->Ty.Element;
    const bool Stores = O.Kind == OpKind::Store;
    const double Whole = (Stores ? StoreTime : LoadTime) * slowdown(Element);
    const double Lanes = Vector.Lanes;
    const Slope S = Vector.Along->ofAccess(O);
    const auto Step = static_cast<double>(std::abs(S.Step));
    if (S.Step == 1 || S.Kind == Slope::Form::Switched)
      return {Whole, S.isLinear() ? 1 : 4 + Lanes};
    if (S.Kind == Slope::Form::Repeating && !Stores &&
        (Vector.Along->Period % 3 != 0 || Vector.Copies % 3 == 0))
      return {Whole + slowdown(Element), 2};
    if (S.isLinear() && Step >= 1 && Step <= MaxSpread) {
      const double Vectors = Step / std::min(fields(O), Step);
      const double Shuffles = std::max(Step - 1, Vectors);
      if (!Stores || Vectors == 1 || Plans.Target.HasMaskRegisters)
        return {(Vectors * Whole) + (Shuffles * slowdown(Element)),
                Vectors + Shuffles};
    }

    const Side &Rows = Sides.front();
    if (P.Row && Sides.size() == 2 && !Stores &&
        (S.isLinear() || S.Kind == Slope::Form::Scaled) &&
        Rows.Along->ofAccess(O) == Slope{Slope::Form::Linear, 1} &&
        Rows.Copies > 1 && isPowerOf2_32(Rows.Copies) && Rows.Copies <= Lanes) {
      Transposes = true;
      const double Loads = Lanes / Rows.Copies;
      const double Shuffles = Log2_32(Rows.Copies);
      // Each load may bring a whole line for the few elements that it uses.
      return {(4 * Loads) + (Shuffles * slowdown(Element)),
              3 * Loads + Shuffles};
    }
    const bool IsNative = !Stores && Plans.Target.HasGather;
    const double PerLane = S.Kind == Slope::Form::Irregular ? 1.5 : 3;
    return {(Lanes * (Stores ? 6 : PerLane)) + 2, IsNative ? 4 : 3 * Lanes};
  }

  /// How many strided accesses of a tile are likely to interleave with this
  /// one.
  double fields(const Op &Access) const {
    if (P.Row &&
        Sides[0].Along->ofAccess(Access) == Slope{Slope::Form::Linear, 1})
      return Sides[0].Copies;
    // The stores of different rows may overlap, for all that is known of them.
    if (P.Row && Access.Kind == OpKind::Store)
      return 1;
    double Count = 0;
    walk(P.Ops, [&](const Op &Other) {
      if (Other.Kind == Access.Kind &&
          Other.Operands[0] == Access.Operands[0] &&
          indexOf(Other).drop_back() == indexOf(Access).drop_back())
        Count += reach(Other.Operands.back());
    });
    return std::max(Count, 1.0);
  }

  /// The number of neighbouring rows that an index ranges over, within one
  /// iteration, through loops that are unrolled.
  double reach(const Value *Index, unsigned Depth = 0) const {
    if (auto It = Unrolled.find(Index); It != Unrolled.end())
      return It->second;
    const Op *O = Index->Def;
    if (!O || Depth > 3 || (O->Kind != OpKind::Add && O->Kind != OpKind::Sub))
      return 1;
    return std::max(reach(O->Operands[0], Depth + 1),
                    reach(O->Operands[1], Depth + 1));
  }

  /// How many rows of a tile, on average, one load of a stencil serves.
  double sharing(const Op &Access) {
    if (!P.Row || RowsDiverge || Access.Kind != OpKind::Select ||
        Sides[0].Copies == 1)
      return 1;
    const ValueRange Index = indexOf(Access);
    const auto *Row = find_if(Index, [&](const Value *V) {
      return (*Sides[0].Along)[V] == Slope{Slope::Form::Linear, 1};
    });
    if (Row == Index.end())
      return 1;
    SmallPtrSet<const Value *, 8> Rows;
    walk(P.Ops, [&](const Op &Other) {
      if (Other.Kind == OpKind::Select &&
          Other.Operands[0] == Access.Operands[0] &&
          indexOf(Other).size() == Index.size() &&
          all_of(enumerate(indexOf(Other)), [&](const auto &I) {
            return &Index[I.index()] == Row ? Sides[0].Along->varies(I.value())
                                            : Index[I.index()] == I.value();
          }))
        Rows.insert(indexOf(Other)[Row - Index.begin()]);
    });
    const double Height = std::max<double>(Rows.size(), reach(*Row));
    RowsAdjoin |= Height > 1;
    return Sides[0].Copies * Height / (Sides[0].Copies + Height - 1);
  }

  /// Adds the combining of one term in each instance.
  Estimate accumulate(Estimate Terms, const Op &Reduce,
                      ValueRange Results) const {
    for (const Value *Term : Results)
      if (!isFloat(Term->Ty.Element) || !Term->definedBy(OpKind::Mul) ||
          !Plans.Target.HasFMA) {
        Terms.Time += instances() * slowdown(Term->Ty.Element);
        Terms.Size += instances();
      }
    const Scalar S = Reduce.result()->Ty.Element;
    const double Wait = isFloat(S) ? (Latency + 1) * slowdown(S) : 2;
    return {std::max(Terms.Time, Wait / P.Crowd), Terms.Size};
  }

  Estimate ofBlocked(const Blocking &Blocked) {
    Estimate Term = of(Blocked.Terms);
    for (const Value *V : Blocked.Packed) {
      Term.Time += Sides.back().Copies * slowdown(V->Ty.Element);
      Term.Size += Sides.back().Copies;
    }
    Term = accumulate(Term, *Blocked.Reduce, Blocked.Reduce->body().Results);
    const double Count =
        guessCount({nullptr, nullptr, Blocked.Reduce->Operands[0]});
    return {(Term.Time + 1) * Count, Term.Size + (4 * instances())};
  }

  Estimate ofReduce(const Op &O, const Plan &Inner) {
    const Nest &N = *Inner.Loops;
    const unsigned Crowd = instances();
    const unsigned Levels = unrolledLoops(Inner, Crowd);
    SmallVector<unsigned, 4> Order = Inner.outerAxes();
    Order.push_back(Inner.Column);
    double Rounds = 1;
    double Copies = 1;
    for (auto [Level, K] : enumerate(reverse(Order))) {
      double Count = guessCount(N.Axes[K]);
      if (K >= Inner.Column - Inner.Merged && K < Inner.Column)
        continue;
      if (Level == 0)
        Count = std::ceil(static_cast<double>(Inner.constantColumns().value_or(
                              std::lround(Count))) /
                          Inner.width());
      Rounds *= Count;
      if (Level < Levels) {
        Copies *= Count;
        Unrolled[N.Axes[K].Index] = Level == 0 && Inner.Lanes > 1 ? 1 : Count;
      }
    }

    if (Inner.Lanes > 1)
      Sides.push_back({Inner.WithinRuns ? Inner.WithinRuns : Inner.Along,
                       Inner.Vectors, Inner.Lanes});
    const Estimate Term = accumulate(overlapped(N.Ops), O, termsOf(N));
    double Finish = 0;
    if (Inner.Lanes > 1) {
      Finish = static_cast<double>(O.Results.size()) *
               ((Crowd * (Inner.Vectors + 1.5)) + (2.5 * Log2_32(Inner.Lanes)));
      Sides.pop_back();
    }
    return {(Rounds * (Term.Time + (LoopTime / std::max(Copies, 1.0)))) +
                Finish,
            (Term.Size * std::max(Copies, Inner.Lanes > 1 ? 1.5 : 1)) + Finish};
  }

  Estimate ofLoop(const Op &O) {
    if (P.Blocked && P.Blocked->Reduce == &O)
      return ofBlocked(*P.Blocked);
    const unsigned Crowd = instances();
    const Setting Here = {Crowd, !vectorSide()};
    if (O.Kind == OpKind::Reduce)
      return ofReduce(O, Plans.planFor(O, Here));
    if (Here.Widens && isNest(Plans.Source, O)) {
      const Plan &Inner = Plans.planFor(O, {});
      // Copies of a nest share nothing, so only a wait elsewhere repays them.
      const bool Waits = any_of(P.Ops, [](const Op *Other) {
        return Other->Kind == OpKind::For && !Other->Results.empty();
      });
      Estimate Whole = {Inner.Cost * Crowd,
                        Waits ? 60.0 * Crowd : 100.0 * Crowd * Crowd};

      for (const Axis &A : Inner.Loops->Axes)
        Whole.Time *= guessCount(A);
      return Whole;
    }
    if (O.Kind == OpKind::For && isUnrolled(O, Crowd))
      Unrolled[O.body().Params[0]] = guessCount(axisOf(O));
    Estimate Round = of(O.body().Ops);

    if (O.Kind == OpKind::Loop)
      return {16 * (Round.Time +
                    (Latency *
                     (Crowd + 4 * (vectorSide() && runsWithoutLanes(O.body())
                                       ? 1
                                       : Crowd)))),
              Round.Size + (8 * Crowd)};
    const double Count = guessCount(axisOf(O));
    Round.Time = std::max(
        Round.Time,
        O.Results.empty() ? 1 : Latency * slowdown(O.Results[0]->Ty.Element));
    if (isUnrolled(O, Crowd))
      return {Round.Time * Count, Round.Size * Count};
    return {(Round.Time + LoopTime) * Count, Round.Size};
  }

  Planner &Plans;
  const Plan &P;

  /// The side with the lanes, if there is one, is the last.
  SmallVector<Side, 3> Sides;
  /// The counters of unrolled loops, and the values that each takes.
  SmallDenseMap<const Value *, double> Unrolled;
  /// The time so far of plain accesses.
  double Loading = 0;
  bool RowsDiverge = false;
  bool RowsAdjoin = false;
  bool Transposes = false;
};

} // namespace

/// For `Rows` rows, and as many columns as `Columns` then says.
static Estimate estimateRows(Planner &Plans, const Plan &P, unsigned Rows,
                             std::optional<int64_t> Known, int64_t &Columns) {
  Estimate Sum = Tally(Plans, P, Rows, P.Vectors).total();
  if (!Known) {
    Columns = P.width();
    if (P.width() > 1)
      Sum.Size += Sum.Size / P.Vectors;
    return Sum;
  }
  Columns = std::max<int64_t>(*Known, 1);
  const int64_t Tiles = Columns / P.width();
  const int64_t Rest = Columns % P.width();
  Sum.Time *= static_cast<double>(Tiles);
  Sum.Time += Tally(Plans, P, Rows, 1).hoisted().Time;
  if (!P.constantColumns())
    Sum.Time += P.width() > 1 && !P.masksAll() ? RowTime : LoopTime;
  Sum.Size *= Tiles > 0 || !P.constantColumns();
  if (Rest == 0)
    return Sum;
  const bool IsPartial = Rest % P.Lanes != 0;
  const Estimate Tail =
      Tally(Plans, P, Rows, divideCeil(Rest, P.Lanes)).total();
  Sum.Time += Tail.Time * (IsPartial && !P.Masks ? 1 + (Rest % P.Lanes) : 1.02);
  Sum.Size += Tail.Size;
  return Sum;
}

/// For one column.
static double packingTime(const Plan &P) {
  const Blocking &Blocked = *P.Blocked;
  const double Each =
      (LoadTime + StoreTime) * (Blocked.PackingRows > 1 ? 4 : 2);
  return Each * static_cast<double>(Blocked.Packed.size()) *
         guessCount({nullptr, nullptr, Blocked.Reduce->Operands[0]}) / P.Lanes;
}

Estimate estimate(Planner &Plans, const Plan &P, std::optional<Brevity> Brief) {
  auto IsBrief = [&](std::optional<unsigned> K) {
    return Brief && Brief->Axis == K;
  };
  const std::optional<int64_t> Length =
      IsBrief(P.Column) && !P.Merged ? Brief->Most : P.constantColumns();
  int64_t Columns = 1;
  Estimate Sum = estimateRows(Plans, P, P.Rows, Length, Columns);
  int64_t Rows = P.Rows;
  if (IsBrief(P.Row)) {
    Rows = Brief->Most;
    Sum.Time *= static_cast<double>(divideCeil(Rows, P.Rows));
  } else if (const std::optional<int64_t> Known =
                 P.Row ? P.Loops->Axes[*P.Row].constantCount() : std::nullopt;
             Known && *Known % P.Rows != 0) {
    const Estimate Rest =
        estimateRows(Plans, P, *Known % P.Rows, Length, Columns);
    const int64_t Tiles = *Known / P.Rows;
    Sum.Time = (Sum.Time * static_cast<double>(Tiles)) + Rest.Time;
    Sum.Size += Rest.Size;
    Rows = *Known;
  }
  Sum.Time /= static_cast<double>(Rows) * static_cast<double>(Columns);
  if (IsBrief(P.Row) && P.Blocked)
    Sum.Time += packingTime(P) / static_cast<double>(Rows);
  if (P.Loops->Root->Kind == OpKind::Reduce && P.Lanes > 1) {
    double Terms = 1;
    for (const Axis &A : P.Loops->Axes)
      Terms *= A.constantCount() ? std::max(guessCount(A), 1.0)
                                 : guessCount(A) * guessCount(A) / 8;
    Sum.Time += (P.Vectors + (2.5 * Log2_32(P.Lanes))) / Terms;
  }
  return Sum;
}

} // namespace arx::loops
