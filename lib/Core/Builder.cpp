// The Builder's open blocks, its reuse of equal operations, and its shorthands.
// Fold/ holds its rules.

#include "Core/Builder.h"
#include "Core/Fold/Fold.h"
#include "Core/Text/Describe.h"
#include "llvm/ADT/Hashing.h"
#include "llvm/ADT/TinyPtrVector.h"

using namespace llvm;

namespace arx {

namespace {

/// The pure operations of one block, by hash.
struct Scope {
  Block *Of = nullptr;
  /// The scope that was innermost when the block was opened.
  Scope *Outer = nullptr;
  DenseMap<uint64_t, TinyPtrVector<Op *>> Pure;
};

} // namespace

static bool commutes(OpKind Kind, ValueRange Operands) {
  return Operands.size() == 2 &&
         isCommutative(Kind, Operands.front()->Ty.Element);
}

static uint64_t hashOf(const Attributes &A, ValueRange Operands) {
  const PartsOf<Value *> O(A.Kind, Operands);
  const hash_code Hash = commutes(A.Kind, Operands)
                             ? hash_combine(std::min(O.lhs()->Id, O.rhs()->Id),
                                            std::max(O.lhs()->Id, O.rhs()->Id))
                             : hash_combine_range(Operands);
  // DenseMap reserves the two largest keys.
  return hash_combine(A.Kind, A.Axis, Hash) >> 1;
}

static bool canStandFor(const Op &O, const fold::Request &R) {
  if (O.Kind != R.A.Kind || O.Fn != R.A.Fn || O.Tested != R.A.Tested ||
      O.Axis != R.A.Axis || (R.A.Exact && !O.Exact) || O.Wraps != R.A.Wraps ||
      O.KeepsExceptions != R.A.KeepsExceptions ||
      O.DynamicRounding != R.A.DynamicRounding ||
      O.result()->Ty != R.Types.front())
    return false;
  return ValueRange(O.Operands) == R.Operands ||
         (commutes(O.Kind, O.Operands) && O.lhs() == R.rhs() &&
          O.rhs() == R.lhs());
}

struct Builder::State {
  DenseMap<Block *, std::unique_ptr<Scope>> Scopes;
  SmallVector<Scope *, 8> Open;
  /// Of all scopes, so that a new operation need not search each.
  DenseSet<uint64_t> Hashes;
  DenseMap<Value *, Value *> Lengths;

  Op *find(const fold::Request &R) const {
    const uint64_t Hash = hashOf(R.A, R.Operands);
    if (!Hashes.contains(Hash))
      return nullptr;
    for (const Scope *S = Open.back(); S; S = S->Outer)
      if (auto It = S->Pure.find(Hash); It != S->Pure.end())
        for (Op *O : It->second)
          if (canStandFor(*O, R))
            return O;
    return nullptr;
  }

  void remember(Op *O) {
    if (!O->is(Trait::Pure))
      return;
    const uint64_t Hash = hashOf(*O, O->Operands);
    Hashes.insert(Hash);
    Open.back()->Pure[Hash].push_back(O);
  }
};

Builder::Builder(Module &M) : M(M), Self(std::make_unique<State>()) {}
Builder::~Builder() = default;

Block *Builder::open(ArrayRef<Type> ParamTypes) {
  Block *B = M.newBlock(ParamTypes);
  reopen(B);
  return B;
}

void Builder::reopen(Block *B) {
  std::unique_ptr<Scope> &S = Self->Scopes[B];
  if (S) {
    Self->Open.push_back(S.get());
    return;
  }
  S = std::make_unique<Scope>();
  S->Of = B;
  S->Outer = Self->Open.empty() ? nullptr : Self->Open.back();
  Self->Open.push_back(S.get());
  for (Op *O : B->Ops)
    Self->remember(O);
}

Block *Builder::close(ValueRange Results) {
  Block *B = Self->Open.pop_back_val()->Of;
  // The range may be the block's own results.
  B->Results = Values(Results);
  return B;
}

Block *Builder::current() const {
  return Self->Open.empty() ? nullptr : Self->Open.back()->Of;
}

bool Builder::isOpen(const Block *B) const {
  return any_of(reverse(Self->Open), [&](Scope *S) { return S->Of == B; });
}

void Builder::append(Op *O) {
  O->Parent = current();
  O->Parent->Ops.push_back(O);
  Self->remember(O);
}

static std::optional<Values> tryFold(Builder &B, const fold::Request &R) {
  if (R.A.Flat)
    return std::nullopt;
  Value *Folded = nullptr;
  switch (R.family()) {
  case Family::Scalar:
    Folded = fold::scalar(B, R);
    break;
  case Family::Vec:
    Folded = fold::vec(B, R);
    break;
  case Family::Array:
    Folded = fold::array(B, R);
    break;
  case Family::Statement:
    return fold::statement(B, R);
  }
  if (Folded)
    return Values{Folded};
  return std::nullopt;
}

/// Whether an operation can round, or raise an exception.
static bool usesFloatUnit(const fold::Request &R) {
  return R.is(Trait::Lanewise) && !R.is(Trait::CopiesBits) &&
         (isFloat(R.Types.front().Element) ||
          isFloat(R.Operands.front()->Ty.Element));
}

void Builder::knowLength(Value *V, Value *Length) { Self->Lengths[V] = Length; }

Values Builder::create(const Attributes &A, ValueRange Operands,
                       ArrayRef<Type> ResultTypes, ArrayRef<Block *> Blocks) {
  Attributes Placed = A;
  const fold::Request R{{A.Kind, Operands, Blocks}, Placed, ResultTypes};
  if (A.Kind == OpKind::VecLength)
    if (Value *Length = Self->Lengths.lookup(R.vec()))
      return {Length};
  if (!Placed.Where)
    Placed.Where = Where;
  if (usesFloatUnit(R)) {
    Placed.DynamicRounding |= Floats.DynamicRounding;
    Placed.KeepsExceptions |= Floats.KeepsExceptions;
  }

  const Site *Saved = std::exchange(Where, Placed.Where);
  std::optional<Values> Folded = tryFold(*this, R);
  Where = Saved;
  if (Folded)
    return std::move(*Folded);

  if (R.is(Trait::Pure))
    if (const Op *Same = Self->find(R))
      return Same->Results;

  Op *O = M.newOp(Placed, Operands, ResultTypes, Blocks);
  append(O);
  for (Block *Finished : Blocks)
    if (auto It = Self->Scopes.find(Finished); It != Self->Scopes.end())
      It->second->Pure.shrink_and_clear();
  return O->Results;
}

Value *Builder::integer(Scalar S, int64_t V) {
  if (isFloat(S))
    return real(S, static_cast<double>(V));
  return M.constant(S, S == Scalar::Bool ? V != 0 : static_cast<uint64_t>(V));
}

Value *Builder::real(Scalar S, double V) {
  return M.constant(S, floatBits(S, V));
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

Value *Builder::vecBuild(Value *Length,
                         function_ref<Value *(Value *)> Component) {
  if (const std::optional<int64_t> N = fold::smallLength(M, Length)) {
    Values Components;
    for (int64_t K = 0; K < *N; ++K)
      Components.push_back(Component(index(K)));
    return vecMake(Components);
  }
  Block *Body = open(Type::index());
  close(Component(Body->Params[0]));
  return make({OpKind::VecBuild}, Length, Type::vec(), Body);
}

// NOLINTNEXTLINE(readability-convert-member-functions-to-static)
std::optional<Values> Builder::components(Value *V) {
  return fold::fixedAxes(V);
}

Value *Builder::asVec(ValueRange Axes) {
  return isVecAxes(Axes) ? Axes.front() : vecMake(Axes);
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
  return make({OpKind::Select}, fold::join(A, Index),
              Type::scalar(A->Ty.Element));
}

Value *Builder::subArray(Value *A, ValueRange Prefix, int Rank) {
  return make({OpKind::SubArray}, fold::join(A, Prefix),
              Type::array(A->Ty.Element, Rank));
}

void Builder::store(Value *A, Value *Element, ValueRange Index) {
  create({.Kind = OpKind::Store}, fold::join({A, Element}, Index), {});
}

Value *Builder::imap(ValueRange Outer, ValueRange Inner, Block *Body) {
  const bool IsAnyRank = isVecAxes(Outer) || isVecAxes(Inner);
  const Values Axes = fold::join(Outer, Inner);
  const Type Ty =
      Type::array(Body->Results.front()->Ty.Element,
                  IsAnyRank ? AnyRank : static_cast<int>(Axes.size()));
  return make({OpKind::Imap}, Axes, Ty, Body);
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
  return create({.Kind = OpKind::Reduce}, fold::join(Axes, Neutral),
                typesOf(Neutral), {Body, Combine});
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
  const std::optional<int64_t> N = fold::smallLength(M, Length);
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
  return create({.Kind = OpKind::For}, fold::join({Low, High}, Initial),
                typesOf(Initial), Body);
}

Values Builder::loop(ValueRange Initial, Block *Body) {
  return create({.Kind = OpKind::Loop}, Initial, typesOf(Initial), Body);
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
