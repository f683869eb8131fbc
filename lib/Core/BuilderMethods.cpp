// The Builder's shorthands, each of which goes through `Builder::create`.

#include "Core/Builder.h"
#include "Core/Fold/Fold.h"
#include "Core/Text/Describe.h"
#include "llvm/ADT/bit.h"

using namespace llvm;

namespace arx {

static Value *make(Builder &B, OpKind Kind, ValueRange Operands, Type Ty,
                   ArrayRef<Block *> Blocks = {}) {
  return B.create({.Kind = Kind}, Operands, Ty, Blocks).front();
}

static Values join(ValueRange First, ValueRange Second) {
  Values All(First);
  append_range(All, Second);
  return All;
}

Value *Builder::integer(Scalar S, int64_t V) {
  if (isFloat(S))
    return real(S, static_cast<double>(V));
  return M.constant(S, S == Scalar::Bool ? V != 0 : static_cast<uint64_t>(V));
}

Value *Builder::boolean(bool V) { return M.constant(Scalar::Bool, V); }

Value *Builder::real(Scalar S, double V) {
  if (S == Scalar::F32)
    return M.constant(S, bit_cast<uint32_t>(static_cast<float>(V)));
  return M.constant(S, bit_cast<uint64_t>(V));
}

Value *Builder::placeholder(Type Ty) {
  if (Ty.isVec())
    return vecMake({});
  Value *Zero = M.constant(Ty.Element, 0);
  if (Ty.isScalar())
    return Zero;
  const Values Empty(Ty.isAnyRank() ? 1 : Ty.Rank, index(0));
  return subArray(imap(Empty, [&](ValueRange) { return Zero; }), {}, Ty.Rank);
}

Value *Builder::binary(OpKind Kind, Value *A, Value *B) {
  const bool Compares = hasTrait(Kind, Trait::Compares);
  return make(*this, Kind, {A, B}, Compares ? Type::boolean() : A->Ty);
}

Value *Builder::unary(OpKind Kind, Value *A) {
  return make(*this, Kind, A, A->Ty);
}

Value *Builder::mulAdd(Value *A, Value *B, Value *C) {
  return make(*this, OpKind::MulAdd, {A, B, C}, A->Ty);
}

Value *Builder::math(MathFn Fn, ValueRange Operands) {
  return create({.Kind = OpKind::Math, .Fn = Fn}, Operands,
                Operands.front()->Ty)
      .front();
}

Value *Builder::cast(Scalar To, Value *A) {
  return make(*this, OpKind::Cast, A, Type::scalar(To));
}

Value *Builder::bitcast(Scalar To, Value *A) {
  return make(*this, OpKind::Bitcast, A, Type::scalar(To));
}

Value *Builder::pick(Value *Condition, Value *A, Value *B) {
  return make(*this, OpKind::Pick, {Condition, A, B}, A->Ty);
}

Value *Builder::fits(OpKind Tested, Value *A, Value *B) {
  return create({.Kind = OpKind::Fits, .Tested = Tested}, {A, B},
                Type::boolean())
      .front();
}

Value *Builder::shapeFits(ValueRange Axes) {
  return make(*this, OpKind::ShapeFits, Axes, Type::boolean());
}

Value *Builder::vecMake(ValueRange Components) {
  return make(*this, OpKind::VecMake, Components, Type::vec());
}

/// The value of a length that is small enough to write out each position.
static std::optional<int64_t> smallLength(const Module &M, const Value *N) {
  const std::optional<int64_t> Length = N->asInt();
  return Length && *Length <= M.MaxRank ? Length : std::nullopt;
}

Value *Builder::vecBuild(Value *Length,
                         function_ref<Value *(Value *)> Component) {
  if (const std::optional<int64_t> N = smallLength(M, Length)) {
    Values Components;
    for (int64_t K = 0; K < *N; ++K)
      Components.push_back(Component(index(K)));
    return vecMake(Components);
  }
  Block *Body = open(Type::index());
  close(Component(Body->Params[0]));
  return make(*this, OpKind::VecBuild, Length, Type::vec(), Body);
}

Value *Builder::vecLength(Value *V) {
  return make(*this, OpKind::VecLength, V, Type::index());
}

Value *Builder::vecGet(Value *V, Value *K) {
  return make(*this, OpKind::VecGet, {V, K}, Type::index());
}

Value *Builder::vecConcat(Value *V, Value *W) {
  return make(*this, OpKind::VecConcat, {V, W}, Type::vec());
}

Value *Builder::vecSlice(Value *V, Value *First, Value *Length) {
  return make(*this, OpKind::VecSlice, {V, First, Length}, Type::vec());
}

Value *Builder::vecProduct(Value *Shape) {
  return make(*this, OpKind::VecProduct, Shape, Type::index());
}

Value *Builder::ravel(Value *Index, Value *Shape) {
  return make(*this, OpKind::Ravel, {Index, Shape}, Type::index());
}

Value *Builder::unravel(Value *Position, Value *Shape) {
  return make(*this, OpKind::Unravel, {Position, Shape}, Type::vec());
}

// NOLINTNEXTLINE(readability-convert-member-functions-to-static)
std::optional<Values> Builder::components(Value *V) {
  return fold::fixedAxes(V);
}

Value *Builder::asVec(ValueRange Axes) {
  return isVecAxes(Axes) ? Axes.front() : vecMake(Axes);
}

Value *Builder::extent(Value *A, unsigned Axis) {
  return create({.Kind = OpKind::Extent, .Axis = Axis}, A, Type::index())
      .front();
}

Value *Builder::shape(Value *A) {
  return make(*this, OpKind::Shape, A, Type::vec());
}

Values Builder::axes(Value *A) {
  if (A->Ty.isAnyRank())
    return {shape(A)};
  Values Extents;
  for (int Axis = 0; Axis < A->Ty.Rank; ++Axis)
    Extents.push_back(extent(A, Axis));
  return Extents;
}

Value *Builder::select(Value *A, ValueRange Index) {
  return make(*this, OpKind::Select, join(A, Index),
              Type::scalar(A->Ty.Element));
}

Value *Builder::subArray(Value *A, ValueRange Prefix, int Rank) {
  return make(*this, OpKind::SubArray, join(A, Prefix),
              Type::array(A->Ty.Element, Rank));
}

void Builder::store(Value *A, Value *Element, ValueRange Index) {
  create({.Kind = OpKind::Store}, join({A, Element}, Index), {});
}

void Builder::assign(Value *To, Value *From) {
  create({.Kind = OpKind::Assign}, {To, From}, {});
}

Value *Builder::literal(Scalar Element, ValueRange Elements) {
  return make(*this, OpKind::Literal, Elements, Type::array(Element, 1));
}

Value *Builder::imap(ValueRange Outer, ValueRange Inner, Block *Body) {
  const bool IsAnyRank = isVecAxes(Outer) || isVecAxes(Inner);
  const Values Axes = join(Outer, Inner);
  const Type Ty =
      Type::array(Body->Results.front()->Ty.Element,
                  IsAnyRank ? AnyRank : static_cast<int>(Axes.size()));
  return make(*this, OpKind::Imap, Axes, Ty, Body);
}

Value *Builder::imap(ValueRange Axes,
                     function_ref<Value *(ValueRange)> Element) {
  if (isVecAxes(Axes))
    if (const std::optional<Values> Fixed = components(Axes.front()))
      return subArray(
          imap(*Fixed,
               [&](ValueRange Index) { return Element(vecMake(Index)); }),
          {}, AnyRank);
  Block *Body = open(typesOf(Axes));
  close(Element(Body->Params));
  return imap(Axes, {}, Body);
}

Value *Builder::copy(Value *A) {
  return imap(axes(A), [&](ValueRange Index) { return select(A, Index); });
}

Values Builder::reduce(ValueRange Axes, ValueRange Neutral, Block *Body,
                       Block *Combine) {
  return create({.Kind = OpKind::Reduce}, join(Axes, Neutral), typesOf(Neutral),
                {Body, Combine});
}

Value *Builder::reduce(ValueRange Axes, OpKind Combine, Value *Neutral,
                       function_ref<Value *(ValueRange)> Element) {
  if (isVecAxes(Axes))
    if (const std::optional<Values> Fixed = components(Axes.front()))
      return reduce(*Fixed, Combine, Neutral,
                    [&](ValueRange Index) { return Element(vecMake(Index)); });
  Block *Body = open(typesOf(Axes));
  close(Element(Body->Params));
  Block *Pair = open({Neutral->Ty, Neutral->Ty});
  close(binary(Combine, Pair->Params[0], Pair->Params[1]));
  return reduce(Axes, Neutral, Body, Pair).front();
}

Value *Builder::forAll(Value *Length, function_ref<Value *(Value *)> Holds) {
  Value *All = boolean(true);
  const std::optional<int64_t> N = smallLength(M, Length);
  if (!N)
    return reduce(Length, OpKind::And, All,
                  [&](ValueRange K) { return Holds(K.front()); });
  for (int64_t K = 0; K < *N; ++K)
    All = both(All, Holds(index(K)));
  return All;
}

Values Builder::ifElse(Value *Condition, Block *Then, Block *Else) {
  return create({.Kind = OpKind::If}, Condition, typesOf(Then->Results),
                {Then, Else});
}

Values Builder::forLoop(Value *Low, Value *High, ValueRange Initial,
                        Block *Body) {
  return create({.Kind = OpKind::For}, join({Low, High}, Initial),
                typesOf(Initial), Body);
}

Values Builder::loop(ValueRange Initial, Block *Body) {
  return create({.Kind = OpKind::Loop}, Initial, typesOf(Initial), Body);
}

Values Builder::call(Function *Callee, ValueRange Arguments) {
  return create({.Kind = OpKind::Call, .Callee = Callee}, Arguments,
                Callee->ResultTypes);
}

void Builder::assertion(Mode How, Value *Condition, const Claim &What) {
  if (isInt(Condition, 1) && What.Why != Purpose::Result)
    return;
  create({.Kind = OpKind::Assert, .How = How, .What = M.save(What)}, Condition,
         {});
  if (How == Mode::Require || How == Mode::Check)
    makeRunTimeTest(M, *current()->Ops.back(), How);
}

} // namespace arx
