// Keeps track of the place in the user's source, and reports what is refused.

#include "Reflect/Evaluator.h"
#include "Reflect/Rewriter.h"
#include "clang/Basic/SourceManager.h"
#include "clang/Lex/Lexer.h"

using namespace clang;

namespace arx::reflection {

Evaluator::Evaluator(Program &P)
    : P(P), AST(P.AST), B(P.M, P.Diags, P.Input.Bounds), S(P.AST, B) {}

Evaluator::~Evaluator() = default;

void Evaluator::locate(SourceLocation Where) {
  if (Where.isInvalid() || (Top->IsLibrary && B.Where))
    return;
  const SourceManager &Sources = AST.getSourceManager();
  Where = Sources.getFileLoc(Where);
  const Site *&Known = Sites[{Where.getRawEncoding(), Top->Around.Caller}];
  if (!Known) {
    const PresumedLoc At = Sources.getPresumedLoc(Where);
    Known = P.M.save(Site{Where.getRawEncoding(), At.getFilename(),
                          At.getLine(), At.getColumn(), Top->Around.Function,
                          Top->Around.Caller});
  }
  B.Where = Known;
}

void Evaluator::locate(const Stmt &S) {
  if (Top->IsLibrary)
    return;
  if (const auto *Operator = dyn_cast<CXXOperatorCallExpr>(&S))
    return locate(Operator->getCallee()->getExprLoc());
  const auto *E = dyn_cast<Expr>(&S);
  locate(E ? E->getExprLoc() : S.getBeginLoc());
}

/// The source of a short expression; nothing for a long one.
StringRef Evaluator::spell(const Expr &E) {
  constexpr size_t Longest = 32;
  if (const auto *Use = dyn_cast<DeclRefExpr>(E.IgnoreParenImpCasts()))
    return identifierOf(*Use->getDecl());
  const StringRef Text =
      Lexer::getSourceText(CharSourceRange::getTokenRange(E.getSourceRange()),
                           AST.getSourceManager(), AST.getLangOpts());
  return Text.size() > Longest || Text.contains('\n') ? StringRef() : Text;
}

void Evaluator::refuse(const Twine &What, const Twine &WayOut) {
  const Frame *Entered = nullptr;
  for (const Frame *F = Top; F && F->IsLibrary; F = F->Parent)
    Entered = F;
  std::string Message = "cannot extract ";
  if (Entered)
    Message += "'" + displayName(*Entered->Of) + "', which involves ";
  Message += What.str();
  if (const std::string Advice = WayOut.str(); !Advice.empty())
    Message += "; " + Advice;
  B.error(Tag::Unsupported, Message);
}

void Evaluator::refuse(const Stmt &Construct) {
  locate(Construct);
  switch (Construct.getStmtClass()) {
  case Stmt::CXXThrowExprClass:
    return refuse("'throw'", "use 'check' or 'expects', which throw "
                             "arx::contract_error");
  case Stmt::CXXTryStmtClass:
    return refuse("'try'", "catch in the caller");
  case Stmt::CXXNewExprClass:
  case Stmt::CXXDeleteExprClass:
    return refuse("'new' or 'delete'", "use an arx::Array");
  case Stmt::GotoStmtClass:
  case Stmt::IndirectGotoStmtClass:
  case Stmt::LabelStmtClass:
    return refuse("'goto' or a label", "use a loop, 'break' or 'return'");
  case Stmt::GCCAsmStmtClass:
    return refuse("inline assembly", "put it in an [[arx::external]] function");
  case Stmt::CoroutineBodyStmtClass:
    return refuse("a coroutine");
  case Stmt::StmtExprClass:
    return refuse("a statement expression", "use a lambda");
  case Stmt::BinaryConditionalOperatorClass:
    return refuse("'?:' with no middle operand");
  case Stmt::FloatingLiteralClass:
    return refuse("a literal that is wider than a double");
  case Stmt::CXXTypeidExprClass:
    return refuse("'typeid'");
  default:
    if (const auto *Cast = dyn_cast<CastExpr>(&Construct))
      return refuse("a conversion from '" +
                    Cast->getSubExpr()->getType().getAsString() + "' to '" +
                    Cast->getType().getAsString() + "'");
    refuse(Twine("this construct, which Clang calls ") +
           Construct.getStmtClassName());
  }
}

void Evaluator::refusePointer() {
  if (Top->IsLibrary)
    return refuse("a pointer or an iterator",
                  "use indices, a range-for, or a function of whole arrays "
                  "such as 'sum'");
  refuse("a pointer, whose bounds are not known",
         "index the array, or pass it as a View or a Ref");
}

Datum Evaluator::dummy(const Expr &E) {
  const std::optional<Scalar> Number = scalarOf(AST, E.getType());
  if (E.isPRValue() && Number)
    return B.placeholder(Type::scalar(*Number));
  Datum Both(B.index(0));
  Both.P = S.nothing();
  return Both;
}

Scalar Evaluator::scalarType(QualType T) {
  if (const std::optional<Scalar> Number = scalarOf(AST, T))
    return *Number;
  S.create(T);
  refuse("arithmetic on a pointer", "index a View or a Ref instead");
  return Scalar::I64;
}

} // namespace arx::reflection
