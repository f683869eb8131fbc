// Instantiates the bridging templates, and builds the calls to them.
//
// The new statements are made without Sema, so they cause no warning, and the
// user's stay in the AST, so none of theirs goes away.

#include "Bridge.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/Attr.h"
#include "clang/AST/DeclTemplate.h"
#include "clang/AST/ExprCXX.h"
#include "clang/Sema/Sema.h"
#include "clang/Sema/TemplateDeduction.h"

using namespace clang;
using llvm::createStringError;
using llvm::Error;
using llvm::Expected;

namespace arx {

template <class T> static T *findIn(DeclContext *Scope, StringRef Name) {
  if (!Scope)
    return nullptr;
  return Scope->lookup(&Scope->getParentASTContext().Idents.get(Name))
      .template find_first<T>();
}

/// Declares `arx::detail::Name<Arguments...>`, for use by `User`.
static Expected<FunctionDecl *> specialise(Sema &S, StringRef Name,
                                           ArrayRef<TemplateArgument> Arguments,
                                           const FunctionDecl &User) {
  auto *Arx = findIn<NamespaceDecl>(S.Context.getTranslationUnitDecl(), "arx");
  auto *Template =
      findIn<FunctionTemplateDecl>(findIn<NamespaceDecl>(Arx, "detail"), Name);
  if (!Template)
    return createStringError("include <arx/arx.hpp> before this function");

  SourceLocation Where = User.getLocation();
  TemplateArgumentListInfo Explicit(Where, Where);
  for (const TemplateArgument &Argument : Arguments)
    Explicit.addArgument(S.getTrivialTemplateArgumentLoc(Argument, {}, Where));
  sema::TemplateDeductionInfo Info(Where);
  FunctionDecl *Instance = nullptr;
  if (User.getReturnType()->isReferenceType() ||
      S.DeduceTemplateArguments(Template, &Explicit, Instance, Info) !=
          TemplateDeductionResult::Success)
    return createStringError("the result must be a value");
  return Instance;
}

void instantiate(Sema &S, FunctionDecl &Instance, const FunctionDecl &User) {
  Instance.markUsed(S.Context);
  S.InstantiateFunctionDefinition(User.getLocation(), &Instance,
                                  /*Recursive=*/true,
                                  /*DefinitionRequired=*/true);
}

static QualType resultOf(const FunctionDecl &F) {
  return F.getReturnType().getCanonicalType().getUnqualifiedType();
}

static const CXXMethodDecl *withImplicitObject(const FunctionDecl &F) {
  const auto *Method = dyn_cast<CXXMethodDecl>(&F);
  return Method && Method->isImplicitObjectMemberFunction() ? Method : nullptr;
}

static Expr *convert(ASTContext &Context, Expr *E, QualType To, CastKind Kind) {
  return ImplicitCastExpr::Create(Context, To, Kind, E, nullptr, VK_PRValue,
                                  {});
}

static Expr *nameOf(ValueDecl &D, SourceLocation Where) {
  ASTContext &Context = D.getASTContext();
  return new (Context)
      DeclRefExpr(Context, &D, /*RefersToEnclosingVariableOrCapture=*/false,
                  D.getType().getNonReferenceType(), VK_LValue, Where);
}

static Expr *pointerTo(FunctionDecl &F, SourceLocation Where) {
  ASTContext &Context = F.getASTContext();
  return convert(Context, nameOf(F, Where), Context.getPointerType(F.getType()),
                 CK_FunctionToPointerDecay);
}

/// `this` and the address of each parameter, as `void *`.
static SmallVector<Expr *> argumentAddresses(FunctionDecl &F,
                                             SourceLocation Where) {
  ASTContext &Context = F.getASTContext();
  SmallVector<Expr *> Addresses;
  if (const CXXMethodDecl *Method = withImplicitObject(F))
    Addresses.push_back(CXXThisExpr::Create(
        Context, Where, Method->getThisType(), /*IsImplicit=*/true));
  for (ParmVarDecl *Parameter : F.parameters()) {
    Parameter->setIsUsed();
    Expr *Name = nameOf(*Parameter, Where);
    Addresses.push_back(UnaryOperator::Create(
        Context, Name, UO_AddrOf, Context.getPointerType(Name->getType()),
        VK_PRValue, OK_Ordinary, Where, /*CanOverflow=*/false, {}));
  }
  for (Expr *&Address : Addresses)
    Address = convert(Context, Address, Context.VoidPtrTy, CK_BitCast);
  return Addresses;
}

static FunctionDecl &declareKernel(ASTContext &Context, StringRef Symbol,
                                   QualType Type, SourceLocation Where) {
  auto *Kernel = FunctionDecl::Create(Context, Context.getTranslationUnitDecl(),
                                      Where, Where, &Context.Idents.get(Symbol),
                                      Type, nullptr, SC_Extern);
  SmallVector<ParmVarDecl *, 2> Parameters;
  for (QualType Parameter : Type->castAs<FunctionProtoType>()->param_types())
    Parameters.push_back(ParmVarDecl::Create(Context, Kernel, Where, Where,
                                             nullptr, Parameter, nullptr,
                                             SC_None, nullptr));
  Kernel->setParams(Parameters);
  Kernel->setImplicit();
  Kernel->addAttr(AsmLabelAttr::CreateImplicit(Context, Symbol));
  return *Kernel;
}

/// Ours is the only `if` that starts where the brace before it does.
static const IfStmt *redirectionIn(const Stmt *Body) {
  const auto *Block = dyn_cast_or_null<CompoundStmt>(Body);
  if (!Block || Block->size() != 1)
    return nullptr;
  const auto *If = dyn_cast<IfStmt>(Block->body_front());
  return If && If->isConsteval() && If->getIfLoc() == Block->getLBracLoc()
             ? If
             : nullptr;
}

const Stmt *writtenBody(const FunctionDecl &F) {
  const IfStmt *Redirection = redirectionIn(F.getBody());
  return Redirection ? Redirection->getThen() : F.getBody();
}

Expected<FunctionDecl *> redirectToKernel(Sema &S, FunctionDecl &F,
                                          StringRef Symbol) {
  ASTContext &Context = S.Context;
  Stmt *Written = F.getBody();
  if (redirectionIn(Written))
    return nullptr;
  SourceLocation Begin = Written->getBeginLoc(), End = Written->getEndLoc();

  SmallVector<Expr *> Arguments = argumentAddresses(F, Begin);
  SmallVector<TemplateArgument> Types = {resultOf(F)};
  Types.append(Arguments.size(), QualType(Context.VoidPtrTy));
  Expected<FunctionDecl *> Found = specialise(S, "call_kernel", Types, F);
  if (!Found)
    return Found.takeError();
  FunctionDecl &CallKernel = **Found;
  // For a class it is other bytes, which Clang builds in the place of the
  // result.
  QualType Returned = CallKernel.getReturnType();
  if (!Returned->isVoidType() && !S.isCompleteType(Begin, Returned))
    return createStringError("the result must have a complete type");

  QualType KernelType = CallKernel.getParamDecl(0)->getType()->getPointeeType();
  Arguments.insert(
      Arguments.begin(),
      pointerTo(declareKernel(Context, Symbol, KernelType, Begin), Begin));
  Expr *Call = CallExpr::Create(Context, pointerTo(CallKernel, Begin),
                                Arguments, Returned, VK_PRValue, Begin, {});
  Stmt *Choice =
      IfStmt::Create(Context, Begin, IfStatementKind::ConstevalNonNegated,
                     nullptr, nullptr, nullptr, Begin, Begin, Written, Begin,
                     ReturnStmt::Create(Context, Begin, Call, nullptr));
  F.setBody(CompoundStmt::Create(Context, Choice, {}, Begin, End));
  return &CallKernel;
}

/// `&F`, as a template argument.
static TemplateArgument addressOf(const FunctionDecl &F) {
  ASTContext &Context = F.getASTContext();
  const CXXMethodDecl *Method = withImplicitObject(F);
  QualType Pointer =
      Method ? Context.getMemberPointerType(F.getType(), std::nullopt,
                                            Method->getParent())
             : Context.getPointerType(F.getType());
  return {const_cast<FunctionDecl *>(F.getCanonicalDecl()),
          Pointer.getCanonicalType()};
}

Error defineExternalThunk(Sema &S, const FunctionDecl &F, StringRef Symbol) {
  // The function may be private.
  Sema::ContextRAII Inside(S, const_cast<FunctionDecl *>(&F));
  TemplateArgument Address = addressOf(F);
  ExprResult Callee = S.BuildExpressionFromDeclTemplateArgument(
      Address, Address.getParamTypeForDecl(), F.getLocation());
  if (Callee.isInvalid())
    return createStringError("the address of this function cannot be taken");

  SmallVector<TemplateArgument> Arguments = {
      TemplateArgument(Callee.get(), /*IsCanonical=*/false), resultOf(F)};
  if (const CXXMethodDecl *Method = withImplicitObject(F))
    Arguments.emplace_back(Method->getFunctionObjectParameterReferenceType());
  for (const ParmVarDecl *Parameter : F.parameters())
    Arguments.emplace_back(Parameter->getType());
  Expected<FunctionDecl *> Thunk = specialise(S, "call_external", Arguments, F);
  if (!Thunk)
    return Thunk.takeError();
  // Only kernels refer to it, and Clang does not see them.
  (*Thunk)->addAttr(UsedAttr::CreateImplicit(S.Context));
  (*Thunk)->addAttr(AsmLabelAttr::CreateImplicit(S.Context, Symbol));
  instantiate(S, **Thunk, F);
  return Error::success();
}

} // namespace arx
