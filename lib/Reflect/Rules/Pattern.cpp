// A pattern is the AST of a rule's left side, and its variables are the rule's
// parameters.

#include "Reflect/Rules/Pattern.h"
#include "Reflect/Reflect.h"
#include "clang/AST/ExprCXX.h"

using namespace clang;

namespace arx::reflection {

/// The element type of one of our arrays.
static std::optional<Scalar> elementOf(QualType T) {
  if (!isOurArray(T))
    return std::nullopt;
  return scalarOf(T->getAsCXXRecordDecl()->getASTContext(),
                  argumentsOf(T)[0].getAsType());
}

static bool isCallable(QualType T) {
  const CXXRecordDecl *Class = T->getAsCXXRecordDecl();
  return T->isFunctionType() || T->isFunctionPointerType() ||
         (Class && Class->isLambda());
}

static bool areAlike(QualType A, QualType B) {
  A = A.getNonReferenceType();
  B = B.getNonReferenceType();
  return ASTContext::hasSameUnqualifiedType(A, B) ||
         (elementOf(A) && elementOf(A) == elementOf(B)) ||
         (isCallable(A) && isCallable(B));
}

static bool isSignedInteger(QualType T) {
  return T.getNonReferenceType()->isSignedIntegerType();
}

/// Whether one of our functions takes this as a count, which it converts to
/// `Int`. The type of any other integer may decide how it computes.
static bool isCount(const NamedDecl &Param) {
  const auto *Typed = dyn_cast<TemplateTypeParmDecl>(&Param);
  const TypeConstraint *Wanted = Typed ? Typed->getTypeConstraint() : nullptr;
  return is_contained(
      {"Count", "Index", "IndexPart"},
      identifierOf(Wanted ? *Wanted->getNamedConcept() : Param));
}

static bool isSizeName(const TemplateArgument &A) {
  const CXXRecordDecl *Class =
      A.getKind() == TemplateArgument::Declaration
          ? A.getAsDecl()->getType()->getAsCXXRecordDecl()
          : nullptr;
  return Class && isOurs(*Class) &&
         is_contained({"Size", "Sizes", "SizeExpr", "Dyn", "Dyns"},
                      identifierOf(*Class));
}

static bool areAlike(const TemplateArgument &A, const TemplateArgument &B,
                     bool AreCounts) {
  if (A.getKind() != B.getKind())
    return false;
  if (A.getKind() == TemplateArgument::Pack)
    return llvm::equal(
        A.pack_elements(), B.pack_elements(),
        [&](auto &X, auto &Y) { return areAlike(X, Y, AreCounts); });
  if (A.getKind() == TemplateArgument::Type)
    return areAlike(A.getAsType(), B.getAsType()) ||
           (AreCounts && isSignedInteger(A.getAsType()) &&
            isSignedInteger(B.getAsType()));
  return A.structurallyEquals(B) || (isSizeName(A) && isSizeName(B));
}

static const Expr *keptBy(const Expr &E);

namespace {

/// How an expression passes on the object that `barePattern` finds in it. That
/// decides who sees a later change to either.
enum class Passing : uint8_t { Itself, Borrowed, Copied, Moved };

} // namespace

static Passing passingOf(const Expr &Written) {
  const Expr &E = *Written.IgnoreParens();
  const Expr *Inner = keptBy(E);
  if (!Inner)
    return Passing::Itself;
  // After the first copy or move, later steps have only a temporary.
  const Passing Before = passingOf(*Inner);
  if (Before == Passing::Copied || Before == Passing::Moved)
    return Before;
  if (const auto *Construct = dyn_cast<CXXConstructExpr>(&E)) {
    if (isOurArray(E.getType()) && !isOurClass(E.getType(), "Array"))
      return Passing::Borrowed;
    const QualType From =
        Construct->getConstructor()->getParamDecl(0)->getType();
    return From->isRValueReferenceType() ? Passing::Moved : Passing::Copied;
  }
  const auto *Cast = dyn_cast<CastExpr>(&E);
  return Cast && Cast->getCastKind() == CK_LValueToRValue ? Passing::Copied
                                                          : Before;
}

/// The bases by which an expression leads to a part of an object. Two parts may
/// have alike types, or the same member. One of our classes has only one part.
static SmallVector<const CXXBaseSpecifier *, 2> basesOf(const Expr &Written) {
  SmallVector<const CXXBaseSpecifier *, 2> Path;
  for (const Expr *E = &Written; E; E = keptBy(*E)) {
    E = E->IgnoreParens();
    const auto *Cast = dyn_cast<CastExpr>(E);
    const CXXRecordDecl *From =
        Cast ? Cast->getSubExpr()->getType()->getAsCXXRecordDecl() : nullptr;
    if (Cast && !(From && isOurs(*From)))
      append_range(Path, Cast->path());
  }
  return Path;
}

/// The user's functions to which one of ours hands an array, by way of an
/// object that it is given.
static SetVector<const FunctionDecl *> callbacksOf(const FunctionDecl &F) {
  SetVector<const FunctionDecl *> Found;
  if (none_of(F.parameters(), [](const ParmVarDecl *Param) {
        const CXXRecordDecl *Class =
            Param->getType().getNonReferenceType()->getAsCXXRecordDecl();
        return Class && !isLibrary(*Class);
      }))
    return Found;
  const auto IsArray = [](const ParmVarDecl *Param) {
    return isOurArray(Param->getType().getNonReferenceType());
  };
  SetVector<const FunctionDecl *> Reached;
  Reached.insert(&F);
  for (size_t K = 0; K < Reached.size(); ++K)
    findNode(Reached[K]->getBody(), [&](const Stmt &S) {
      const auto *Construct = dyn_cast<CXXConstructExpr>(&S);
      const FunctionDecl *Callee =
          Construct ? Construct->getConstructor() : calleeOf(&S);
      if (Callee && isLibrary(*Callee))
        Reached.insert(Callee);
      else if (Callee && any_of(Callee->parameters(), IsArray))
        Found.insert(Callee);
      return false;
    });
  return Found;
}

namespace {

/// Tells whether two instances of one function do the same. Ours are written to
/// do so for arrays of every kind. The user's may ask what their types are, so
/// their bodies are compared, also where one of ours calls them.
class InstanceComparer {
public:
  bool same(const FunctionDecl &A, const FunctionDecl &B) {
    if (declaresSameEntity(&A, &B))
      return true;
    const FunctionDecl *Source = A.getTemplateInstantiationPattern();
    if (!Source || Source != B.getTemplateInstantiationPattern())
      return false;
    // A static member of an array has nothing to go by but its class.
    if (const auto *Method = dyn_cast<CXXMethodDecl>(&A);
        Method && Method->isStatic() && isOurs(A))
      return false;
    if (const FunctionTemplateDecl *Template = A.getPrimaryTemplate())
      for (const auto [Param, X, Y] :
           zip(*Template->getTemplateParameters(),
               A.getTemplateSpecializationArgs()->asArray(),
               B.getTemplateSpecializationArgs()->asArray()))
        if (!areAlike(X, Y, isOurs(A) && isCount(*Param)))
          return false;
    if (isOurs(A))
      return llvm::equal(callbacksOf(A), callbacksOf(B),
                         [&](const FunctionDecl *X, const FunctionDecl *Y) {
                           return same(*X, *Y);
                         });
    // A constructor also runs its initialisers, which are not in its body.
    if (isa<CXXConstructorDecl>(A))
      return false;
    if (!Assumed.insert({&A, &B}).second)
      return true;
    // The plugin replaces the body of a marked function.
    return A.hasBody() && B.hasBody() && !hasMark(A, ExtractMark) &&
           same(A.getBody(), B.getBody());
  }

private:
  /// For a call through a pointer or of a lambda: that, and then the arguments.
  /// Otherwise empty.
  static SmallVector<const Expr *, 4> variableCall(const Expr &E) {
    const auto *Call = dyn_cast<CallExpr>(&E);
    SmallVector<const Expr *, 4> Parts;
    if (Call && !Call->getDirectCallee())
      Parts.push_back(Call->getCallee());
    else if (!isa<CXXOperatorCallExpr>(E) ||
             !isLambdaCallOperator(Call->getDirectCallee()))
      return Parts;
    append_range(Parts, Call->arguments());
    return Parts;
  }

  /// Whether two expressions run the same code, where Clang has chosen it by
  /// the types of their arguments and no part of them names it.
  bool sameOverload(const Expr &X, const Expr &Y) {
    if (const auto *One = dyn_cast<CXXConstructExpr>(&X)) {
      const auto *Two = dyn_cast<CXXConstructExpr>(&Y);
      // The type of a new array decides its shape, and what its arguments mean.
      return Two &&
             ASTContext::hasSameUnqualifiedType(X.getType(), Y.getType()) &&
             (isOurs(*One->getConstructor()) ||
              declaresSameEntity(One->getConstructor(), Two->getConstructor()));
    }
    const FunctionDecl *One = calleeOf(&X);
    const FunctionDecl *Two = calleeOf(&Y);
    return !One || !Two ||
           !isGenericLambdaCallOperatorSpecialization(
               dyn_cast<CXXMethodDecl>(One)) ||
           same(*One, *Two);
  }

  /// An argument of a class template, or the name of the instance, may have
  /// become a literal.
  static bool sameLiteral(const Expr &X, const Expr &Y) {
    if (isa<FloatingLiteral>(X) && isa<FloatingLiteral>(Y))
      return cast<FloatingLiteral>(X).getValue().bitwiseIsEqual(
          cast<FloatingLiteral>(Y).getValue());
    return !isa<StringLiteral>(X) || !isa<StringLiteral>(Y) ||
           cast<StringLiteral>(X).getBytes() ==
               cast<StringLiteral>(Y).getBytes();
  }

  static const ValueDecl *named(const Expr &E) {
    if (const auto *Member = dyn_cast<MemberExpr>(&E))
      return Member->getMemberDecl();
    const auto *Use = dyn_cast<DeclRefExpr>(&E);
    return Use ? Use->getDecl() : nullptr;
  }

  bool same(const ValueDecl &A, const ValueDecl &B) {
    if (isa<FunctionDecl>(A) && isa<FunctionDecl>(B))
      return same(cast<FunctionDecl>(A), cast<FunctionDecl>(B));
    return declaresSameEntity(&A, &B) || (A.getParentFunctionOrMethod() &&
                                          A.getLocation() == B.getLocation());
  }

  bool sameParts(const Stmt &A, const Stmt &B) {
    return A.getStmtClass() == B.getStmtClass() &&
           llvm::equal(
               A.children(), B.children(),
               [&](const Stmt *X, const Stmt *Y) { return same(X, Y); });
  }

  bool same(const Stmt *A, const Stmt *B) {
    if (!A || !B)
      return A == B;
    if (!isa<Expr>(A) || !isa<Expr>(B))
      return sameParts(*A, *B);
    const Expr &X = barePattern(*cast<Expr>(A));
    const Expr &Y = barePattern(*cast<Expr>(B));
    if (X.isInstantiationDependent() || Y.isInstantiationDependent() ||
        !areAlike(X.getType(), Y.getType()))
      return false;
    const ASTContext &AST = Assumed.begin()->first->getASTContext();
    const std::optional<llvm::APSInt> First = X.getIntegerConstantExpr(AST);
    const std::optional<llvm::APSInt> Second = Y.getIntegerConstantExpr(AST);
    if (First || Second)
      return First == Second;
    // A rule's function variable stands only for a function with no state.
    const bool AreVariables =
        !ASTContext::hasSameUnqualifiedType(X.getType(), Y.getType()) &&
        any_of(std::array{X.getType(), Y.getType()}, [](QualType T) {
          return T->isFunctionType() || T->isFunctionPointerType();
        });
    if (!AreVariables && passingOf(*cast<Expr>(A)) != passingOf(*cast<Expr>(B)))
      return false;
    if (basesOf(*cast<Expr>(A)) != basesOf(*cast<Expr>(B)) ||
        !sameOverload(X, Y) || !sameLiteral(X, Y))
      return false;
    if (const auto Given = variableCall(X), Other = variableCall(Y);
        !Given.empty() && !Other.empty())
      return llvm::equal(Given, Other, [&](const Expr *One, const Expr *Two) {
        // A function variable only reads its numbers, however it takes them.
        return calleeOf(&X) && calleeOf(&Y)
                   ? same(One, Two)
                   : same(&barePattern(*One), &barePattern(*Two));
      });
    return sameParts(X, Y) && (!named(X) || same(*named(X), *named(Y)));
  }

  DenseSet<std::pair<const FunctionDecl *, const FunctionDecl *>> Assumed;
};

} // namespace

std::optional<Head> Head::of(const Expr &E) {
  if (const auto *Binary = dyn_cast<BinaryOperator>(&E)) {
    if (Binary->isCompoundAssignmentOp())
      return Head{nullptr, Binary->getOpcodeStr().drop_back(),
                  cast<CompoundAssignOperator>(E).getComputationResultType()};
    if (!Binary->isAssignmentOp() && !Binary->isLogicalOp() &&
        !Binary->isCommaOp())
      return Head{nullptr, Binary->getOpcodeStr(), E.getType()};
  }
  if (const auto *Unary = dyn_cast<UnaryOperator>(&E);
      Unary && Unary->isArithmeticOp() && Unary->getOpcode() != UO_Plus)
    return Head{nullptr, UnaryOperator::getOpcodeStr(Unary->getOpcode()),
                E.getType()};
  if (calleeOf(&E) && E.isPRValue())
    return Head{calleeOf(&E), {}, E.getType()};
  return std::nullopt;
}

bool Head::isLike(const Head &Other) const {
  if (Operator != Other.Operator || !areAlike(Result, Other.Result))
    return false;
  if (!Callee || declaresSameEntity(Callee, Other.Callee))
    return true;
  return declaresSameEntity(Callee->getPrimaryTemplate(),
                            Other.Callee->getPrimaryTemplate()) &&
         InstanceComparer().same(*Callee, *Other.Callee);
}

/// The operand of a conversion that keeps a value, if `E` is one.
static const Expr *keptBy(const Expr &E) {
  const auto Keeps = [&](const Expr *From) {
    const QualType A = From->getType();
    const QualType B = E.getType();
    return areAlike(A, B) || (isOurVector(A) && isOurVector(B)) ? From
                                                                : nullptr;
  };
  if (const auto *Cast = dyn_cast<CastExpr>(&E))
    return isa<ImplicitCastExpr>(Cast) && Cast->path_size() > 0
               ? Cast->getSubExpr()
               : Keeps(Cast->getSubExpr());
  if (const auto *Construct = dyn_cast<CXXConstructExpr>(&E))
    return Construct->getNumArgs() == 1 &&
                   (isOurs(*Construct->getConstructor()) ||
                    Construct->getConstructor()->isTrivial())
               ? Keeps(Construct->getArg(0))
               : nullptr;
  if (isa<MaterializeTemporaryExpr, CXXBindTemporaryExpr, FullExpr>(E))
    return cast<Expr>(*E.child_begin());
  if (const auto *Default = dyn_cast<CXXDefaultArgExpr>(&E))
    return Default->getExpr();
  return nullptr;
}

const Expr &barePattern(const Expr &E) {
  const Expr *Bare = E.IgnoreParens();
  const Expr *Inner = keptBy(*Bare);
  return Inner ? barePattern(*Inner) : *Bare;
}

SmallVector<const Expr *, 2> operandsOf(const Expr &E) {
  SmallVector<const Expr *, 2> All;
  if (const auto *Member = dyn_cast<CXXMemberCallExpr>(&E))
    All.push_back(Member->getImplicitObjectArgument());
  if (const auto *Call = dyn_cast<CallExpr>(&E))
    append_range(All, Call->arguments());
  else
    for (const Stmt *Child : E.children())
      All.push_back(cast<Expr>(Child));
  return All;
}

const ParmVarDecl *variableIn(const Expr &E) {
  const auto *Use = dyn_cast<DeclRefExpr>(&barePattern(E));
  return Use ? dyn_cast<ParmVarDecl>(Use->getDecl()) : nullptr;
}

static bool hasSignature(const FunctionDecl &F, QualType Wanted) {
  const auto *Prototype = Wanted->getPointeeType()->castAs<FunctionProtoType>();
  const auto Same = [](QualType A, QualType B) {
    return ASTContext::hasSameUnqualifiedType(A, B);
  };
  return Same(F.getReturnType(), Prototype->getReturnType()) &&
         llvm::equal(F.parameters(), Prototype->getParamTypes(),
                     [&](const ParmVarDecl *Param, QualType T) {
                       const QualType Own = Param->getType();
                       const QualType Bare = Own.getNonReferenceType();
                       return Same(Bare, T.getNonReferenceType()) &&
                              (!Own->isLValueReferenceType() ||
                               Bare.isConstQualified());
                     });
}

const FunctionDecl *callOperatorLike(QualType Class, QualType Wanted) {
  const CXXRecordDecl *Closure = Class->getAsCXXRecordDecl();
  if (!Closure || !Closure->isLambda())
    return nullptr;
  // A rule is proved for functions with no state, which a copy could change
  // unseen.
  if (!Closure->field_empty() &&
      (!Closure->getLambdaCallOperator()->isConst() ||
       Closure->hasMutableFields()))
    return nullptr;
  if (!Closure->isGenericLambda())
    return hasSignature(*Closure->getLambdaCallOperator(), Wanted)
               ? Closure->getLambdaCallOperator()
               : nullptr;
  // If it has been called with other types, it is not known which ran here.
  const FunctionDecl *Found = nullptr;
  for (const FunctionDecl *Instance :
       Closure->getDependentLambdaCallOperator()->specializations()) {
    if (!Instance->hasBody())
      continue;
    if (!hasSignature(*Instance, Wanted))
      return nullptr;
    Found = Found ? Found : Instance;
  }
  return Found;
}

/// Whether `O` can be the value of a variable of type `T`.
static bool fits(const ASTContext &AST, QualType T, const Operand &O) {
  if (isFunctionVariable(T))
    return O.Callable &&
           (O.Callable->Callee ? hasSignature(*O.Callable->Callee, T)
            : O.Callable->Of   ? callOperatorLike(O.Callable->Of->Ty, T) ||
                                     isFunctionVariable(O.Callable->Of->Ty)
                               : false);
  T = T.getNonReferenceType();
  if (!O.V)
    return false;
  if (const std::optional<Scalar> Number = scalarOf(AST, T))
    return O.V->Ty.isScalar() &&
           (O.V->Ty.Element == *Number ||
            (*Number == Scalar::I64 && isSigned(O.V->Ty.Element)));
  if (isOurVector(T))
    return O.V->Ty.isVec();
  return O.V->Ty.isArray() && elementOf(T) == O.V->Ty.Element;
}

bool Matcher::match(const Expr &Written, const Operand &O, Match &Out) const {
  const Expr &Pattern = barePattern(Written);
  if (const ParmVarDecl *Variable = variableIn(Pattern)) {
    const Operand &Bound = Out.Variables.try_emplace(Variable, O).first->second;
    return fits(Variable->getASTContext(), Variable->getType(), O) &&
           Bound.V == O.V && (O.V || *Bound.Callable == *O.Callable);
  }
  if (!O.V) {
    // A function, or an object with no state, that the rule names.
    const auto *Use = dyn_cast<DeclRefExpr>(&Pattern);
    const CXXRecordDecl *Class = Pattern.getType()->getAsCXXRecordDecl();
    if (Use && O.Callable && O.Callable->Callee)
      return declaresSameEntity(Use->getDecl(), O.Callable->Callee);
    return Class && Class->isEmpty() &&
           ASTContext::hasSameUnqualifiedType(Pattern.getType(), O.Ty);
  }
  if (Value *Constant = ConstantOf(Pattern))
    return Constant == O.V ||
           (Constant->asInt() && Constant->asInt() == O.V->asInt());
  const Application *Origin = OriginOf(O.V);
  return Origin && match(Pattern, *Origin, Out);
}

bool Matcher::match(const Expr &Written, const Application &T,
                    Match &Out) const {
  const Expr &Pattern = barePattern(Written);
  const std::optional<Head> Wanted = Head::of(Pattern);
  if (!Wanted || !Wanted->isLike(T.Is))
    return false;
  // Where one instance copies an object, another may share it. Only a change to
  // the object could tell them apart.
  if (T.Mutates && !isOurs(*T.Is.Callee) &&
      !declaresSameEntity(Wanted->Callee, T.Is.Callee))
    return false;
  return llvm::equal(
      operandsOf(Pattern), T.Operands, [&](const Expr *Part, const Operand &O) {
        Match Tried = Out;
        if (match(*Part, O, Tried)) {
          Out = std::move(Tried);
          return true;
        }
        // In a call, `-k` also stands for any integer that is equal to it.
        const Expr &Bare = barePattern(*Part);
        if (!T.Is.Callee || !O.V || !O.V->Ty.isScalar() ||
            !isInteger(O.V->Ty.Element) ||
            !isa<UnaryOperator, BinaryOperator>(Bare) || ConstantOf(Bare))
          return false;
        Out.Equations.emplace_back(&Bare, O.V);
        return true;
      });
}

} // namespace arx::reflection
