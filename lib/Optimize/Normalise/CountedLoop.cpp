// Turns a Loop that counts into a For over I64.
//
// `while (test) body` becomes the test, then a For of the test and the body,
// then the test again. The counter is a function of the For's index. A Guard
// may only stop a program that would overflow a signed counter, make over 2^50
// passes, or never end. So the arithmetic that is invented here must fit
// wherever the program's own does. Wherever else the two could differ, the Loop
// stays.

#include "Core/Clone.h"
#include "Optimize/Normalise/Counter.h"

namespace arx::counting {

namespace {

/// Steps up to this size take over 2^50 passes to cover 2^62.
constexpr WideInt ShortStep = 1 << 12;
constexpr IntRange Near{-(WideInt{1} << 62), WideInt{1} << 62};

/// Copies one pass through the Loop's block, on one side of its branch.
class Iteration : public Cloner {
public:
  Iteration(Builder &B, const WhileLoop &W) : Cloner(B), W(W) {}

  /// Runs the first test. What is invariant keeps its value from then on.
  void enter() {
    map(W.Loop->body().Params, W.Loop->initial());
    for (const Op *O : W.Loop->body().Ops) {
      if (O == W.Branch)
        break;
      map(O->Results, cloneOp(*O));
    }
  }

  /// Computes an invariant of the body in the open block.
  Value *ahead(Value *V) {
    if (isAtHand(V))
      return (*this)[V];
    for (Value *X : V->Def->Operands)
      map(X, ahead(X));
    return cloneOp(*V->Def).front();
  }

  /// Whether that could overflow, where the loop might not have computed it.
  bool mayOverflowAhead(const Value *V, const Ranges &Known) const {
    return !isAtHand(V) && (Known.mayOverflow(*V->Def) ||
                            any_of(V->Def->Operands, [&](const Value *X) {
                              return mayOverflowAhead(X, Known);
                            }));
  }

  /// Returns the carried values after the pass.
  Values run(ValueRange Carried, bool GoesOn, bool AssumesTest) {
    Continues = GoesOn;
    Assumes = AssumesTest;
    return Values(drop_begin(inlineBlock(W.Loop->body(), Carried)));
  }

private:
  bool isAtHand(const Value *V) const {
    return !V->Def || W.Invariant.contains(V->Def) ||
           !isDefinedIn(V, W.Loop->body());
  }

  Values visit(const Op &O) override {
    if (W.Invariant.contains(&O))
      return (*this)[O.Results];
    // The Loop's own yield passes arrays by value.
    if (&O == W.Branch)
      return inlineBlock(Continues ? O.thenBlock() : O.elseBlock(), {});
    if (&O != W.Loop->body().Results[0]->Def)
      return cloneOp(O);
    if (Assumes)
      B.assertion(Mode::Assume, cloneOp(O).front(), {});
    return {B.boolean(Continues)};
  }

  const WhileLoop &W;
  bool Continues = true;
  bool Assumes = false;
};

/// The For that replaces the Loop.
struct CountedFor {
  Value *Low = nullptr;
  Value *High = nullptr;
  /// Whether the index is the counter itself, and not a count from 0.
  bool IsCounter = false;
  /// The counter after the loop, in its own type.
  Value *Final = nullptr;
};

class Converter {
public:
  Converter(Builder &B, const WhileLoop &W, const Ranges &Known)
      : B(B), W(W), T(W.Ends), Known(Known), Vars(carriedBy(*W.Loop)),
        Param(Vars.Params[T.Counts.Index]), Own(Param->Ty.Element),
        Initial(Vars.Initial[T.Counts.Index]), Copy(B, W) {}

  std::optional<Values> run() {
    const bool Direct = fitsIndex();
    if (!Direct && !isPlainUnsigned())
      return std::nullopt;
    Copy.enter();
    Enters = Copy[W.Loop->body().Results[0]];
    auto Emit = [&] {
      return emit(Direct ? countAsIndex() : countAsUnsigned());
    };
    auto IsRisky = [&](const Counter &C) {
      return Copy.mayOverflowAhead(C.Step, Known);
    };
    if (!IsRisky(T.Counts) && none_of(W.Others, IsRisky))
      return leave(Emit());
    B.open();
    Block *Entered = B.close(Emit());
    B.open();
    return leave(B.ifElse(Enters, Entered, B.close(Vars.Initial)));
  }

private:
  IntRange range(const Value *V) const { return Known.of(V); }

  static IntRange negated(IntRange R, bool Negates = true) {
    return Negates ? IntRange{-R.High, -R.Low} : R;
  }

  /// The step towards the bound, which must turn out to be positive.
  bool stepIsNegated() const { return T.Counts.Subtracts == T.Ascends; }
  IntRange stepRange() const {
    return negated(range(T.Counts.Step), stepIsNegated());
  }
  bool hasUnitStep() const {
    return stepRange().Low == 1 && stepRange().High == 1;
  }

  /// Whether the counter can be followed in I64 without changing the meaning.
  /// The ranges are mirrored for a counter that goes down.
  bool fitsIndex() const {
    const bool Down = !T.Ascends;
    const IntRange Index = limitsOf(Scalar::I64);
    const IntRange Step = stepRange();
    const IntRange Start = negated(range(Initial), Down);
    const IntRange Bound = negated(range(T.Bound), Down);
    const IntRange Kept = negated(T.Unchanged, Down);
    const IntRange Offset =
        T.Offset ? negated(range(T.Offset), T.SubtractsOffset != Down)
                 : IntRange{0, 0};
    if (Step.High <= 0 || !Index.contains(Step) || !Index.contains(Offset))
      return false;

    // Past 2^63, the far end is out of reach of a short step from a near one.
    if (!(Index.contains(range(Initial)) && Index.contains(range(T.Bound))) &&
        (!Near.contains(Down ? Bound : Start) || Step.High > ShortStep))
      return false;

    const bool AllSigned = !T.Counts.Wraps && isSigned(T.Bound->Ty.Element) &&
                           T.Unchanged.contains(limitsOf(Own));
    if (AllSigned)
      return true;
    if (Step.Low < 0 ||
        Start.Low + std::min<WideInt>(Offset.Low, 0) < Kept.Low ||
        Start.High + std::max<WideInt>(Offset.High, 0) > Kept.High)
      return false;
    if (T.Relation == OpKind::Ne && T.Counts.Wraps && Start.High > Bound.Low &&
        (bitWidth(Own) < bitWidth(Scalar::I64) || !Near.contains(Start) ||
         Down))
      return false;

    const WideInt Last = Bound.High + Step.High -
                         (T.Relation == OpKind::Le ? 0 : 1) -
                         std::min<WideInt>(Offset.Low, 0);
    if (Last <= Kept.High)
      return true;
    if (!T.Counts.Wraps)
      return Kept.High == negated(limitsOf(Own), Down).High;
    // A step that divides the size of the type meets the same values again.
    return !T.Offset && T.Unchanged.contains(limitsOf(Own)) &&
           Step.Low == Step.High &&
           llvm::has_single_bit(static_cast<uint64_t>(Step.Low));
  }

  /// `i < n` with `++i`, or `i > n` with `--i`, all in one unsigned type.
  bool isPlainUnsigned() const {
    return isUnsigned(Own) && T.Bound->Ty == Param->Ty && !T.Offset &&
           T.Unchanged.contains(limitsOf(Own)) && T.Relation == OpKind::Lt &&
           hasUnitStep();
  }

  static std::string nameOf(const Value *V) {
    return V->Name.empty() ? "the loop counter"
                           : "loop counter '" + V->Name.str() + "'";
  }

  void guard(Value *Condition, const Value *Of) {
    B.assertion(Mode::Guard, Condition,
                {.Failure = nameOf(Of) + " may overflow",
                 .Statement = nameOf(Of) + " stays within its type"});
  }

  void mustEnd(Value *Condition, StringRef Statement) {
    B.assertion(Mode::Prove, B.either(B.complement(Enters), Condition),
                {.Kind = Tag::Termination,
                 .Failure = "loop may not terminate",
                 .Statement = nameOf(Param) + " " + Statement.str()});
  }

  Value *isWithin(Value *V, IntRange Limits) {
    const IntRange R = range(V);
    auto Constant = [&](WideInt N) {
      return B.integer(V->Ty.Element, static_cast<int64_t>(N));
    };
    Value *Above =
        R.Low < Limits.Low ? B.le(Constant(Limits.Low), V) : B.boolean(true);
    return R.High > Limits.High ? B.both(Above, B.le(V, Constant(Limits.High)))
                                : Above;
  }

  /// Passing the end of its type is undefined for an `int`, which is checked.
  /// A counter that wraps would go round for ever, which is an error, except
  /// that `unsigned i` against a size is as common as `int i`, and is checked
  /// too.
  void keepInType(Value *Final) {
    IntRange Allowed = limitsOf(Scalar::I64);
    (T.Ascends ? Allowed.High : Allowed.Low) =
        T.Ascends ? limitsOf(Own).High : limitsOf(Own).Low;
    Value *Stays = isWithin(Final, Allowed);
    const bool MeetsWideBound =
        Own == Scalar::U32 && T.Ascends &&
        bitWidth(T.Bound->Ty.Element) == bitWidth(Scalar::I64);
    if (T.Counts.Wraps && Own != Scalar::I32 && !MeetsWideBound)
      mustEnd(Stays, "meets its bound before it wraps round");
    else
      guard(Stays, Param);
  }

  Value *exactCast(Scalar To, Value *V) {
    return B.create({.Kind = OpKind::Cast, .Exact = true}, V, Type::scalar(To))
        .front();
  }

  Value *toIndex(Value *V) {
    guard(isWithin(V, limitsOf(Scalar::I64)), Param);
    // `size_t(n)` of a negative `n` has just been ruled out.
    return exactCast(Scalar::I64, V);
  }

  bool surelyFits(OpKind Kind, const Value *X, const Value *Y) const {
    const std::optional<IntRange> R = intervalOf(Kind, range(X), range(Y));
    return R && limitsOf(Scalar::I64).contains(*R);
  }

  Value *checked(OpKind Kind, Value *X, Value *Y, const Value *Of = nullptr) {
    if (!surelyFits(Kind, X, Y))
      guard(B.fits(Kind, X, Y), Of ? Of : Param);
    return B.binary(Kind, X, Y);
  }

  /// The limit takes the tested sum to be exact. Under -fwrapv nothing else
  /// says that it is, so it is guarded at both ends, which covers what lies
  /// between.
  void keepSumInType(Value *Final) {
    if (!T.Offset || !signedWraps() || !isSigned(T.Offset->Ty.Element))
      return;
    Value *Offset = toIndex(Copy.ahead(T.Offset));
    const OpKind Apply = T.SubtractsOffset ? OpKind::Sub : OpKind::Add;
    for (Value *End : {Start, Final})
      guard(
          isWithin(checked(Apply, End, Offset), limitsOf(T.Offset->Ty.Element)),
          Param);
  }

  Value *exact(OpKind Kind, Value *X, Value *Y) {
    return B.create({.Kind = Kind, .Exact = true}, {X, Y}, X->Ty).front();
  }

  /// Whether a counter that goes from `First` by `Kind` may stay within I64 and
  /// yet move further than an I64 can say.
  bool mayMoveFar(const Value *First, OpKind Kind, IntRange Step) const {
    const IntRange From = range(First);
    if (bitWidth(First->Ty.Element) < bitWidth(Scalar::I64) ||
        IntRange{-ShortStep, ShortStep}.contains(Step))
      return false;
    const bool Adds = Kind == OpKind::Add;
    const bool FromAbove = From.Low >= 0;
    const bool FromBelow = From.High < (Adds ? 1 : 0);
    return (Step.High > 0 && !(Adds ? FromAbove : FromBelow)) ||
           (Step.Low < 0 && !(Adds ? FromBelow : FromAbove));
  }

  /// `First + Count * Step`, or minus, in parts that fit if the whole does. The
  /// last value of a counter `Of` is guarded, which covers those before it.
  Value *moveFar(Value *First, OpKind Kind, Value *Count, Value *Step,
                 const Value *Of) {
    auto Apply = [&](OpKind Does, Value *X, Value *Y) {
      return Of ? checked(Does, X, Y, Of) : exact(Does, X, Y);
    };
    Value *Half = B.binary(OpKind::Div, Step, B.index(2));
    Value *Odd = exact(OpKind::Sub, exact(OpKind::Sub, Step, Half), Half);
    Value *Part = Apply(OpKind::Mul, Count, Half);
    Value *Most = Apply(Kind, Apply(Kind, First, Part), Part);
    return Apply(Kind, Most, exact(OpKind::Mul, Count, Odd));
  }

  OpKind forwards() const { return T.Ascends ? OpKind::Add : OpKind::Sub; }
  Value *further(Value *X, Value *Y) {
    return B.binary(T.Ascends ? OpKind::Max : OpKind::Min, X, Y);
  }

  /// The first value of the counter, in unit steps, that fails the test.
  Value *limit() {
    Value *Limit = toIndex(Copy.ahead(T.Bound));
    if (T.Relation == OpKind::Le)
      Limit = checked(forwards(), Limit, B.index(1));
    if (!T.Offset)
      return Limit;
    Value *Offset = toIndex(Copy.ahead(T.Offset));
    const OpKind Apply = T.SubtractsOffset ? OpKind::Sub : OpKind::Add;
    const OpKind Undo = T.SubtractsOffset ? OpKind::Add : OpKind::Sub;
    if (T.Relation != OpKind::Ne && !surelyFits(Undo, Limit, Offset))
      Limit = further(Limit, checked(Apply, Start, Offset));
    return checked(Undo, Limit, Offset);
  }

  /// How far the limit is ahead. It is negative only if `MayBeNegative`.
  Value *distanceTo(Value *Limit, bool MayBeNegative) {
    auto Ends = [&] {
      return T.Ascends ? std::pair(Limit, Start) : std::pair(Start, Limit);
    };
    if (!MayBeNegative || !surelyFits(OpKind::Sub, Ends().first, Ends().second))
      Limit = further(Limit, Start);
    return checked(OpKind::Sub, Ends().first, Ends().second);
  }

  Value *unsignedDistanceTo(Value *Limit) {
    Value *From = B.cast(Scalar::U64, Start);
    Value *To = B.cast(Scalar::U64, further(Limit, Start));
    return T.Ascends ? B.sub(To, From) : B.sub(From, To);
  }

  Value *countSteps(Value *Limit) {
    Value *One = B.index(1);
    if (stepRange().Low < 1) {
      mustEnd(B.lt(B.index(0), Stride), "moves towards its bound");
      Stride = B.binary(OpKind::Max, Stride, One);
    }
    const std::optional<IntRange> Apart =
        intervalOf(OpKind::Sub, range(Limit), range(Start));
    MovesFar = mayMoveFar(Initial, forwards(), {1, stepRange().High}) &&
               !(Apart && Near.contains(*Apart));
    Value *Distance =
        MovesFar ? unsignedDistanceTo(Limit) : distanceTo(Limit, false);
    const Scalar S = Distance->Ty.Element;
    if (T.Relation == OpKind::Ne)
      mustEnd(B.eq(B.binary(OpKind::Rem, Distance, B.cast(S, Stride)),
                   B.integer(S, 0)),
              "does not step over its bound");
    if (MovesFar) {
      Value *Unit = B.integer(S, 1);
      Value *Before = B.sub(B.binary(OpKind::Max, Distance, Unit), Unit);
      Value *Whole = B.binary(OpKind::Div, Before, exactCast(S, Stride));
      return B.pick(Enters, toIndex(B.add(Whole, Unit)), B.index(0));
    }
    if (Value *Slack = B.sub(Stride, One);
        Slack->isConstant() && surelyFits(OpKind::Add, Distance, Slack))
      return B.binary(OpKind::Div, B.add(Distance, Slack), Stride);
    Value *Whole = B.binary(OpKind::Div, B.sub(Distance, One), Stride);
    return B.pick(Enters, B.add(Whole, One), B.index(0));
  }

  CountedFor countAsIndex() {
    Start = toIndex(Initial);
    Stride = toIndex(Copy.ahead(T.Counts.Step));
    if (stepIsNegated())
      Stride = checked(OpKind::Sub, B.index(0), Stride);
    Value *Limit = limit();
    if (T.Relation == OpKind::Ne)
      mustEnd(T.Ascends ? B.le(Start, Limit) : B.le(Limit, Start),
              "starts before its bound");

    CountedFor For{.Low = B.index(0), .IsCounter = hasUnitStep() && T.Ascends};
    Value *Final = nullptr;
    if (hasUnitStep()) {
      Final = further(Start, Limit);
      For.High = For.IsCounter ? Limit : distanceTo(Limit, true);
      if (For.IsCounter)
        For.Low = Start;
    } else {
      For.High = countSteps(Limit);
      Final = MovesFar ? moveFar(Start, forwards(), For.High, Stride, Param)
                       : checked(forwards(), Start,
                                 checked(OpKind::Mul, For.High, Stride));
    }
    keepInType(Final);
    keepSumInType(Final);
    For.Final = exactCast(Own, Final);
    return For;
  }

  CountedFor countAsUnsigned() {
    Value *Final = further(Initial, Copy.ahead(T.Bound));
    Value *Count = T.Ascends ? B.sub(Final, Initial) : B.sub(Initial, Final);
    return {.Low = B.index(0), .High = toIndex(Count), .Final = Final};
  }

  Value *counterAt(Value *Index, const CountedFor &For) {
    if (For.IsCounter)
      return exactCast(Own, Index);
    Value *First = Start ? Start : Initial;
    Value *Now = MovesFar ? moveFar(Start, forwards(), Index, Stride, nullptr)
                          : B.binary(forwards(), First,
                                     Start ? B.mul(Index, Stride)
                                           : exactCast(Own, Index));
    if (!Start || !hasUnitStep())
      B.assertion(Mode::Assume, T.Ascends ? B.le(First, Now) : B.le(Now, First),
                  {});
    return exactCast(Own, Now);
  }

  bool signedWraps() const {
    return B.module().SignedOverflow == Module::Overflow::Wraps;
  }

  /// Whether an untested counter can be computed from the index. A narrow
  /// signed one that may wrap is carried instead.
  bool hasFormula(const Counter &C) const {
    const Scalar S = Vars.Params[C.Index]->Ty.Element;
    return isUnsigned(S) || (!C.Wraps && (S == Scalar::I64 || !signedWraps()));
  }

  /// An untested counter where the For's index has gone from `Low` to `Index`.
  /// The last value of a narrow one is guarded.
  Value *otherAt(const Counter &C, Value *Step, Value *Low, Value *Index,
                 bool IsLast) {
    const Value *Of = Vars.Params[C.Index];
    const Scalar S = Of->Ty.Element;
    const bool Guards = IsLast && S != Scalar::I64 && isSigned(S);
    const Scalar Wide = isSigned(S) ? Scalar::I64 : S;
    auto Apply = [&](OpKind Kind, Value *X, Value *Y) {
      return Guards ? checked(Kind, X, Y, Of) : B.binary(Kind, X, Y);
    };
    Value *Count = B.cast(Wide, Apply(OpKind::Sub, Index, Low));
    if (IsLast && Wide == Scalar::I64)
      Passes = Count;
    Value *First = Vars.Initial[C.Index];
    const OpKind Kind = C.Subtracts ? OpKind::Sub : OpKind::Add;
    if (S == Scalar::I64 && !signedWraps() &&
        mayMoveFar(First, Kind, range(Step)) &&
        !surelyFits(OpKind::Mul, Passes, Step))
      return moveFar(First, Kind, Count, Step, IsLast ? Of : nullptr);
    Value *Moved = Apply(OpKind::Mul, Count, B.cast(Wide, Step));
    Value *Now = Apply(Kind, B.cast(Wide, First), Moved);
    if (Guards)
      guard(isWithin(Now, limitsOf(S)), Of);
    return exactCast(S, Now);
  }

  /// Returns the carried values after the last pass.
  Values emit(const CountedFor &For) {
    SmallVector<std::pair<Counter, Value *>, 2> Others;
    for (const Counter &C : W.Others)
      if (hasFormula(C))
        Others.emplace_back(C, Copy.ahead(C.Step));
    Values After(Vars.Params.size());
    After[T.Counts.Index] = For.Final;
    for (const auto &[C, Step] : Others)
      After[C.Index] = otherAt(C, Step, For.Low,
                               B.binary(OpKind::Max, For.Low, For.High), true);

    Block *Body = B.open(Type::index());
    Value *Index = Body->Params[0];
    Values Now(After.size());
    Now[T.Counts.Index] = counterAt(Index, For);
    if (For.IsCounter)
      inheritName(Index, Param);
    for (const auto &[C, Step] : Others)
      Now[C.Index] = otherAt(C, Step, For.Low, Index, false);
    SmallVector<unsigned, 4> Kept;
    Values First;
    for (auto [I, V] : enumerate(Now)) {
      if (!V) {
        V = B.module().addParam(*Body, Vars.Params[I]->Ty);
        Kept.push_back(I);
        First.push_back(Vars.Initial[I]);
      }
      inheritName(V, Vars.Params[I]);
    }
    const Values Next = Copy.run(Now, true, !Start || !hasUnitStep());
    B.close(Values(map_range(Kept, [&](unsigned I) { return Next[I]; })));

    const Values Results = B.forLoop(For.Low, For.High, First, Body);
    for (auto [I, V] : zip(Kept, Results))
      After[I] = V;
    return After;
  }

  /// Runs the last test, and keeps each array result apart from the others.
  Values leave(ValueRange After) {
    Values Results = Copy.run(After, false, false);
    SmallPtrSet<Value *, 4> Fresh(from_range, After);
    for (Value *&V : Results)
      if (V->Ty.isArray() && !Fresh.erase(rootOf(V)))
        V = B.copy(V);
    return Results;
  }

  Builder &B;
  const WhileLoop &W;
  const Test &T;
  const Ranges &Known;
  Carried Vars;
  const Value *Param;
  Scalar Own;
  Value *Initial;
  Iteration Copy;
  /// Whether the first test passes.
  Value *Enters = nullptr;
  /// The first value and the size of the step as I64s, if they are followed so.
  Value *Start = nullptr;
  Value *Stride = nullptr;
  /// Whether the tested counter may move further than an I64 can say.
  bool MovesFar = false;
  /// The number of passes, once an untested counter has needed it.
  Value *Passes = nullptr;
};

} // namespace

std::optional<Values> emitFor(Builder &B, const WhileLoop &W,
                              const Ranges &Known) {
  return Converter(B, W, Known).run();
}

} // namespace arx::counting
