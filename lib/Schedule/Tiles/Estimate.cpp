// Estimates the time and size of a nest under a tiling, from the costs of its
// operations. The figures only have to rank tilings.

#include "Analysis/Cost.h"
#include "Schedule/Planner.h"
#include <cmath>

using namespace llvm;

namespace arx::schedule {

using namespace tuning;

double guessCount(const Axis &A) {
  if (const std::optional<int64_t> Count = A.constantCount())
    return static_cast<double>(*Count);
  return A.runsOverVec() ? AssumedRank : AssumedCount;
}

static double guessCount(const Blocking &Blocked) {
  return guessCount({nullptr, nullptr, Blocked.count()});
}

static ValueRange termsOf(const Nest &N) {
  const Op *Guard = guardOf(N);
  return Guard ? Guard->thenBlock().Results : N.Results;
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
  Tally(Planner &Plans, const Tiling &T, unsigned Rows, unsigned Vectors)
      : Plans(Plans), T(T) {
    if (T.Row)
      Sides.push_back({T.WithinRowRuns
                           ? T.WithinRowRuns
                           : &Plans.variation(*T.Loops, T.row().Index),
                       Rows, 1});
    Sides.push_back({&T.inTiles(), Vectors, T.Lanes});
  }

  /// What runs once for the tile's rows, ahead of their columns.
  Estimate hoisted() {
    Sides.back().Copies = Sides.back().Lanes = 1;
    return of(T.Hoisted);
  }

  Estimate total() {
    Estimate Sum = of(T.Ops);
    if (T.reduces())
      Sum = accumulate(Sum, T.root(), termsOf(*T.Loops));
    return {Sum.Time + (LoopTime / T.Crowd * (T.Row ? Sides[0].Copies : 1)),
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
    const double Bits = Sides.back().Lanes * byteWidth(Element) * CHAR_BIT;
    const double Register = Plans.Target.VectorBits;
    return std::max(Bits / Register, 1.0) *
           (std::min(Bits, Register) > SplitBits ? SplitSlowdown : 1);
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
    } else if (O.is(Trait::Lanewise)) {
      One = ofArithmetic(O, IsVector);
    } else if (O.Kind != OpKind::If) {
      One = {costOf(O).Time, costOf(O).Size};
    }
    Estimate Sum = {One.Time * Copies, One.Size * Copies};
    // Rows that branch each in their own way share nothing inside.
    const SaveAndRestore Inside(
        RowsDiverge, RowsDiverge || (O.Kind == OpKind::If && T.Row &&
                                     Sides[0].Along->varies(O.condition())));
    for (const Block *Inner : O.Blocks) {
      const Estimate Part = of(Inner->Ops);
      const bool RunsBoth = IsVector && O.Kind == OpKind::If &&
                            vectorSide()->Along->varies(O.condition());
      Sum.Time += Part.Time * (RunsBoth ? 1 : BranchTaken);
      Sum.Size += Part.Size;
    }
    return Sum;
  }

  /// In an inner loop, loads and arithmetic mostly hide each other.
  Estimate overlapped(OpRange Ops) {
    const SaveAndRestore Outside(Loading, 0.0);
    Estimate Sum = of(Ops);
    Sum.Time -= HiddenShare * std::min(Loading, Sum.Time - Loading);
    return Sum;
  }

  Estimate ofArithmetic(const Op &O, bool IsVector) const {
    const auto [Time, Size] = costOf(O);
    const Scalar S = O.Operands.back()->Ty.Element;
    if (IsVector &&
        (*vectorSide()->Along)[O.result()].Kind == Slope::Form::Irregular) {
      // Vectors divide integers only by a constant, through a wider product.
      const double Lanes = vectorSide()->Lanes;
      if (O.is(Trait::Divides) && !isFloat(S) &&
          (!O.rhs()->isConstant() || bitWidth(S) == bitWidth(Scalar::I64)))
        return {Time * Lanes, LaneSize * Lanes};
      return {Time * slowdown(S), Size};
    }
    if (isIndexArithmetic(O))
      return {AddressTime, AddressSize};
    if (O.is(Trait::Divides) && O.result()->Ty == Type::index())
      return {Time + UnevenAddressTime, Size};
    return {Time, Size};
  }

  Estimate ofVectorAccess(const Op &O) {
    const Side &Vector = *vectorSide();
    const Scalar Element = O.array()->Ty.Element;
    const bool Stores = O.Kind == OpKind::Store;
    const double Whole = (Stores ? StoreTime : LoadTime) * slowdown(Element);
    const double Lanes = Vector.Lanes;
    const Slope S = Vector.Along->ofAccess(O);
    const auto Step = static_cast<double>(std::abs(S.Step));
    if (S.isContiguous())
      return {Whole, S.isLinear() ? 1 : GatherSize + Lanes};
    if (S.Kind == Slope::Form::Repeating && !Stores &&
        (Vector.Along->Period % OddCycle != 0 || Vector.Copies % OddCycle == 0))
      return {Whole + slowdown(Element), 2}; // A load and a shuffle.
    if (S.isLinear() && Step >= 1 && Step <= MaxSpread) {
      const double Vectors = Step / std::min(fields(O), Step);
      const double Shuffles = std::max(Step - 1, Vectors);
      if (!Stores || Vectors == 1 || Plans.Target.HasMaskRegisters)
        return {(Vectors * Whole) + (Shuffles * slowdown(Element)),
                Vectors + Shuffles};
    }

    const Side &Rows = Sides.front();
    if (T.Row && Sides.size() == 2 && !Stores &&
        (S.isLinear() || S.Kind == Slope::Form::Scaled) &&
        Rows.Along->ofAccess(O) == Slope{Slope::Form::Linear, 1} &&
        Rows.Copies > 1 && isPowerOf2_32(Rows.Copies) && Rows.Copies <= Lanes) {
      Transposes = true;
      const double Loads = Lanes / Rows.Copies;
      const double Shuffles = Log2_32(Rows.Copies);
      return {(TransposedLoadTime * Loads) + (Shuffles * slowdown(Element)),
              (LaneSize * Loads) + Shuffles};
    }
    const bool IsNative = !Stores && Plans.Target.HasGather;
    const double PerLane =
        S.Kind == Slope::Form::Irregular ? GatherLaneTime : StridedLaneTime;
    return {(Lanes * (Stores ? ScatterLaneTime : PerLane)) + GatherStartTime,
            IsNative ? GatherSize : LaneSize * Lanes};
  }

  /// How many strided accesses of a tile are likely to interleave with this
  /// one.
  double fields(const Op &Access) const {
    if (T.Row &&
        Sides[0].Along->ofAccess(Access) == Slope{Slope::Form::Linear, 1})
      return Sides[0].Copies;
    // The stores of different rows may overlap, for all that is known of them.
    if (T.Row && Access.Kind == OpKind::Store)
      return 1;
    double Count = 0;
    walk(T.Ops, [&](const Op &Other) {
      if (Other.Kind == Access.Kind && Other.array() == Access.array() &&
          Other.index().drop_back() == Access.index().drop_back())
        Count += reach(Other.index().back());
    });
    return std::max(Count, 1.0);
  }

  /// The number of neighbouring rows that an index ranges over, within one
  /// iteration, through loops that are unrolled.
  double reach(Value *Index) const {
    double Most = 1;
    for (const Value *Part : summandsOf(Index))
      Most = std::max(Most, Unrolled.lookup(Part));
    return Most;
  }

  /// How many rows of a tile, on average, one load of a stencil serves.
  double sharing(const Op &Access) {
    if (!T.Row || RowsDiverge || Access.Kind != OpKind::Select ||
        Sides[0].Copies == 1)
      return 1;
    const ValueRange Index = Access.index();
    const auto *Row = find_if(Index, [&](const Value *V) {
      return (*Sides[0].Along)[V] == Slope{Slope::Form::Linear, 1};
    });
    if (Row == Index.end())
      return 1;
    SmallPtrSet<const Value *, 8> Rows;
    walk(T.Ops, [&](const Op &Other) {
      if (Other.Kind == OpKind::Select && Other.array() == Access.array() &&
          Other.index().size() == Index.size() &&
          all_of(enumerate(Other.index()), [&](const auto &I) {
            return &Index[I.index()] == Row ? Sides[0].Along->varies(I.value())
                                            : Index[I.index()] == I.value();
          }))
        Rows.insert(Other.index()[Row - Index.begin()]);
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
    const double Wait =
        isFloat(S) ? (FloatLatency + 1) * slowdown(S) : IntegerLatency;
    return {std::max(Terms.Time, Wait / T.Crowd), Terms.Size};
  }

  Estimate ofBlocked(const Blocking &Blocked) {
    Estimate Term = of(Blocked.Terms);
    for (const Value *V : Blocked.Packed) {
      Term.Time += Sides.back().Copies * slowdown(V->Ty.Element);
      Term.Size += Sides.back().Copies;
    }
    Term = accumulate(Term, *Blocked.Reduce, Blocked.Reduce->body().Results);
    return {(Term.Time + 1) * guessCount(Blocked),
            Term.Size + (BlockedSumSize * instances())};
  }

  Estimate ofReduce(const Op &O, const Tiling &Inner) {
    const Nest &N = *Inner.Loops;
    const unsigned Crowd = instances();
    const unsigned Levels = unrolledLoops(Inner, Crowd);
    SmallVector<unsigned, 4> Order = Inner.outerAxes();
    Order.push_back(Inner.Column);
    double Rounds = 1;
    double Copies = 1;
    for (auto [Level, K] : enumerate(reverse(Order))) {
      double Count = guessCount(N.Axes[K]);
      if (Inner.isColumn(K) && K != Inner.Column)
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
      Sides.push_back({&Inner.inTiles(), Inner.Vectors, Inner.Lanes});
    const Estimate Term = accumulate(overlapped(N.Ops), O, termsOf(N));
    double Finish = 0;
    if (Inner.Lanes > 1) {
      Finish = static_cast<double>(O.Results.size()) *
               ((Crowd * (Inner.Vectors + ExtractTime)) +
                (HalvingTime * Log2_32(Inner.Lanes)));
      Sides.pop_back();
    }
    return {
        (Rounds * (Term.Time + (LoopTime / std::max(Copies, 1.0)))) + Finish,
        (Term.Size * std::max(Copies, Inner.Lanes > 1 ? ReductionCopies : 1)) +
            Finish};
  }

  Estimate ofLoop(const Op &O) {
    if (T.Blocked && T.Blocked->Reduce == &O)
      return ofBlocked(*T.Blocked);
    const unsigned Crowd = instances();
    const Setting Here = {Crowd, !vectorSide()};
    if (O.Kind == OpKind::Reduce)
      return ofReduce(O, Plans.tilingFor(O, Here));
    if (Here.Widens && isNest(Plans.Source, O)) {
      const Tiling &Inner = Plans.tilingFor(O, {});
      // Copies of a nest share nothing, so only a wait elsewhere repays them.
      const bool Waits = any_of(T.Ops, [](const Op *Other) {
        return Other->Kind == OpKind::For && !Other->Results.empty();
      });
      Estimate Whole = {Inner.Cost * Crowd, Waits
                                                ? InnerNestSize * Crowd
                                                : IdleNestSize * Crowd * Crowd};
      for (const Axis &A : Inner.Loops->Axes)
        Whole.Time *= guessCount(A);
      return Whole;
    }
    if (O.Kind == OpKind::For && isUnrolled(O, Crowd))
      Unrolled[O.body().Params[0]] = guessCount(axisOf(O));
    Estimate Round = of(O.body().Ops);

    if (O.Kind == OpKind::Loop) {
      // Instances that can run with no lane go round together.
      const unsigned Tests =
          vectorSide() && runsWithoutLanes(O.body()) ? 1 : Crowd;
      const double Waits = Crowd + (ExitTestWaits * Tests);
      return {AssumedRounds * (Round.Time + (FloatLatency * Waits)),
              Round.Size + (WhileSize * Crowd)};
    }
    const double Count = guessCount(axisOf(O));
    Round.Time = std::max(
        Round.Time, O.Results.empty()
                        ? 1
                        : FloatLatency * slowdown(O.Results[0]->Ty.Element));
    if (isUnrolled(O, Crowd))
      return {Round.Time * Count, Round.Size * Count};
    return {(Round.Time + LoopTime) * Count, Round.Size};
  }

  Planner &Plans;
  const Tiling &T;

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
static Estimate estimateRows(Planner &Plans, const Tiling &T, unsigned Rows,
                             std::optional<int64_t> Known, int64_t &Columns) {
  Estimate Sum = Tally(Plans, T, Rows, T.Vectors).total();
  if (!Known) {
    Columns = T.width();
    if (T.width() > 1)
      Sum.Size += Sum.Size / T.Vectors;
    return Sum;
  }
  Columns = std::max<int64_t>(*Known, 1);
  const int64_t Tiles = Columns / T.width();
  const int64_t Rest = Columns % T.width();
  Sum.Time *= static_cast<double>(Tiles);
  Sum.Time += Tally(Plans, T, Rows, 1).hoisted().Time;
  if (!T.constantColumns())
    Sum.Time += T.width() > 1 && !T.masksAll() ? RowTime : LoopTime;
  Sum.Size *= Tiles > 0 || !T.constantColumns();
  if (Rest == 0)
    return Sum;
  const bool IsPartial = Rest % T.Lanes != 0;
  const Estimate Tail =
      Tally(Plans, T, Rows, divideCeil(Rest, T.Lanes)).total();
  Sum.Time +=
      Tail.Time * (IsPartial && !T.Masks ? 1 + (Rest % T.Lanes) : TailSlowdown);
  Sum.Size += Tail.Size;
  return Sum;
}

/// For one column.
static double packingTime(const Tiling &T) {
  const Blocking &Blocked = *T.Blocked;
  const double Each =
      (LoadTime + StoreTime) *
      (Blocked.PackingTransposes ? TransposedPackingSlowdown : PackingSlowdown);
  return Each * static_cast<double>(Blocked.Packed.size()) *
         guessCount(Blocked) / T.Lanes;
}

Estimate estimate(Planner &Plans, const Tiling &T,
                  std::optional<Brevity> Brief) {
  auto IsBrief = [&](std::optional<unsigned> K) {
    return Brief && Brief->Axis == K;
  };
  const std::optional<int64_t> Length =
      IsBrief(T.Column) && !T.Merged ? Brief->Most : T.constantColumns();
  int64_t Columns = 1;
  Estimate Sum = estimateRows(Plans, T, T.Rows, Length, Columns);
  int64_t Rows = T.Rows;
  if (IsBrief(T.Row)) {
    Rows = Brief->Most;
    Sum.Time *= static_cast<double>(divideCeil(Rows, T.Rows));
  } else if (const std::optional<int64_t> Known =
                 T.Row ? T.row().constantCount() : std::nullopt;
             Known && *Known % T.Rows != 0) {
    const Estimate Rest =
        estimateRows(Plans, T, *Known % T.Rows, Length, Columns);
    const int64_t Tiles = *Known / T.Rows;
    Sum.Time = (Sum.Time * static_cast<double>(Tiles)) + Rest.Time;
    Sum.Size += Rest.Size;
    Rows = *Known;
  }
  Sum.Time /= static_cast<double>(Rows) * static_cast<double>(Columns);
  if (IsBrief(T.Row) && T.Blocked)
    Sum.Time += packingTime(T) / static_cast<double>(Rows);
  if (T.reduces() && T.Lanes > 1) {
    double Terms = 1;
    for (const Axis &A : T.Loops->Axes)
      Terms *= A.constantCount() ? std::max(guessCount(A), 1.0)
                                 : guessCount(A) * LongerReduction;
    Sum.Time += (T.Vectors + (HalvingTime * Log2_32(T.Lanes))) / Terms;
  }
  return Sum;
}

} // namespace arx::schedule
