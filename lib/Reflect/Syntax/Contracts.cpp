// Turns what the user claims in a body into assertions.

#include "Reflect/Rules/Rewriter.h"
#include "Reflect/Syntax/Syntax.h"

using namespace clang;

namespace arx::reflection {

StringRef contractIn(const Stmt *S) {
  const auto *E = dyn_cast_or_null<Expr>(S);
  const FunctionDecl *Callee = E ? calleeOf(E->IgnoreImplicit()) : nullptr;
  return Callee && isInOurNamespace(*Callee, "contracts")
             ? identifierOf(*Callee)
             : "";
}

Statements prologueOf(Context &Cx, const FunctionDecl &F) {
  const auto *Body = dyn_cast_or_null<CompoundStmt>(Cx.P.bodyOf(F));
  if (!Body)
    return {};
  Statements All(Body->body_begin(), Body->body_end());
  All = All.take_while([](const Stmt *One) {
    return isa<DeclStmt, NullStmt>(One) || !contractIn(One).empty();
  });
  while (!All.empty() && contractIn(All.back()) != "expects")
    All = All.drop_back();
  return All;
}

void claimEach(Context &Cx, const Expr &Condition,
               function_ref<void(Value *)> Claim) {
  const auto *Both =
      dyn_cast<BinaryOperator>(Condition.IgnoreParenNoopCasts(Cx.AST));
  if (Both && Both->getOpcode() == BO_LAnd) {
    claimEach(Cx, *Both->getLHS(), Claim);
    claimEach(Cx, *Both->getRHS(), Claim);
  } else if (Value *Holds = number(Cx, Condition); !Cx.B.Failed) {
    Claim(Holds);
  }
}

void absurd(Context &Cx) {
  Cx.B.claim(Mode::Prove, Cx.B.boolean(false), Tag::Contract,
             "'absurd' may be reached", "'absurd' is unreachable",
             Purpose::Absurd);
  Cx.Absurd = Cx.B.current();
}

void evaluateContract(Context &Cx, const CallExpr &E, StringRef Name) {
  Emitter &B = Cx.B;
  locate(Cx, E);
  const Site *Where = B.Where;
  const auto Claim = [&](Mode How, const Twine &What, Purpose Why) {
    claimEach(Cx, *E.getArg(0), [&](Value *Holds) {
      B.Where = Where;
      B.claim(How, Holds, Tag::Contract, What + " may not hold",
              What + " holds", Why);
    });
  };

  if (Name == "prove") {
    Claim(Mode::Prove, "the condition of 'prove'", Purpose::UserProof);
  } else if (Name == "check") {
    Claim(Mode::Check, "the condition of 'check'", Purpose::Other);
  } else if (Name == "invariant") {
    Claim(Mode::Prove, "the invariant",
          Cx.Top->Loops > 0 ? Purpose::Invariant : Purpose::UserProof);
  } else if (Name == "absurd") {
    absurd(Cx);
  } else if (Name == "rule") {
    if (Cx.Rules && Cx.Top == Cx.Outermost &&
        Cx.Defining->Target->Kind == Function::Role::Rule)
      defineRule(Cx, E);
    else
      refuse(Cx, "'rule' outside a function marked [[arx::rewrite]]");
  } else if (Name == "decreases") {
    Values Measure;
    for (const Expr *Argument : E.arguments())
      Measure.push_back(B.cast(Scalar::I64, load(Cx, place(Cx, *Argument))));
    B.Where = Where;
    if (!B.Failed && (Cx.Top == Cx.Outermost || Cx.Top->Loops > 0))
      B.create({.Kind = OpKind::Measure}, Measure, {});
  } else if (Name == "expects" && Cx.Top == Cx.Outermost) {
    if (none_of(prologueOf(Cx, *Cx.Top->Of), [&](const Stmt *One) {
          const auto *Written = dyn_cast<Expr>(One);
          return Written && Written->IgnoreImplicit() == &E;
        }))
      return B.error(Tag::Contract,
                     "'expects' must be at the top of the body, after nothing "
                     "but declarations; use 'check' here");
    if (Cx.Writes.ToParameter)
      return B.error(Tag::Contract, "'expects' must come before any store");
    const SaveAndRestore Shapes(B.ShapeMode, Mode::Require);
    withoutEffects(Cx, "a precondition", [&] {
      Claim(Mode::Require, "the precondition", Purpose::Other);
    });
  } else if (Name == "expects") {
    // The fault is the caller's, so it is reported at the call.
    const bool IsLambda = isLambdaCallOperator(Cx.Top->Of);
    if (!IsLambda && Cx.Top->Around.Caller && !Cx.Top->IsLibrary)
      Where = Cx.Top->Around.Caller;
    Claim(Mode::Prove,
          IsLambda ? "the precondition"
                   : "the precondition of '" + displayName(*Cx.Top->Of) + "'",
          Purpose::Other);
  }
}

} // namespace arx::reflection
