// Evaluates `==` and `<=>` of two `std::array`s, whose bodies use pointers. C++
// derives the other comparisons from these.

#include "Reflect/Evaluator.h"
#include "Reflect/Standard.h"

using namespace clang;

namespace arx::reflection {

namespace {

/// The library's comparison of two elements.
struct ElementComparison {
  const Expr *Whole;
  /// Each is a reference to an element, or a pointer to one.
  std::array<const ValueDecl *, 2> Operands;
};

/// Looks for it in the library's own code, where Clang has picked the overload.
class ComparisonFinder {
public:
  ComparisonFinder(OverloadedOperatorKind Operator, QualType Element)
      : Operator(Operator), Element(Element) {}

  std::optional<ElementComparison> find(const Stmt *S) {
    if (!S)
      return std::nullopt;
    if (const std::optional<ElementComparison> Found = match(*S))
      return Found;
    for (const Stmt *Child : S->children())
      if (const std::optional<ElementComparison> Found = find(Child))
        return Found;
    const auto *Call = dyn_cast<CallExpr>(S);
    const FunctionDecl *Callee = Call ? Call->getDirectCallee() : nullptr;
    return Callee && isLibrary(*Callee) && Seen.insert(Callee).second
               ? find(Callee->getBody())
               : std::nullopt;
  }

private:
  const ValueDecl *elementIn(const Expr *E) const {
    E = E->IgnoreUnlessSpelledInSource();
    if (!ASTContext::hasSameUnqualifiedType(E->getType(), Element))
      return nullptr;
    if (const auto *Star = dyn_cast<UnaryOperator>(E);
        Star && Star->getOpcode() == UO_Deref)
      E = Star->getSubExpr()->IgnoreParenImpCasts();
    const auto *Use = dyn_cast<DeclRefExpr>(E);
    return Use ? Use->getDecl() : nullptr;
  }

  std::optional<ElementComparison> match(const Stmt &S) const {
    std::array<const ValueDecl *, 2> Operands{};
    if (const auto *Binary = dyn_cast<BinaryOperator>(&S);
        Binary &&
        BinaryOperator::getOverloadedOperator(Binary->getOpcode()) == Operator)
      Operands = {elementIn(Binary->getLHS()), elementIn(Binary->getRHS())};
    else if (const auto *Call = dyn_cast<CXXOperatorCallExpr>(&S);
             Call && Call->getOperator() == Operator)
      Operands = {elementIn(Call->getArg(0)), elementIn(Call->getArg(1))};
    if (!Operands[0] || !Operands[1])
      return std::nullopt;
    return ElementComparison{cast<Expr>(&S), Operands};
  }

  OverloadedOperatorKind Operator;
  QualType Element;
  llvm::DenseSet<const FunctionDecl *> Seen;
};

} // namespace

/// The first position below `Size` that is not the `Same`, or else the last.
static Value *firstDifference(Emitter &B, int64_t Size,
                              llvm::function_ref<Value *(Value *)> Same) {
  Value *Last = B.index(Size - 1);
  Value *First = B.reduce(Last, OpKind::Min, Last, [&](ValueRange K) {
    return B.pick(Same(K[0]), Last, K[0]);
  });
  return B.binary(OpKind::Max, B.binary(OpKind::Min, First, Last), B.index(0));
}

bool Evaluator::compareArrays(const Call &C) {
  const OverloadedOperatorKind Operator = C.Callee.getOverloadedOperator();
  const QualType Array = argumentTypes(C.Callee)[0].getNonReferenceType();
  const QualType Table = Array->getAsCXXRecordDecl()->field_begin()->getType();
  const ConstantArrayType *Sized = AST.getAsConstantArrayType(Table);
  Object &Verdict = *firstLeaf(&C.Result->Self)->Of;
  Value *Equal = B.boolean(true);
  if (Operator == OO_Spaceship) {
    compareThreeWay(Equal, Equal, *C.Result);
    Equal = Verdict.Held.V;
  }
  S.set(Verdict, Equal);
  if (isEmptyStdArray(Array))
    return true;

  const auto At = [&](unsigned Side, Value *K) {
    return elementAt(part(C.Given[Side], 0), Table, K, {});
  };
  const int64_t Size = Sized->getSExtSize();
  const std::optional<ElementComparison> Own =
      ComparisonFinder(Operator, Sized->getElementType())
          .find(C.Callee.getBody());
  if (scalarOf(AST, Sized->getElementType()) &&
      (!Own || isa<BinaryOperator>(Own->Whole))) {
    const auto Same = [&](Value *K) {
      Value *X = load(At(0, K));
      Value *Y = load(At(1, K));
      return B.Failed ? B.boolean(true) : B.eq(X, Y);
    };
    if (Own && Sized->getElementType()->isFloatingType())
      noteFloatOptions(*Own->Whole, false);
    if (Operator == OO_EqualEqual) {
      S.set(Verdict, B.forAll(B.index(Size), Same));
      return true;
    }
    Value *K = firstDifference(B, Size, Same);
    Value *X = load(At(0, K));
    compareThreeWay(X, load(At(1, K)), *C.Result);
    return true;
  }

  if (!Own || !AST.hasSameUnqualifiedType(Own->Whole->getType(), C.Result->Ty))
    return false;
  const auto Compare = [&](int64_t K) {
    for (const auto [Side, Operand] : llvm::enumerate(Own->Operands)) {
      const Place *Element = At(Side, B.index(K));
      Top->Locals[Operand] =
          Operand->getType()->isPointerType() ? &S.hold(Element).Self : Element;
    }
    initialise(*C.Result, *Own->Whole);
  };
  enter(C, [&] {
    for (int64_t K = 0; K < Size && !B.Failed; ++K)
      S.branch(B.eq(Verdict.Held.V, Equal), [&] { Compare(K); }, [] {});
  });
  return true;
}

} // namespace arx::reflection
