// Makes operations, folding constants and reusing equal pure operations.

#ifndef ARX_CORE_BUILDER_H
#define ARX_CORE_BUILDER_H

#include "Core/IR.h"

namespace arx {

/// Appends operations to the innermost open block.
///
/// Every method may return an existing value or a constant instead of making an
/// operation. Folding is exact for wrapping integers and IEEE floats, and uses
/// no fact but the types' own, so it is sound before anything is proved. An
/// operation that reads memory is never reused. Shapes fold through Imap,
/// Literal and SubArray; accesses through SubArray; and Vec operations on
/// vectors of known length down to their components.
class Builder {
public:
  explicit Builder(Module &M);
  Builder(const Builder &) = delete;
  Builder &operator=(const Builder &) = delete;
  ~Builder();

  Module &module() const { return M; }

  /// The place given to new operations.
  const Site *Where = nullptr;
  /// New float operations take `DynamicRounding` and `KeepsExceptions` from it.
  FloatRules Floats;

  /// Makes a block and appends to it until `close`.
  Block *open(ArrayRef<Type> ParamTypes = {});
  /// Appends again, until `close`, to a block that is not yet in an operation:
  /// one that was closed, or an open one further out.
  void reopen(Block *B);
  /// Sets the results of the innermost open block, and leaves it.
  Block *close(ValueRange Results);
  Block *current() const;
  bool isOpen(const Block *B) const;

  /// The general form, through which all the methods below go. It takes its
  /// place from `A`, or from `Where` if `A` has none.
  Values create(const Attributes &A, ValueRange Operands,
                ArrayRef<Type> ResultTypes, ArrayRef<Block *> Blocks = {});

  /// Moves an operation that is in no block to the open one, as it is.
  void append(Op *O);

  /// Wraps `V` to the type.
  Value *integer(Scalar S, int64_t V);
  Value *index(int64_t V) { return integer(Scalar::I64, V); }
  Value *boolean(bool V) { return M.constant(Scalar::Bool, V); }
  Value *real(Scalar S, double V);
  /// Zero, false, an empty Vec, or an array with no elements (one zero at rank
  /// 0): a value for a path on which it is not used.
  Value *placeholder(Type Ty);

  /// Arithmetic or a comparison.
  Value *binary(OpKind Kind, Value *A, Value *B) {
    const bool Compares = hasTrait(Kind, Trait::Compares);
    return make({Kind}, {A, B}, Compares ? Type::boolean() : A->Ty);
  }
  Value *unary(OpKind Kind, Value *A) { return make({Kind}, A, A->Ty); }
  Value *add(Value *A, Value *B) { return binary(OpKind::Add, A, B); }
  Value *sub(Value *A, Value *B) { return binary(OpKind::Sub, A, B); }
  Value *mul(Value *A, Value *B) { return binary(OpKind::Mul, A, B); }
  Value *eq(Value *A, Value *B) { return binary(OpKind::Eq, A, B); }
  Value *ne(Value *A, Value *B) { return binary(OpKind::Ne, A, B); }
  Value *lt(Value *A, Value *B) { return binary(OpKind::Lt, A, B); }
  Value *le(Value *A, Value *B) { return binary(OpKind::Le, A, B); }
  Value *both(Value *A, Value *B) { return binary(OpKind::And, A, B); }
  Value *either(Value *A, Value *B) { return binary(OpKind::Or, A, B); }
  Value *complement(Value *A) { return unary(OpKind::Not, A); }
  Value *mulAdd(Value *A, Value *B, Value *C) {
    return make({OpKind::MulAdd}, {A, B, C}, A->Ty);
  }
  Value *math(MathFn Fn, ValueRange Operands) {
    return make({.Kind = OpKind::Math, .Fn = Fn}, Operands,
                Operands.front()->Ty);
  }
  Value *cast(Scalar To, Value *A) {
    return make({OpKind::Cast}, A, Type::scalar(To));
  }
  Value *bitcast(Scalar To, Value *A) {
    return make({OpKind::Bitcast}, A, Type::scalar(To));
  }
  Value *pick(Value *Condition, Value *A, Value *B) {
    return make({OpKind::Pick}, {Condition, A, B}, A->Ty);
  }
  Value *fits(OpKind Tested, Value *A, Value *B) {
    return make({.Kind = OpKind::Fits, .Tested = Tested}, {A, B},
                Type::boolean());
  }
  Value *shapeFits(ValueRange Axes) {
    return make({OpKind::ShapeFits}, Axes, Type::boolean());
  }

  Value *vecMake(ValueRange Components) {
    return make({OpKind::VecMake}, Components, Type::vec());
  }
  /// With a constant length, calls `Component` once for each position.
  Value *vecBuild(Value *Length, function_ref<Value *(Value *)> Component);
  Value *vecLength(Value *V) {
    return make({OpKind::VecLength}, V, Type::index());
  }
  /// Makes `Length` the length of the block parameter `V` from now on.
  void knowLength(Value *V, Value *Length);
  Value *vecGet(Value *V, Value *K) {
    return make({OpKind::VecGet}, {V, K}, Type::index());
  }
  Value *vecConcat(Value *V, Value *W) {
    return make({OpKind::VecConcat}, {V, W}, Type::vec());
  }
  Value *vecSlice(Value *V, Value *First, Value *Length) {
    return make({OpKind::VecSlice}, {V, First, Length}, Type::vec());
  }
  Value *vecProduct(Value *Shape) {
    return make({OpKind::VecProduct}, Shape, Type::index());
  }
  Value *ravel(Value *Index, Value *Shape) {
    return make({OpKind::Ravel}, {Index, Shape}, Type::index());
  }
  Value *unravel(Value *Position, Value *Shape) {
    return make({OpKind::Unravel}, {Position, Shape}, Type::vec());
  }
  /// The components of a Vec whose length is a constant.
  std::optional<Values> components(Value *V);
  /// Axes as one Vec.
  Value *asVec(ValueRange Axes);

  // The array methods take axes in either form, for an array of either kind,
  // and convert them to the form that the operation needs.
  Value *extent(Value *A, unsigned Axis) {
    return make({.Kind = OpKind::Extent, .Axis = Axis}, A, Type::index());
  }
  Value *shape(Value *A) { return make({OpKind::Shape}, A, Type::vec()); }
  /// The shape as axes, in the form that the array's type calls for.
  Values axes(Value *A);
  Value *select(Value *A, ValueRange Index);
  /// `Rank` is that of the result, or `AnyRank`.
  Value *subArray(Value *A, ValueRange Prefix, int Rank);
  void store(Value *A, Value *Element, ValueRange Index);
  void assign(Value *To, Value *From) {
    create({.Kind = OpKind::Assign}, {To, From}, {});
  }
  Value *literal(Scalar Element, ValueRange Elements) {
    return make({OpKind::Literal}, Elements, Type::array(Element, 1));
  }
  /// `Body` is closed, and has one parameter for each of `Outer`. Where only
  /// one of the two groups is a Vec, this converts the other, and the block.
  Value *imap(ValueRange Outer, ValueRange Inner, Block *Body);
  /// An Imap of scalars.
  Value *imap(ValueRange Axes, function_ref<Value *(ValueRange)> Element);
  /// A fresh array with the elements of `A`.
  Value *copy(Value *A);
  Values reduce(ValueRange Axes, ValueRange Neutral, Block *Body,
                Block *Combine);
  /// A Reduce of one value by the binary operation `Combine`.
  Value *reduce(ValueRange Axes, OpKind Combine, Value *Neutral,
                function_ref<Value *(ValueRange)> Element);
  /// Whether `Holds` is true at each position below `Length`. With a small
  /// constant length it is a conjunction.
  Value *forAll(Value *Length, function_ref<Value *(Value *)> Holds);

  /// Takes closed blocks. A constant condition splices in its block. A result
  /// that is the same outer scalar or Vec on both sides is that value, and one
  /// that is true and false is the condition.
  Values ifElse(Value *Condition, Block *Then, Block *Else);
  Values forLoop(Value *Low, Value *High, ValueRange Initial, Block *Body);
  Values loop(ValueRange Initial, Block *Body);
  Values call(Function *Callee, ValueRange Arguments) {
    return create({.Kind = OpKind::Call, .Callee = Callee}, Arguments,
                  Callee->ResultTypes);
  }

  /// Adds an Assert, unless the condition is the constant true and the purpose
  /// is not Result. Require and Check get their relation and shown values.
  void assertion(Mode How, Value *Condition, const Claim &What);

private:
  Value *make(const Attributes &A, ValueRange Operands, Type Ty,
              ArrayRef<Block *> Blocks = {}) {
    return create(A, Operands, Ty, Blocks).front();
  }

  struct State;
  Module &M;
  std::unique_ptr<State> Self;
};

} // namespace arx

#endif
