// Checks that Core is well typed, that each value is used within its scope, and
// that the passes of an Imap or Reduce share no memory that they write.

#include "Core/Verify.h"
#include "Core/Effects.h"
#include "Core/Query.h"
#include "llvm/ADT/DenseSet.h"

using namespace llvm;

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

static bool maps(const Block &B, ArrayRef<Type> From, ArrayRef<Type> To) {
  return hasTypes(B.Params, From) && hasTypes(B.Results, To);
}

static Types prepend(Type First, ArrayRef<Type> Rest) {
  Types All{First};
  append_range(All, Rest);
  return All;
}

static size_t blockCount(OpKind Kind) {
  if (is_contained({OpKind::Reduce, OpKind::If, OpKind::Rewrite}, Kind))
    return 2;
  return is_contained(
      {OpKind::VecBuild, OpKind::Imap, OpKind::For, OpKind::Loop}, Kind);
}

static bool isWellTypedScalar(const Op &O) {
  const Values &X = O.Operands;
  const Type Ty = O.result()->Ty;
  const Scalar S = Ty.Element;
  auto Uniform = [&](size_t Count) {
    return Ty.isScalar() && X.size() == Count && allOfType(X, Ty);
  };
  switch (O.Kind) {
  case OpKind::Add:
  case OpKind::Sub:
  case OpKind::Mul:
  case OpKind::Div:
    return Uniform(2) && S != Scalar::Bool;
  case OpKind::Min:
  case OpKind::Max:
    return Uniform(2);
  case OpKind::Rem:
  case OpKind::Shl:
  case OpKind::Shr:
    return Uniform(2) && isInteger(S);
  case OpKind::Minimum:
  case OpKind::Maximum:
    return Uniform(2) && isFloat(S);
  case OpKind::And:
  case OpKind::Or:
  case OpKind::Xor:
    return Uniform(2) && !isFloat(S);
  case OpKind::Neg:
    return Uniform(1) && S != Scalar::Bool;
  case OpKind::Not:
    return Uniform(1) && !isFloat(S);
  case OpKind::Abs:
    return Uniform(1) && isFloat(S);
  case OpKind::MulAdd:
    return Uniform(3) && isFloat(S);
  case OpKind::Math:
    return Uniform(mathArity(O.Fn)) &&
           (O.Fn >= MathFn::Popcount ? isUnsigned(S) : isFloat(S));
  case OpKind::Cast:
  case OpKind::Bitcast:
    return X.size() == 1 && X[0]->Ty.isScalar() && Ty.isScalar() &&
           (O.Kind == OpKind::Cast ||
            bitWidth(S) == bitWidth(X[0]->Ty.Element));
  case OpKind::Pick:
    return !Ty.isArray() && hasTypes(X, {Type::boolean(), Ty, Ty});
  case OpKind::ShapeFits:
    return Ty == Type::boolean() && areAxes(X);
  default:
    return Ty == Type::boolean() && X.size() == 2 && X[0]->Ty.isScalar() &&
           X[0]->Ty == X[1]->Ty &&
           (O.Kind != OpKind::Fits || isSigned(X[0]->Ty.Element));
  }
}

static bool isWellTypedVec(const Op &O) {
  constexpr Type Vec = Type::vec();
  constexpr Type Int = Type::index();
  auto Is = [&](ArrayRef<Type> From, Type To) {
    return hasTypes(O.Operands, From) && O.result()->Ty == To;
  };
  switch (O.Kind) {
  case OpKind::VecMake:
    return Is(Types(O.Operands.size(), Int), Vec);
  case OpKind::VecBuild:
    return Is(Int, Vec) && maps(O.body(), Int, Int);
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
  default:
    return Is(Vec, Int);
  }
}

static bool isWellTypedImap(const Op &O) {
  const Type Ty = O.result()->Ty;
  if (!Ty.isArray() || O.body().Params.size() > O.Operands.size())
    return false;
  const ValueRange Inner = afterOuterAxes(O);
  const Type Element =
      Inner.empty()
          ? Type::scalar(Ty.Element)
          : Type::array(Ty.Element, Ty.isAnyRank()
                                        ? AnyRank
                                        : static_cast<int>(Inner.size()));
  const bool AxesFit = Ty.isAnyRank() ? isVecAxes(outerAxes(O)) &&
                                            (Inner.empty() || isVecAxes(Inner))
                                      : indexes(O.result(), O.Operands);
  return AxesFit && maps(O.body(), typesOf(outerAxes(O)), Element);
}

static bool isWellTypedArray(const Op &O) {
  const Type Ty = O.result()->Ty;
  if (O.Kind == OpKind::Imap)
    return isWellTypedImap(O);
  if (O.Kind == OpKind::Literal)
    return Ty == Type::array(Ty.Element, 1) &&
           allOfType(O.Operands, Type::scalar(Ty.Element));
  if (O.Operands.empty() || !O.Operands[0]->Ty.isArray())
    return false;
  const Type Of = O.Operands[0]->Ty;
  const ValueRange Index = operandsFrom(O, 1);
  switch (O.Kind) {
  case OpKind::Extent:
    return Index.empty() && Ty == Type::index() &&
           std::cmp_less(O.Axis, Of.Rank);
  case OpKind::Shape:
    return Index.empty() && Ty.isVec();
  case OpKind::Select:
    return indexes(O.Operands[0], Index) && Ty == Type::scalar(Of.Element);
  default:
    return Ty.isArray() && Ty.Element == Of.Element && areAxes(Index) &&
           (Ty.isAnyRank() || Of.isAnyRank() ||
            std::cmp_equal(Of.Rank - Ty.Rank, Index.size()));
  }
}

static bool isWellTypedReduce(const Op &O) {
  const Types Results = typesOf(O.Results);
  Types Pair = Results;
  append_range(Pair, Results);
  return O.body().Params.size() + Results.size() == O.Operands.size() &&
         all_of(Results, [](Type Ty) { return Ty.isScalar(); }) &&
         areAxes(outerAxes(O)) && hasTypes(afterOuterAxes(O), Results) &&
         maps(O.body(), typesOf(outerAxes(O)), Results) &&
         maps(*O.Blocks[1], Pair, Results);
}

static bool isWellTypedStatement(const Op &O) {
  const Values &X = O.Operands;
  const Types Results = typesOf(O.Results);
  constexpr Type Int = Type::index();
  switch (O.Kind) {
  case OpKind::Reduce:
    return isWellTypedReduce(O);
  case OpKind::Store:
    return Results.empty() && X.size() >= 2 &&
           indexes(X[0], operandsFrom(O, 2)) &&
           X[1]->Ty == Type::scalar(X[0]->Ty.Element);
  case OpKind::Assign:
    return Results.empty() && X.size() == 2 && X[0]->Ty.isArray() &&
           X[0]->Ty == X[1]->Ty;
  case OpKind::If:
    return hasTypes(X, Type::boolean()) && maps(*O.Blocks[0], {}, Results) &&
           maps(*O.Blocks[1], {}, Results);
  case OpKind::For:
    return hasTypes(X, prepend(Int, prepend(Int, Results))) &&
           maps(O.body(), prepend(Int, Results), Results);
  case OpKind::Loop:
    return hasTypes(X, Results) &&
           maps(O.body(), Results, prepend(Type::boolean(), Results));
  case OpKind::Call:
    return O.Callee && O.Callee->Body &&
           hasTypes(X, typesOf(O.Callee->Body->Params)) &&
           hasTypes(O.Results, O.Callee->ResultTypes);
  case OpKind::Assert:
    return Results.empty() && O.What && !X.empty() &&
           X[0]->Ty == Type::boolean() && X.size() == O.What->Shown.size() + 1;
  case OpKind::Measure:
    return Results.empty() && allOfType(X, Int);
  default:
    return Results.empty() && O.Rule && X.size() == 1 &&
           maps(*O.Blocks[0], {}, Type::boolean()) &&
           maps(*O.Blocks[1], {}, X[0]->Ty);
  }
}

static bool isWellTyped(const Op &O) {
  if (O.Blocks.size() != blockCount(O.Kind))
    return false;
  if (O.Kind > OpKind::Literal)
    return isWellTypedStatement(O);
  if (O.Results.size() != 1)
    return false;
  if (O.Kind <= OpKind::ShapeFits)
    return isWellTypedScalar(O);
  return O.Kind <= OpKind::Unravel ? isWellTypedVec(O) : isWellTypedArray(O);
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
    for (const Block *Inner : O.Blocks) {
      if (Inner->Parent != &O)
        fail(&O, "has a block that belongs elsewhere");
      check(*Inner);
    }
    if (Problem.empty() && !isWellTyped(O))
      fail(&O, "is not well typed");
    if (Problem.empty() &&
        (O.Kind == OpKind::Imap || O.Kind == OpKind::Reduce) &&
        !effectsOf(O).Writes.empty())
      fail(&O, "writes memory that it did not create");
    for (auto [I, V] : enumerate(O.Results))
      if (V->Def != &O || V->Index != I || !InScope.insert(V).second)
        fail(&O, "has a result that belongs elsewhere");
  }

  DenseSet<const Value *> InScope;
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
