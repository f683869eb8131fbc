// Keeps track of the place in the user's source, and reports what is refused.

#include "Reflect/Context.h"
#include "Reflect/Rules/Rewriter.h"
#include "clang/Basic/SourceManager.h"
#include "clang/Lex/Lexer.h"

using namespace clang;

namespace arx::reflection {

Context::Context(Program &P, Signature &Defining)
    : P(P), AST(P.AST), B(P.M, P.Diags, P.Input.Bounds), S(P.AST, B),
      Defining(&Defining) {}

Context::~Context() = default;

void locate(Context &Cx, SourceLocation Where) {
  if (Where.isInvalid() || (Cx.Top->IsLibrary && Cx.B.Where))
    return;
  const SourceManager &Sources = Cx.AST.getSourceManager();
  Where = Sources.getFileLoc(Where);
  const Site *&Known =
      Cx.Sites[{Where.getRawEncoding(), Cx.Top->Around.Caller}];
  if (!Known) {
    const PresumedLoc At = Sources.getPresumedLoc(Where);
    Known = Cx.P.M.save(Site{Where.getRawEncoding(), At.getFilename(),
                             At.getLine(), At.getColumn(),
                             Cx.Top->Around.Function, Cx.Top->Around.Caller});
  }
  Cx.B.Where = Known;
}

void locate(Context &Cx, const Stmt &At) {
  if (Cx.Top->IsLibrary)
    return;
  if (const auto *Operator = dyn_cast<CXXOperatorCallExpr>(&At))
    return locate(Cx, Operator->getCallee()->getExprLoc());
  const auto *E = dyn_cast<Expr>(&At);
  locate(Cx, E ? E->getExprLoc() : At.getBeginLoc());
}

StringRef spell(Context &Cx, const Expr &E) {
  constexpr size_t Longest = 32;
  if (const auto *Use = dyn_cast<DeclRefExpr>(E.IgnoreParenImpCasts()))
    return identifierOf(*Use->getDecl());
  const StringRef Text =
      Lexer::getSourceText(CharSourceRange::getTokenRange(E.getSourceRange()),
                           Cx.AST.getSourceManager(), Cx.AST.getLangOpts());
  return Text.size() > Longest || Text.contains('\n') ? StringRef() : Text;
}

void refuse(Context &Cx, const Twine &What, const Twine &WayOut) {
  const Frame *Entered = nullptr;
  for (const Frame *F = Cx.Top; F && F->IsLibrary; F = F->Parent)
    Entered = F;
  std::string Message = "cannot extract ";
  if (Entered)
    Message += "'" + displayName(*Entered->Of) + "', which involves ";
  Message += What.str();
  if (const std::string Advice = WayOut.str(); !Advice.empty())
    Message += "; " + Advice;
  Cx.B.error(Tag::Unsupported, Message);
}

void refuse(Context &Cx, const Stmt &Construct) {
  locate(Cx, Construct);
  switch (Construct.getStmtClass()) {
  case Stmt::CXXThrowExprClass:
    return refuse(Cx, "'throw'",
                  "use 'check' or 'expects', which throw "
                  "arx::contract_error");
  case Stmt::CXXTryStmtClass:
    return refuse(Cx, "'try'", "catch in the caller");
  case Stmt::CXXNewExprClass:
  case Stmt::CXXDeleteExprClass:
    return refuse(Cx, "'new' or 'delete'", "use an arx::Array");
  case Stmt::GotoStmtClass:
  case Stmt::IndirectGotoStmtClass:
  case Stmt::LabelStmtClass:
    return refuse(Cx, "'goto' or a label", "use a loop, 'break' or 'return'");
  case Stmt::GCCAsmStmtClass:
    return refuse(Cx, "inline assembly",
                  "put it in an [[arx::external]] function");
  case Stmt::CoroutineBodyStmtClass:
    return refuse(Cx, "a coroutine");
  case Stmt::StmtExprClass:
    return refuse(Cx, "a statement expression", "use a lambda");
  case Stmt::BinaryConditionalOperatorClass:
    return refuse(Cx, "'?:' with no middle operand");
  case Stmt::FloatingLiteralClass:
    return refuse(Cx, "a literal that is wider than a double");
  case Stmt::CXXTypeidExprClass:
    return refuse(Cx, "'typeid'");
  default:
    if (const auto *Cast = dyn_cast<CastExpr>(&Construct))
      return refuse(Cx, "a conversion from '" +
                            Cast->getSubExpr()->getType().getAsString() +
                            "' to '" + Cast->getType().getAsString() + "'");
    refuse(Cx, Twine("this construct, which Clang calls ") +
                   Construct.getStmtClassName());
  }
}

const Place *refusePlace(Context &Cx, const Twine &What, const Twine &WayOut) {
  refuse(Cx, What, WayOut);
  return Cx.S.nothing();
}

const Place *refuseAt(Context &Cx, const Stmt &At, const Twine &What,
                      const Twine &WayOut) {
  locate(Cx, At);
  return refusePlace(Cx, What, WayOut);
}

void refusePointer(Context &Cx) {
  if (Cx.Top->IsLibrary)
    return refuse(Cx, "a pointer or an iterator",
                  "use indices, a range-for, or a function of whole arrays "
                  "such as 'sum'");
  refuse(Cx, "a pointer, whose bounds are not known",
         "index the array, or pass it as a View or a Ref");
}

Scalar scalarType(Context &Cx, QualType T) {
  if (const std::optional<Scalar> Number = scalarOf(Cx.AST, T))
    return *Number;
  Cx.S.create(T);
  refuse(Cx, "arithmetic on a pointer", "index a View or a Ref instead");
  return Scalar::I64;
}

} // namespace arx::reflection
