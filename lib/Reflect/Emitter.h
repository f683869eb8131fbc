// Builds Core for one function. Every partial operation is made here, behind
// the assertions that make it safe.

#ifndef ARX_REFLECT_EMITTER_H
#define ARX_REFLECT_EMITTER_H

#include "Core/Builder.h"
#include "Core/Limits.h"
#include "Core/Query.h"
#include <functional>

namespace arx::reflection {

/// What `Nat`, `Fin` or `Is` says of an integer.
struct Refinement {
  enum class Kind : uint8_t { None, Natural, Below, Equal };

  Kind Says = Kind::None;
  Value *Bound = nullptr;
  /// As the user wrote it: "Fin<n>".
  StringRef Spelling = {};

  explicit operator bool() const { return Says != Kind::None; }
};

/// How a claim is to be settled, and its subject: "the divisor".
struct Demand {
  Mode How;
  Tag Kind;
  std::string Subject;
  Purpose Why = Purpose::Other;
};

/// A name in quotes, for a message; or `Otherwise` if it is empty.
inline std::string quoted(StringRef Name, StringRef Otherwise) {
  return Name.empty() ? Otherwise.str() : "'" + Name.str() + "'";
}

class Emitter : public Builder {
public:
  Emitter(Module &M, Diagnostics &Diags, const Limits &Bounds)
      : Builder(M), Bounds(Bounds), Diags(Diags), FirstId(now()) {}

  const Limits &Bounds;
  /// Set by the first error. Evaluation then unwinds, making nothing more.
  bool Failed = false;
  /// The mode of a claim that shapes or ranks agree. Within `expects`, they are
  /// part of the precondition.
  Mode ShapeMode = Mode::Prove;
  /// While set, claims to be proved in `In` are joined to `All` instead.
  struct Conditions {
    Block *In;
    Value *All;
  } *Collected = nullptr;
  /// If set, is given the condition of each Check before it is made.
  std::function<void(Value *)> BeforeCheck;

  void error(Tag T, const Twine &Message);
  /// Greater than the Id of each value so far, and less than any later one.
  unsigned now() const {
    return module().newBlock(Type::index())->Params[0]->Id;
  }
  static bool isNewerThan(const Value *V, unsigned Time) {
    return !V->isConstant() && V->Id > Time;
  }
  /// Counts each call as a term too, since it makes objects even if it makes no
  /// operations.
  void checkSize();

  void claim(Mode How, Value *Holds, Tag Kind, const Twine &Failure,
             const Twine &Statement, Purpose Why = Purpose::Other);
  /// Claims that the subject is `Wanted`.
  void claim(const Demand &D, Value *Holds, const Twine &Wanted);

  /// An arithmetic or comparing operation of C++. A shift's count may have any
  /// integer type.
  Value *arithmetic(OpKind Kind, Value *A, Value *B);
  Value *convert(Scalar To, Value *A);

  /// The positions of the vectors being built, each with the length it is
  /// below.
  DenseMap<Value *, Value *> Positions;
  Value *component(Value *V, Value *K);
  Value *withComponent(Value *V, Value *K, Value *X);
  Value *hasElements(Value *Shape) {
    return forAll(vecLength(Shape),
                  [&](Value *K) { return lt(index(0), vecGet(Shape, K)); });
  }
  /// `V` as a Vec of `Length` components, or of any number for `AnyRank`.
  Value *withLength(Value *V, int Length);
  void claimRankFits(Value *Length);
  /// Claims `Holds(k)` for each k below `Length`: one claim each if that is a
  /// constant. `Describe` is given " on axis 1", or nothing.
  void claimEachAxis(Value *Length, function_ref<Value *(Value *)> Holds,
                     function_ref<void(Value *, std::string)> Describe);
  /// Claims that an array of this shape can exist.
  void claimValidShape(Value *Shape);
  void claimSameShape(const Demand &D, Value *V, Value *W);
  /// Claims that `Index` is a whole index into `Shape`, or else a prefix of
  /// one.
  void claimWithin(Value *Index, Value *Shape, bool Whole, StringRef Array);
  void claimRefined(const Demand &D, Value *X, const Refinement &R);
  void claimElementsRefined(const Demand &D, Value *A, const Refinement &R);

  /// Arrays whose every store is proved to keep their element type, by root.
  DenseMap<Value *, Refinement> Refined;
  /// Accesses within bounds, which use and keep the array's refinement.
  Value *read(Value *A, ValueRange Index);
  void write(Value *A, Value *Element, ValueRange Index);
  void writeAll(Value *To, Value *From);
  Value *duplicate(Value *A) {
    return imap(axes(A), [&](ValueRange Index) { return read(A, Index); });
  }

  /// An array of constant extents with these elements in row-major order, or
  /// with zeros if there are none.
  Value *tabulate(Scalar Element, ArrayRef<int64_t> Sizes, ValueRange Elements);
  /// `A` with a fixed rank if its rank is known.
  Value *narrow(Value *A);
  Values indices(ArrayRef<int64_t> All) {
    return Values(map_range(All, [&](int64_t One) { return index(One); }));
  }
  /// A shape or index as axes: integers if its length is known.
  Values spread(Value *V) { return components(V).value_or(Values{V}); }
  Value *zeroVec(size_t Length) { return vecMake(Values(Length, index(0))); }
  /// A placeholder of the type of `V`, and of its length if it is a Vec.
  Value *placeholderLike(Value *V);

private:
  Value *holds(Value *X, const Refinement &R);

  struct Made {
    Block *In;
    Tag Kind;
  };
  /// Where each condition has been claimed.
  DenseMap<Value *, SmallVector<Made, 1>> Claims;

  Diagnostics &Diags;
  unsigned FirstId;
};

} // namespace arx::reflection

#endif
