// Checks that Core is well typed, that each value is used within its scope, and
// that the passes of an Imap or Reduce share no memory that they write.

#include "Core/Verify.h"
#include "Core/Query.h"

namespace arx {

using Types = SmallVector<Type, 4>;

static bool allOfType(ValueRange Vs, Type Ty) {
  return all_of(Vs, [&](const Value *V) { return V->Ty == Ty; });
}

static bool areAxes(ValueRange Vs) {
  return isVecAxes(Vs) || allOfType(Vs, Type::index());
}

static bool indexes(const Value *A, ValueRange Index) {
  if (!A->Ty.isArray())
    return false;
  if (A->Ty.isAnyRank())
    return isVecAxes(Index);
  return allOfType(Index, Type::index()) &&
         std::cmp_equal(Index.size(), A->Ty.Rank);
}

static bool hasTypes(ValueRange Vs, ArrayRef<Type> Expected) {
  return ArrayRef<Type>(typesOf(Vs)) == Expected;
}

static bool hasValidIndex(const Op &Access) {
  return Access.Flat ? Access.array()->Ty.Rank != 1 &&
                           hasTypes(Access.index(), Type::index())
                     : indexes(Access.array(), Access.index());
}

static bool maps(const Block &B, ArrayRef<Type> From, ArrayRef<Type> To) {
  return hasTypes(B.Params, From) && hasTypes(B.Results, To);
}

static Types prepend(Type First, ArrayRef<Type> Rest) {
  Types All{First};
  append_range(All, Rest);
  return All;
}

/// Whether the accessors of the parts of `O` may be called.
static bool hasItsParts(const Op &O) {
  const OpInfo &Info = infoOf(O.Kind);
  if (O.Blocks.size() != Info.Blocks ||
      (O.family() != Family::Statement && O.Results.size() != 1))
    return false;
  if (Info.Lists == 0)
    return O.Operands.size() == Info.Singles;
  return O.Operands.size() >=
         Info.Singles + (Info.Lists == 2 ? axisCount(O.body()) : 0);
}

static bool isWellTypedImap(const Op &O) {
  const Type Ty = O.result()->Ty;
  const size_t Outer = Ty.isAnyRank() ? 1 : O.axes().size();
  if (allAxes(O).size() < Outer)
    return false;
  const ValueRange Inner = allAxes(O).drop_front(Outer);
  const Type Element =
      Inner.empty()
          ? Type::scalar(Ty.Element)
          : Type::array(Ty.Element, Ty.isAnyRank()
                                        ? AnyRank
                                        : static_cast<int>(Inner.size()));
  const bool AxesFit = Ty.isAnyRank()
                           ? allOfType(allAxes(O), Type::vec()) &&
                                 Inner.size() <= 1 &&
                                 (O.Flat ? allOfType(O.axes(), Type::index())
                                         : isVecAxes(O.axes()))
                           : !O.Flat && indexes(O.result(), O.Operands);
  return AxesFit && maps(O.body(), typesOf(O.axes()), Element);
}

static bool isWellTypedReduce(const Op &O) {
  const Types Results = typesOf(O.Results);
  Types Pair = Results;
  append_range(Pair, Results);
  return all_of(Results, [](Type Ty) { return Ty.isScalar(); }) &&
         areAxes(O.axes()) && hasTypes(O.neutral(), Results) &&
         maps(O.body(), typesOf(O.axes()), Results) &&
         maps(O.combine(), Pair, Results) &&
         !anyInside(O.combine().Ops, isLoop);
}

static bool isWellTyped(const Op &O) {
  constexpr Type Bool = Type::boolean();
  constexpr Type Int = Type::index();
  constexpr Type Vec = Type::vec();
  const Types Results = typesOf(O.Results);
  const Type Ty = Results.empty() ? Type() : Results.front();
  const Scalar S = Ty.Element;
  const bool IsUniform = Ty.isScalar() && allOfType(O.Operands, Ty);
  auto Is = [&](ArrayRef<Type> From, ArrayRef<Type> To) {
    return hasTypes(O.Operands, From) && ArrayRef(Results) == To;
  };
  auto Compares = [&] {
    return O.lhs()->Ty.isScalar() && Is({O.lhs()->Ty, O.lhs()->Ty}, Bool);
  };
  if (hasPart(O.Kind, Part::Array) && !O.array()->Ty.isArray())
    return false;
  if (O.Flat && !O.is(Trait::Accesses) && O.Kind != OpKind::Imap)
    return false;
  switch (O.Kind) {
  case OpKind::Add:
  case OpKind::Sub:
  case OpKind::Mul:
  case OpKind::Div:
  case OpKind::Neg:
    return IsUniform && S != Scalar::Bool;
  case OpKind::Min:
  case OpKind::Max:
    return IsUniform;
  case OpKind::Rem:
  case OpKind::Shl:
  case OpKind::Shr:
    return IsUniform && isInteger(S);
  case OpKind::Minimum:
  case OpKind::Maximum:
  case OpKind::Abs:
  case OpKind::MulAdd:
    return IsUniform && isFloat(S);
  case OpKind::And:
  case OpKind::Or:
  case OpKind::Xor:
  case OpKind::Not:
    return IsUniform && !isFloat(S);
  case OpKind::Math:
    return IsUniform && O.arguments().size() == mathArity(O.Fn) &&
           (mathClass(O.Fn) == MathClass::CountsBits ? isUnsigned(S)
                                                     : isFloat(S));
  case OpKind::Eq:
  case OpKind::Ne:
  case OpKind::Lt:
  case OpKind::Le:
    return Compares();
  case OpKind::Fits:
    return Compares() && isSigned(O.lhs()->Ty.Element) &&
           hasTrait(O.Tested, Trait::Ring);
  case OpKind::Cast:
    return O.operand()->Ty.isScalar() && Ty.isScalar();
  case OpKind::Bitcast:
    return O.operand()->Ty.isScalar() && Ty.isScalar() &&
           bitWidth(S) == bitWidth(O.operand()->Ty.Element);
  case OpKind::Pick:
    return !Ty.isArray() && Is({Bool, Ty, Ty}, Ty);
  case OpKind::ShapeFits:
    return Ty == Bool && areAxes(O.axes());

  case OpKind::VecMake:
    return Ty == Vec && allOfType(O.components(), Int);
  case OpKind::VecBuild:
    return Is(Int, Vec) && maps(O.body(), Int, Int);
  case OpKind::VecLength:
  case OpKind::VecProduct:
    return Is(Vec, Int);
  case OpKind::VecGet:
    return Is({Vec, Int}, Int);
  case OpKind::VecConcat:
    return Is({Vec, Vec}, Vec);
  case OpKind::VecSlice:
    return Is({Vec, Int, Int}, Vec);
  case OpKind::Ravel:
    return Is({Vec, Vec}, Int);
  case OpKind::Unravel:
    return Is({Int, Vec}, Vec);

  case OpKind::Extent:
    return Ty == Int && std::cmp_less(O.Axis, O.array()->Ty.Rank);
  case OpKind::Shape:
    return Ty == Vec;
  case OpKind::Select:
    return hasValidIndex(O) && Ty == Type::scalar(O.array()->Ty.Element);
  case OpKind::SubArray: {
    const Type Of = O.array()->Ty;
    return Ty.isArray() && S == Of.Element && areAxes(O.index()) &&
           (Ty.isAnyRank() || Of.isAnyRank() ||
            std::cmp_equal(Of.Rank - Ty.Rank, O.index().size()));
  }
  case OpKind::Imap:
    return isWellTypedImap(O);
  case OpKind::Literal:
    return Ty == Type::array(S, 1) && allOfType(O.elements(), Type::scalar(S));

  case OpKind::Reduce:
    return isWellTypedReduce(O);
  case OpKind::Store:
    return Results.empty() && hasValidIndex(O) &&
           O.element()->Ty == Type::scalar(O.array()->Ty.Element);
  case OpKind::Assign:
    return Is({O.array()->Ty, O.array()->Ty}, {});
  case OpKind::If:
    return Is(Bool, Results) && maps(O.thenBlock(), {}, Results) &&
           maps(O.elseBlock(), {}, Results);
  case OpKind::For:
    return Is(prepend(Int, prepend(Int, Results)), Results) &&
           maps(O.body(), prepend(Int, Results), Results);
  case OpKind::Loop:
    return Is(Results, Results) &&
           maps(O.body(), Results, prepend(Bool, Results));
  case OpKind::Call:
    return O.Callee && O.Callee->Body &&
           Is(typesOf(O.Callee->Body->Params), O.Callee->ResultTypes);
  case OpKind::Assert:
    return Results.empty() && O.What && O.condition()->Ty == Bool &&
           O.shown().size() == O.What->Shown.size();
  case OpKind::Measure:
    return Results.empty() && allOfType(O.components(), Int);
  case OpKind::Rewrite:
    return Results.empty() && O.Rule && maps(O.premise(), {}, Bool) &&
           maps(O.replacement(), {}, O.original()->Ty);
  }
  llvm_unreachable("not an operation");
}

namespace {

class Verifier {
public:
  void check(const Block &B) {
    for (auto [I, V] : enumerate(B.Params))
      if (V->Owner != &B || V->Index != I || !InScope.insert(V).second)
        fail(B.Parent, "has a parameter that belongs elsewhere");
    for (const Op *O : B.Ops)
      check(*O, B);
    checkUses(B.Parent, B.Results, "yields");
    for (const Value *V : B.Params)
      InScope.erase(V);
    for (const Op *O : B.Ops)
      for (const Value *V : O->Results)
        InScope.erase(V);
  }

  void fail(const Op *O, const Twine &What) {
    if (!Problem.empty())
      return;
    Problem = O ? "'" + opName(O->Kind).str() + "'" : "the body";
    if (O && O->Where)
      Problem += " from line " + std::to_string(O->Where->Line);
    Problem += " " + What.str();
  }

  std::string Problem;

private:
  void checkUses(const Op *O, ValueRange Vs, StringRef Verb) {
    for (const Value *V : Vs)
      if (!V || (!V->isConstant() && !InScope.contains(V)))
        fail(O, Verb + " a value that is not in scope");
  }

  void check(const Op &O, const Block &In) {
    if (O.Parent != &In)
      fail(&O, "has the wrong parent");
    checkUses(&O, O.Operands, "uses");
    const Op *Around = Unordered;
    if (O.Kind == OpKind::Rewrite)
      Unordered = nullptr;
    else if (O.is(Trait::Spans) && !(O.Kind == OpKind::Reduce && O.Independent))
      Unordered = &O;
    for (const Block *Inner : O.Blocks) {
      if (Inner->Parent != &O)
        fail(&O, "has a block that belongs elsewhere");
      check(*Inner);
    }
    Unordered = Around;
    if (Problem.empty() && !(hasItsParts(O) && isWellTyped(O)))
      fail(&O, "is not well typed");
    if (Problem.empty() && Unordered)
      forEachWrite(O, [&](const Value *Root) {
        if (!isDefinedIn(Root, Unordered->body()))
          fail(Unordered, "writes memory that it did not create");
      });
    for (auto [I, V] : enumerate(O.Results))
      if (V->Def != &O || V->Index != I || !InScope.insert(V).second)
        fail(&O, "has a result that belongs elsewhere");
  }

  DenseSet<const Value *> InScope;
  /// The nearest Imap or Reduce, whose passes may run in any order.
  const Op *Unordered = nullptr;
};

} // namespace

Error verify(const Function &F) {
  Verifier V;
  if (!F.Body || F.Params.size() != F.Body->Params.size())
    V.fail(nullptr, "does not have the function's parameters");
  else
    V.check(*F.Body);
  if (V.Problem.empty() && F.Kind != Function::Role::External &&
      !hasTypes(F.Body->Results, F.ResultTypes))
    V.fail(nullptr, "does not yield the function's results");
  if (V.Problem.empty())
    return Error::success();
  return createStringError("invalid Core in '" + F.Name + "': " + V.Problem);
}

Error verify(const Module &M) {
  for (const Function *F : M.Functions)
    if (Error E = verify(*F))
      return E;
  return Error::success();
}

} // namespace arx
