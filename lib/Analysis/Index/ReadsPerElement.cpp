// Bounds how often a Select reads one element, by working out which of the loop
// indices around it can be recovered from the index that it reads.

#include "Analysis/Cost.h"
#include "Analysis/DataFlow.h"
#include "Analysis/Index/Indices.h"
#include "Analysis/Index/IntegerFacts.h"

namespace arx {

namespace {

class Recovery {
public:
  Recovery(const Op &Select, const Block &Within)
      : Select(Select), Known(from_range, Select.index()) {
    for (const Block *B = Select.Parent; B != &Within; B = B->Parent->Parent)
      enter(*B->Parent);
  }

  ReadCount run() {
    // Giving up on a short axis may let the others be recovered, as in `i + p`.
    while (!Open.empty() && Reads < Unbounded)
      if (!advance()) {
        auto *Shortest = min_element(Open, [](const auto &A, const auto &B) {
          return lengthOf(A.second) < lengthOf(B.second);
        });
        Reads *= lengthOf(Shortest->second);
        Open.erase(Shortest);
      }
    return {std::min(Reads, Unbounded), IsCertain};
  }

private:
  /// An index times less than this cannot wrap in 64 bits.
  static constexpr uint64_t SmallFactor =
      2 * (uint64_t{INT64_MAX} / MaxElements + 1);

  static double lengthOf(const Value *Extent) {
    return Extent && Extent->isConstant()
               ? std::max(1.0, static_cast<double>(Extent->Bits))
               : Unbounded;
  }

  void enter(const Op &O) {
    if (O.Kind == OpKind::If)
      return;
    if (!O.is(Trait::Spans) && O.Kind != OpKind::For)
      Reads = Unbounded;
    else
      for (Value *Index : O.body().Params)
        if (const std::optional<LoopBounds> Loop = loopBounds(Index)) {
          Open[Index] = Loop->startsAtZero() ? Loop->High : nullptr;
          // Memory may change from pass to pass, so an offset that is read
          // varies.
          IsCertain &= O.Kind != OpKind::For || Known.contains(Index);
        }
  }

  /// Whether `V` may depend on an index that is not yet recovered.
  bool varies(const Value *V) const {
    return mayReach(V, [&](const Value *X) -> std::optional<bool> {
      if (Open.contains(X))
        return true;
      if (!X->Ty.isArray() && (!X->Def || X->definedBy(OpKind::VecLength)))
        return X->Owner && X->Owner->Parent &&
               X->Owner->Parent->is(Trait::Carries) && !loopBounds(X);
      // What is older than every open index cannot depend on one.
      if (all_of(Open, [&](const auto &I) { return X->Id < I.first->Id; }))
        return false;
      // Anything may be stored in an array that a pass makes.
      if (X->Ty.isArray() && !X->definedBy(OpKind::SubArray))
        return true;
      return std::nullopt;
    });
  }

  Values varying(ValueRange Vs) const {
    return Values(make_filter_range(Vs, [&](Value *V) { return varies(V); }));
  }

  bool advance() {
    const std::pair Before(Known.size(), Open.size());
    for (size_t I = 0; I < Known.size(); ++I)
      if (!Open.erase(Known[I]) && Known[I]->Def)
        invert(*Known[I]->Def);
    return Before != std::pair(Known.size(), Open.size());
  }

  bool isKnown(OpKind Kind, ValueRange Operands) const {
    return any_of(Known, [&](const Value *V) {
      return V->definedBy(Kind) && ValueRange(V->Def->Operands) == Operands;
    });
  }

  /// The extent of the one open index that `V` shifts, or null.
  const Value *extentShifted(Value *V) const {
    const Values Moving = varying(summandsOf(V));
    return Moving.size() == 1 ? Open.lookup(Moving.front()) : nullptr;
  }

  /// Whether `High + Low` is a number with `Low` as its last digit.
  bool areDigits(const Value *High, Value *Low) const {
    const Value *Extent = extentShifted(Low);
    const Op *Scaled = High->definedBy(OpKind::Mul);
    return Extent && Scaled && any_of(Scaled->Operands, [&](const Value *Base) {
             return Base == Extent ||
                    (Base->isConstant() && Extent->isConstant() &&
                     Extent->asInt() <= Base->asInt());
           });
  }

  /// Whether `V` is above 0 wherever the Select runs.
  bool isPositive(Value *V) const {
    // The facts cannot tell that of an extent that is itself a product.
    for (const Block *B = Select.Parent; B->Parent; B = B->Parent->Parent)
      for (const Value *Index : B->Params)
        if (const std::optional<LoopBounds> Loop = loopBounds(Index);
            Loop && Loop->startsAtZero() && Loop->High == V)
          return true;
    IntegerFacts Here;
    const IntegerFacts::Scope Scope(Here);
    Here.assumeReached(Select);
    return Here.isNonNegative(Here.formOf(V) - 1);
  }

  /// Whether a product keeps distinct numbers apart.
  bool scalesBy(const Op &Product, Value *Factor) {
    if (Factor->isConstant() && Factor->Bits % 2 == 1)
      return true;
    // Indices are too small to wrap in 64 bits, unless the factor is huge.
    if (!Product.Exact && bitWidth(Factor->Ty.Element) < bitWidth(Scalar::I64))
      return false;
    IsCertain &=
        Product.Exact || (Factor->isConstant() && Factor->Bits < SmallFactor);
    return Factor->isConstant() ? Factor->Bits != 0 : isPositive(Factor);
  }

  /// Given the result of `O`, finds the operands that follow from it.
  void invert(const Op &O) {
    const Values X = varying(O.Blocks.empty() ? O.Operands : freeValues(O));
    if (X.empty())
      return;
    bool Recovers = false;
    switch (O.Kind) {
    case OpKind::Add:
      Recovers =
          X.size() == 1 || areDigits(X[0], X[1]) || areDigits(X[1], X[0]);
      break;
    case OpKind::Mul:
      Recovers =
          X.size() == 1 && scalesBy(O, O.lhs() == X[0] ? O.rhs() : O.lhs());
      break;
    case OpKind::Cast:
      Recovers = isInteger(X[0]->Ty.Element) &&
                 (O.Exact || bitWidth(O.result()->Ty.Element) >=
                                 bitWidth(X[0]->Ty.Element));
      break;
    case OpKind::Sub:
    case OpKind::Neg:
      Recovers = X.size() == 1;
      break;
    case OpKind::Ravel:
    case OpKind::Unravel:
      Recovers = X.size() == 1 && X[0] != O.shape();
      break;
    case OpKind::Div:
      if (X.size() == 1 && X[0] == O.lhs() && !Known.contains(X[0])) {
        if (!isKnown(OpKind::Rem, O.Operands) && O.rhs()->isConstant())
          Reads *= lengthOf(O.rhs());
        Recovers = O.rhs()->isConstant() || isKnown(OpKind::Rem, O.Operands);
      }
      break;
    case OpKind::Rem:
      Recovers = X.size() == 1 && extentShifted(X[0]) == O.rhs();
      break;
    case OpKind::Pick:
      // A rotation: both sides shift the same index.
      if (const Value *Extent = extentShifted(O.ifTrue());
          Extent && Extent == extentShifted(O.ifFalse())) {
        Known.insert(O.ifTrue());
        IsCertain = false;
      }
      break;
    case OpKind::VecMake:
    case OpKind::VecConcat:
      Recovers = true;
      break;
    case OpKind::VecSlice:
      if (isInt(O.start(), 0) && isRestKnown(O.vec(), O.length()))
        Known.insert(O.vec());
      break;
    case OpKind::VecBuild:
      Recovers = X.size() == 1 && X[0]->Ty.isVec() && permutes(O, X[0]);
      IsCertain &= !Recovers;
      break;
    default:
      break;
    }
    if (Recovers)
      Known.insert_range(X);
  }

  /// Whether the components of `V` after its first `Length` are known, in
  /// slices or one by one, up to the last.
  bool isRestKnown(const Value *V, Value *Length) {
    IntegerFacts Here;
    const IntegerFacts::Scope Scope(Here);
    Here.assumeReached(Select);
    OpList Pieces;
    for (const Value *X : Known)
      if ((X->definedBy(OpKind::VecSlice) || X->definedBy(OpKind::VecGet)) &&
          X->Def->vec() == V)
        Pieces.push_back(X->Def);
    Polynomial End = Here.formOf(Length);
    auto Continues = [&](const Op *Piece) {
      const bool IsOne = Piece->Kind == OpKind::VecGet;
      if (Here.formOf(IsOne ? Piece->position() : Piece->start()) != End)
        return false;
      End = End + (IsOne ? 1 : Here.formOf(Piece->length()));
      return true;
    };
    for (size_t Before = 0; Before != Pieces.size();) {
      Before = Pieces.size();
      erase_if(Pieces, Continues);
    }
    Value *Total = End.newest();
    if (!Total || !Total->definedBy(OpKind::VecLength) ||
        End != Polynomial::atom(Total))
      return false;
    // The length of another Vec may well stand for this one's.
    IsCertain &= isLengthOf(Total, V);
    return true;
  }

  bool isLengthOf(const Value *N, const Value *V) const {
    const Op *Length = N->definedBy(OpKind::VecLength);
    return Length && (Length->vec() == V || Length->vec() == Open.lookup(V));
  }

  /// Whether a VecBuild shifts, scales or reorders the whole of `V`.
  bool permutes(const Op &Build, Value *V) const {
    return isLengthOf(Build.length(), V) &&
           all_of(Build.body().Ops, [](const Op *O) {
             return O->is(Trait::Ring) || O->Kind == OpKind::VecGet ||
                    O->Kind == OpKind::VecLength;
           });
  }

  const Op &Select;
  SmallSetVector<Value *, 8> Known;
  /// The indices not yet recovered, with their extents where those are known.
  SmallMapVector<const Value *, Value *, 4> Open;
  double Reads = 1;
  bool IsCertain = true;
};

} // namespace

ReadCount readsPerElement(const Op &Select, const Block &Within) {
  return Recovery(Select, Within).run();
}

} // namespace arx
