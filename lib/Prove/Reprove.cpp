// Puts an Assert before each partial operation of optimised code, where it now
// stands, and hands the result to the prover.

#include "Core/Clone.h"
#include "Core/Query.h"
#include "Prove/Prove.h"

namespace arx {

namespace {

class Stater : public Cloner {
public:
  using Cloner::Cloner;

  Values inlineBlock(const Block &Source, ValueRange Arguments) override {
    const Values Results = Cloner::inlineBlock(Source, Arguments);
    if (const Op *O = Source.Parent;
        O && O->Kind == OpKind::Imap && Results[0]->Ty.isArray()) {
      const SaveAndRestore Place(B.Where, O->Where);
      Value *Cell = B.shape(Results[0]);
      needSameShape(Cell, B.asVec((*this)[O->innerAxes()]));
    }
    return Results;
  }

private:
  void need(Value *Holds, Tag Kind, StringRef Statement) {
    B.assertion(Mode::Prove, Holds,
                {Kind, Purpose::Other, Statement, Statement});
  }

  void needOfEach(Value *Length, Tag Kind, StringRef Statement,
                  function_ref<Value *(Value *)> Holds) {
    if (!Length->isConstant())
      return need(B.forAll(Length, Holds), Kind, Statement);
    for (int64_t K = 0; K < Length->asInt(); ++K)
      need(Holds(B.index(K)), Kind, Statement);
  }

  void needWithin(ValueRange Axes, Value *Array, bool IsWhole) {
    Value *Index = B.asVec(Axes);
    Value *Shape = B.shape(Array);
    Value *Length = B.vecLength(Index);
    need(
        B.binary(IsWhole ? OpKind::Eq : OpKind::Le, Length, B.vecLength(Shape)),
        Tag::Shape, "an index suits its array's rank");
    needOfEach(Length, Tag::Bounds, "an index is at least 0",
               [&](Value *K) { return B.le(B.index(0), B.vecGet(Index, K)); });
    needOfEach(Length, Tag::Bounds, "an index is below its extent",
               [&](Value *K) {
                 Value *Position = B.vecGet(Index, K);
                 return B.lt(Position, B.vecGet(Shape, K));
               });
  }

  void needSameShape(Value *X, Value *Y) {
    need(B.eq(B.vecLength(X), B.vecLength(Y)), Tag::Shape, "two ranks agree");
    needOfEach(B.vecLength(X), Tag::Shape, "two shapes agree", [&](Value *K) {
      Value *Extent = B.vecGet(X, K);
      return B.eq(Extent, B.vecGet(Y, K));
    });
  }

  void needExtents(ValueRange Axes) {
    Value *Shape = B.asVec(Axes);
    needOfEach(B.vecLength(Shape), Tag::Shape, "an extent is at least 0",
               [&](Value *K) { return B.le(B.index(0), B.vecGet(Shape, K)); });
  }

  void stateNeedsOf(const Op &O) {
    const Values Cloned = (*this)[O.Operands];
    const PartsOf<Value *> X(O.Kind, Cloned, O.Blocks);
    switch (O.Kind) {
    case OpKind::Div:
    case OpKind::Rem:
      if (const Scalar S = X.rhs()->Ty.Element; isInteger(S))
        need(B.ne(X.rhs(), B.integer(S, 0)), Tag::Division,
             "a divisor is not zero");
      return;
    case OpKind::Select:
    case OpKind::Store:
    case OpKind::SubArray:
      return needWithin(X.index(), X.array(), O.is(Trait::Accesses));
    case OpKind::Assign: {
      Value *Target = B.shape(X.array());
      return needSameShape(Target, B.shape(X.source()));
    }
    case OpKind::VecGet:
      need(B.le(B.index(0), X.position()), Tag::Shape, "an axis is at least 0");
      return need(B.lt(X.position(), B.vecLength(X.vec())), Tag::Shape,
                  "an axis is below the rank");
    case OpKind::Imap:
      needExtents(X.axes());
      return needExtents(X.innerAxes());
    default:
      return;
    }
  }

  Values visit(const Op &O) override {
    const SaveAndRestore Place(B.Where, O.Where ? O.Where : B.Where);
    stateNeedsOf(O);
    if (O.Kind != OpKind::Assert || O.How != Mode::Proved ||
        O.What->Why == Purpose::Result)
      return cloneOp(O);
    Op Again = O;
    Again.How = Mode::Prove;
    return cloneOp(Again);
  }
};

/// Words the prover's errors as faults of the compiler.
class SecondOpinion : public Silence {
public:
  explicit SecondOpinion(Diagnostics &Real) : Real(Real) {}

  void report(const Diagnostic &D) override {
    if (D.Level != Severity::Error)
      return;
    Diagnostic Worded = D;
    if (StringRef Claim = D.Message;
        Claim.consume_front("could not decide whether ")) {
      Worded.Level = Severity::Warning;
      Worded.Message =
          "could not prove again, after optimising, that " + Claim.str();
    } else {
      Worded.Message =
          "internal error in arrextract: optimising broke a proof: " +
          D.Message;
    }
    Real.report(Worded);
  }

private:
  Diagnostics &Real;
};

} // namespace

void reprove(ProvedModule Optimised, const Limits &Bounds, Diagnostics &Diags) {
  Module &M = *Optimised;
  for (Function *F : M.Functions) {
    if (F->Kind == Function::Role::External)
      continue;
    Builder B(M);
    B.Where = F->Where;
    Stater Pass(B);
    rebuild(B, *F, [&](const Block &Old) {
      return Pass.inlineBlock(Old, Old.Params);
    });
  }
  SecondOpinion Reworded(Diags);
  prove(M, {.Bounds = Bounds}, Reworded);
}

} // namespace arx
