// Finds, at run time, how far the rows or columns go before the next break: the
// place where a comparison of indices changes, a clamp starts or stops acting,
// or a remainder wraps. That splits borders from interiors with one copy of
// each code.

#include "Lower/Nests/Nests.h"

namespace arx::loops {

namespace {

struct RunFinder {
  Builder &B;
  const Variation &Along;
  RunTimeRanges &Ranges;
  Run &Found;

  void visit(const Op &O) {
    if (compares(O.Kind))
      Found.Settled[&O] = compare(O);
    else if (O.is(Trait::Divides))
      Found.Settled[&O] = divide(O);
    else
      Found.Settled[&O] = clamp(O);
  }

  void require(Instr *Holds) {
    Found.IsSettled = B.both(Found.IsSettled, Holds);
  }

  void stopAfter(Instr *Applies, Instr *Columns) {
    Found.Length = B.pick(Applies, B.min(Found.Length, Columns), Found.Length);
  }

  /// Whether `X < Y + Slack`, which is required to be settled.
  Instr *isBelow(const Value *X, const Value *Y, int64_t Slack) {
    const int64_t Step = Along[X].Step - Along[Y].Step;
    if (Step < 0)
      return B.complement(isBelow(Y, X, 1 - Slack));
    const RunTimeRange Left = Ranges[X];
    const RunTimeRange Right = Ranges[Y];
    // What the left side has to gain for the test to fail at all, and
    // throughout.
    Instr *Least = B.add(B.sub(Right.Least, Left.Most), Slack);
    Instr *Most = B.add(B.sub(Right.Most, Left.Least), Slack);
    Instr *Always = B.lt(0, Least);
    Instr *Ever = B.lt(0, Most);
    stopAfter(Ever, B.ceilDiv(B.pick(Always, Least, Most), Step));
    if (Least != Most)
      require(B.either(Always, B.complement(Ever)));
    return Always;
  }

  Instr *compare(const Op &O) {
    const Value *X = O.lhs();
    const Value *Y = O.rhs();
    if (O.Kind == OpKind::Lt || O.Kind == OpKind::Le)
      return isBelow(X, Y, O.Kind == OpKind::Le);
    Instr *AtMost = isBelow(X, Y, 1);
    Instr *Equal = B.both(AtMost, B.complement(isBelow(X, Y, 0)));
    return O.Kind == OpKind::Eq ? Equal : B.complement(Equal);
  }

  Value *clamp(const Op &O) {
    const auto [First, Second] = sidesOf(O);
    const bool TakesSecond = Along.varies(Second);
    Value *Sloped = TakesSecond ? Second : First;
    Value *Limit = TakesSecond ? First : Second;
    if (O.Kind == OpKind::Pick) {
      Instr *Condition = get<Instr *>(Found.Settled.at(O.condition()->Def));
      require(TakesSecond ? B.complement(Condition) : Condition);
    } else if (O.Kind == OpKind::Min) {
      require(isBelow(Sloped, Limit, 1));
    } else {
      require(isBelow(Limit, Sloped, 1));
    }
    Ranges.set(O.result(), Ranges[Sloped]);
    return Sloped;
  }

  Instr *divide(const Op &O) {
    const RunTimeRange X = Ranges[O.lhs()];
    const RunTimeRange Y = Ranges[O.rhs()];
    Instr *Divisor = B.max(Y.Least, 1);
    require(B.both(B.eq(Divisor, Y.Least), B.eq(Divisor, Y.Most)));
    Instr *IsNegative = B.lt(X.Least, 0);
    Instr *Quotient = B.div(B.max(X.Least, 0), Divisor);
    Instr *Taken = B.mul(Quotient, Divisor);
    Instr *Wrap = B.pick(IsNegative, 0, B.add(Taken, Divisor));
    Instr *IsInside = B.lt(X.Most, Wrap);
    require(B.both(IsInside, B.complement(IsNegative)));
    stopAfter(B.boolean(true), B.sub(Wrap, B.pick(IsInside, X.Most, X.Least)));
    if (O.Kind == OpKind::Div) {
      Ranges.set(O.result(), {Quotient, Quotient});
      return Quotient;
    }
    Ranges.set(O.result(), {B.sub(X.Least, Taken), B.sub(X.Most, Taken)});
    return Taken;
  }
};

} // namespace

Run findRun(Frame &F, Tile Rows, const Space &S, unsigned K, Span Ahead) {
  Builder &B = F.B;
  const NestPlan &P = S.P;
  auto IsGiven = [&](const Value *V) { return P.isKnownBefore(K, V); };
  RunTimeRanges Ranges(F, Rows, IsGiven);
  Instr *Index = B.add(S.Starts[K], Ahead.First);
  Ranges.set(P.Loops->Axes[K].Index, {Index, Index});

  Instr *Left = B.sub(Ahead.Last, Ahead.First);
  Run Found = {B.min(Left, MaxElements), B.boolean(true),
               Rows[0]->Settled ? *Rows[0]->Settled : Outcomes()};
  const Variation &Along = K == P.Column ? *P.WithinRuns : *P.WithinRowRuns;
  RunFinder Finder = {B, Along, Ranges, Found};
  for (const Op *O : Along.Breaks)
    Finder.visit(*O);
  Found.IsSettled = B.both(Found.IsSettled, Ranges.isValid());
  Found.Length = B.pick(Ranges.isValid(), Found.Length, Left);
  return Found;
}

} // namespace arx::loops
