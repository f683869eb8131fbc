// The members of `std::array`, and `==` and `<=>` of two, whose bodies use
// pointers. C++ derives the other comparisons from these.

#include "Reflect/Library/Library.h"
#include "Reflect/Syntax/Syntax.h"

using namespace clang;

namespace arx::reflection {

/// The first node that is `Wanted` in the body of `F`, or of the library's
/// functions that it ends up calling.
static const Stmt *findInLibrary(const FunctionDecl &F, StmtTest Wanted) {
  DenseSet<const FunctionDecl *> Seen;
  const Stmt *Found = nullptr;
  const std::function<bool(const Stmt &)> Search = [&](const Stmt &S) {
    const FunctionDecl *Callee = calleeOf(&S);
    if (Wanted(S))
      Found = &S;
    else if (Callee && isLibrary(*Callee) && Seen.insert(Callee).second)
      findNode(Callee->getBody(), Search);
    return Found != nullptr;
  };
  findNode(F.getBody(), Search);
  return Found;
}

static bool callsOwnSwap(const Stmt &S) {
  const FunctionDecl *Callee = calleeOf(&S);
  return Callee && !isLibrary(*Callee) && identifierOf(*Callee) == "swap";
}

/// Whether `Swap` takes two `T`s as they are, and gives nothing.
static bool swapsPlainly(const FunctionDecl &Swap, QualType T) {
  return Swap.getReturnType()->isVoidType() && Swap.getNumParams() == 2 &&
         all_of(Swap.parameters(), [&](const ParmVarDecl *Param) {
           return Param->getType()->isReferenceType() &&
                  ASTContext::hasSameUnqualifiedType(
                      Param->getType().getNonReferenceType(), T);
         });
}

bool arrayMember(Context &Cx, const Call &C, QualType Table) {
  Emitter &B = Cx.B;
  const StringRef Name = identifierOf(C.Callee);
  const ConstantArrayType *Sized = Cx.AST.getAsConstantArrayType(Table);
  const Place *Own = part(Cx, C.Given[0], 0);
  const bool HasIndex =
      Name == "at" || C.Callee.getOverloadedOperator() == OO_Subscript;
  if (HasIndex || Name == "front" || Name == "back") {
    Value *K =
        HasIndex
            ? B.cast(Scalar::I64, load(Cx, C.Given[1]))
            : B.index(Name == "back" && Sized ? Sized->getSExtSize() - 1 : 0);
    Cx.S.set(*C.Result, elementAt(Cx, Own, Table, K, Cx.Indexed));
    return true;
  }
  if ((Name != "fill" && Name != "swap") || !Sized ||
      !Table.isTriviallyCopyableType(Cx.AST))
    return false;

  const QualType Element = Sized->getElementType();
  if (const FunctionDecl *Swap =
          calleeOf(findInLibrary(C.Callee, callsOwnSwap))) {
    const auto Exchange = [&](const auto &Self, const Place *X, const Place *Y,
                              QualType T) -> void {
      if (swapsPlainly(*Swap, T))
        return invoke(Cx, {*Swap, Arguments{X, Y}, nullptr});
      if (isStdClass(T, "array"))
        return Self(Self, part(Cx, X, 0), part(Cx, Y, 0),
                    T->getAsCXXRecordDecl()->field_begin()->getType());
      const ConstantArrayType *Row = Cx.AST.getAsConstantArrayType(T);
      if (!Row)
        return refuse(
            Cx, "a 'swap' of elements that converts them, or has a result",
            "swap them in a loop");
      for (int64_t K = 0; K < Row->getSExtSize() && !B.Failed; ++K) {
        const Place *First = elementAt(Cx, X, T, B.index(K), {});
        Self(Self, First, elementAt(Cx, Y, T, B.index(K), {}),
             Row->getElementType());
      }
    };
    Exchange(Exchange, Own, part(Cx, C.Given[1], 0), Table);
  } else if (Name == "swap") {
    const Place *Other = part(Cx, C.Given[1], 0);
    Object &Before = Cx.S.create(Table);
    copyObject(Cx, Before, Own);
    copyOver(Cx, Own, Other, Table);
    copyOver(Cx, Other, &Before.Self, Table);
  } else if (const std::optional<Scalar> Number = scalarOf(Cx.AST, Element)) {
    if (Value *X = load(Cx, C.Given[1]); !B.Failed)
      overwrite(Cx, regionOf(Cx, Own),
                Cx.S.whole(B.tabulate(*Number, Sized->getSExtSize(), X)));
  } else {
    for (unsigned K = 0; K < Sized->getZExtSize(); ++K)
      copyOver(Cx, part(Cx, Own, K), C.Given[1], Element);
  }
  return true;
}

/// The reference to an `Element`, or pointer to one, that `E` reads; or null.
static const ValueDecl *elementIn(const Expr *E, QualType Element) {
  E = E->IgnoreUnlessSpelledInSource();
  if (!ASTContext::hasSameUnqualifiedType(E->getType(), Element))
    return nullptr;
  if (const auto *Star = dyn_cast<UnaryOperator>(E);
      Star && Star->getOpcode() == UO_Deref)
    E = Star->getSubExpr()->IgnoreParenImpCasts();
  const auto *Use = dyn_cast<DeclRefExpr>(E);
  return Use ? Use->getDecl() : nullptr;
}

using Sides = std::array<const ValueDecl *, 2>;

/// The elements to which `S` applies `Operator`, if it does.
static Sides sidesOf(const Stmt &S, OverloadedOperatorKind Operator,
                     QualType Element) {
  if (const auto *Binary = dyn_cast<BinaryOperator>(&S);
      Binary &&
      BinaryOperator::getOverloadedOperator(Binary->getOpcode()) == Operator)
    return {elementIn(Binary->getLHS(), Element),
            elementIn(Binary->getRHS(), Element)};
  if (const auto *Call = dyn_cast<CXXOperatorCallExpr>(&S);
      Call && Call->getOperator() == Operator)
    return {elementIn(Call->getArg(0), Element),
            elementIn(Call->getArg(1), Element)};
  return {};
}

/// The first position below `Size` that is not the `Same`, or else the last.
static Value *firstDifference(Emitter &B, int64_t Size,
                              function_ref<Value *(Value *)> Same) {
  Value *Last = B.index(Size - 1);
  Value *First = B.reduce(Last, OpKind::Min, Last, [&](ValueRange K) {
    return B.pick(Same(K[0]), Last, K[0]);
  });
  return B.binary(OpKind::Max, B.binary(OpKind::Min, First, Last), B.index(0));
}

bool compareArrays(Context &Cx, const Call &C) {
  Emitter &B = Cx.B;
  const OverloadedOperatorKind Operator = C.Callee.getOverloadedOperator();
  const QualType Array = argumentTypes(C.Callee)[0].getNonReferenceType();
  const QualType Table = Array->getAsCXXRecordDecl()->field_begin()->getType();
  const ConstantArrayType *Sized = Cx.AST.getAsConstantArrayType(Table);
  Object &Verdict = *firstLeaf(Cx, &C.Result->Self)->Of;
  Value *Equal = B.boolean(true);
  if (Operator == OO_Spaceship) {
    compareThreeWay(Cx, Equal, Equal, *C.Result);
    Equal = Verdict.Held.V;
  }
  Cx.S.set(Verdict, Equal);
  if (isEmptyStdArray(Array))
    return true;

  const auto At = [&](unsigned Side, Value *K) {
    return elementAt(Cx, part(Cx, C.Given[Side], 0), Table, K, {});
  };
  const int64_t Size = Sized->getSExtSize();
  // In the library's own code, Clang has picked the overload for the elements.
  Sides Operands;
  const auto *Own =
      cast_or_null<Expr>(findInLibrary(C.Callee, [&](const Stmt &Node) {
        Operands = sidesOf(Node, Operator, Sized->getElementType());
        return !is_contained(Operands, nullptr);
      }));
  if (scalarOf(Cx.AST, Sized->getElementType()) &&
      (!Own || isa<BinaryOperator>(Own))) {
    const auto Same = [&](Value *K) {
      Value *X = load(Cx, At(0, K));
      Value *Y = load(Cx, At(1, K));
      return B.Failed ? B.boolean(true) : B.eq(X, Y);
    };
    if (Own && Sized->getElementType()->isFloatingType())
      noteFloatOptions(Cx, *Own, false);
    if (Operator == OO_EqualEqual) {
      Cx.S.set(Verdict, B.forAll(B.index(Size), Same));
      return true;
    }
    Value *K = firstDifference(B, Size, Same);
    Value *X = load(Cx, At(0, K));
    compareThreeWay(Cx, X, load(Cx, At(1, K)), *C.Result);
    return true;
  }

  if (!Own || !Cx.AST.hasSameUnqualifiedType(Own->getType(), C.Result->Ty))
    return false;
  const auto Compare = [&](int64_t K) {
    for (const auto [Side, Operand] : enumerate(Operands)) {
      const Place *Element = At(Side, B.index(K));
      Cx.Top->Locals[Operand] = Operand->getType()->isPointerType()
                                    ? &Cx.S.hold(Element).Self
                                    : Element;
    }
    initialise(Cx, *C.Result, *Own);
  };
  enter(Cx, C, [&] {
    for (int64_t K = 0; K < Size && !B.Failed; ++K)
      branch(Cx.S, B.eq(Verdict.Held.V, Equal), [&] { Compare(K); }, [] {});
  });
  return true;
}

} // namespace arx::reflection
