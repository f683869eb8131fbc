// Bounds how often a Select reads one element, by working out which of the loop
// indices around it can be recovered from the index that it reads.

#include "Optimize/Facts.h"
#include "Optimize/Work.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/SetVector.h"

using namespace llvm;

namespace arx::opt {

namespace {

class Recovery {
public:
  Recovery(const Op &Select, const Block &Within)
      : Select(Select), Known(from_range, operandsFrom(Select, 1)) {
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
  static constexpr unsigned MaxDepth = 8;

  static double lengthOf(const Value *Extent) {
    return Extent && Extent->isConstant()
               ? std::max(1.0, static_cast<double>(Extent->Bits))
               : Unbounded;
  }

  void enter(const Op &O) {
    if (O.Kind == OpKind::Imap || O.Kind == OpKind::Reduce) {
      for (auto [Index, Extent] : zip(O.body().Params, O.Operands))
        Open[Index] = Extent;
    } else if (O.Kind == OpKind::For) {
      // Memory may change from pass to pass, so an offset that is read varies.
      IsCertain &= Known.contains(O.body().Params[0]);
      Open[O.body().Params[0]] =
          isInt(O.Operands[0], 0) ? O.Operands[1] : nullptr;
    } else if (O.Kind != OpKind::If) {
      Reads = Unbounded;
    }
  }

  /// Whether `V` may depend on an index that is not yet recovered.
  bool varies(Value *V, unsigned Depth = MaxDepth) const {
    if (Open.contains(V))
      return true;
    if (!V->Ty.isArray() && (!V->Def || V->definedBy(OpKind::VecLength)))
      return V->Owner && V->Owner->Parent &&
             (V->Owner->Parent->Kind == OpKind::Loop ||
              (V->Owner->Parent->Kind == OpKind::For && V->Index > 0));
    // What is older than every open index cannot depend on one.
    if (all_of(Open, [&](const auto &I) { return V->Id < I.first->Id; }))
      return false;
    // Anything may be stored in an array that a pass makes.
    if (V->Ty.isArray() && !V->definedBy(OpKind::SubArray))
      return true;
    return Depth == 0 || any_of(freeValues(*V->Def),
                                [&](Value *X) { return varies(X, Depth - 1); });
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
    while (V->definedBy(OpKind::Add) || V->definedBy(OpKind::Sub)) {
      const Values Inner = varying(V->Def->Operands);
      if (Inner.size() != 1)
        return nullptr;
      V = Inner[0];
    }
    return Open.lookup(V);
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

  /// What the loops around the Select, and the tests before it, say of a
  /// number.
  bool isPositive(Value *V) const {
    SmallVector<const Op *, 8> Path;
    for (const Op *O = &Select; O; O = O->Parent->Parent)
      Path.push_back(O);
    Facts Here;
    const Facts::Scope Scope(Here);
    for (const Op *O : reverse(Path)) {
      for (const Op *Earlier : O->Parent->Ops) {
        if (Earlier == O)
          break;
        if (isTest(*Earlier))
          Here.assume(Earlier->Operands[0]);
      }
      if (O->Kind == OpKind::Imap || O->Kind == OpKind::Reduce) {
        if (is_contained(outerAxes(*O), V))
          return true;
      } else if (O->Kind == OpKind::For && O->Operands[1] == V &&
                 isInt(O->Operands[0], 0)) {
        return true;
      }
    }
    return Here.isNonNegative(Here.formOf(V) - 1);
  }

  /// Whether a product keeps distinct numbers apart.
  bool scalesBy(const Op &Product, Value *Factor) {
    if (Factor->isConstant() && Factor->Bits % 2 == 1)
      return true;
    // Indices are too small to wrap in 64 bits, unless the factor is huge.
    if (!Product.Exact && bitWidth(Factor->Ty.Element) < 64)
      return false;
    IsCertain &= Product.Exact ||
                 (Factor->isConstant() && Factor->Bits < uint64_t{1} << 8);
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
      Recovers = X.size() == 1 &&
                 scalesBy(O, O.Operands[O.Operands[0] == X[0] ? 1 : 0]);
      break;
    case OpKind::Cast:
      Recovers = isInteger(X[0]->Ty.Element) &&
                 (O.Exact || bitWidth(O.result()->Ty.Element) >=
                                 bitWidth(X[0]->Ty.Element));
      break;
    case OpKind::Sub:
    case OpKind::Neg:
    case OpKind::Ravel:
    case OpKind::Unravel:
      Recovers = X.size() == 1;
      break;
    case OpKind::Div:
      if (X.size() == 1 && X[0] == O.Operands[0] && !Known.contains(X[0])) {
        if (!isKnown(OpKind::Rem, O.Operands) && O.Operands[1]->isConstant())
          Reads *= lengthOf(O.Operands[1]);
        Recovers =
            O.Operands[1]->isConstant() || isKnown(OpKind::Rem, O.Operands);
      }
      break;
    case OpKind::Rem:
      Recovers = X.size() == 1 && extentShifted(X[0]) == O.Operands[1];
      break;
    case OpKind::Pick:
      // A rotation: both sides shift the same index.
      if (const Value *Extent = extentShifted(O.Operands[1]);
          Extent && Extent == extentShifted(O.Operands[2])) {
        Known.insert(O.Operands[1]);
        IsCertain = false;
      }
      break;
    case OpKind::VecMake:
    case OpKind::VecConcat:
      Recovers = true;
      break;
    case OpKind::VecSlice:
      if (isInt(O.Operands[1], 0) && isRestKnown(O.Operands[0], O.Operands[2]))
        Known.insert(O.Operands[0]);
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

  /// Whether the components of `V` after its first `Length` are known, as one
  /// slice or one by one.
  bool isRestKnown(const Value *V, const Value *Length) const {
    int64_t Components = 0;
    for (const Value *Part : Known) {
      if (!Part->Def || Part->Def->Operands.empty() ||
          Part->Def->Operands[0] != V)
        continue;
      if (Part->definedBy(OpKind::VecSlice) && Part->Def->Operands[1] == Length)
        return true;
      Components += Part->Def->Kind == OpKind::VecGet;
    }
    const Op *Shortened = Length->definedBy(OpKind::Sub);
    return Shortened && isInt(Shortened->Operands[1], Components);
  }

  /// Whether a VecBuild shifts, scales or reorders the whole of `V`.
  bool permutes(const Op &Build, Value *V) const {
    const Op *Length = Build.Operands[0]->definedBy(OpKind::VecLength);
    return Length &&
           (Length->Operands[0] == V ||
            Length->Operands[0] == Open.lookup(V)) &&
           all_of(Build.body().Ops, [](const Op *O) {
             return O->Kind <= OpKind::Mul || O->Kind == OpKind::VecGet ||
                    O->Kind == OpKind::VecLength;
           });
  }

  const Op &Select;
  SmallSetVector<Value *, 8> Known;
  /// The indices not yet recovered, with their extents where those are known.
  SmallMapVector<Value *, Value *, 4> Open;
  double Reads = 1;
  bool IsCertain = true;
};

} // namespace

ReadCount readsPerElement(const Op &Select, const Block &Within) {
  return Recovery(Select, Within).run();
}

} // namespace arx::opt
