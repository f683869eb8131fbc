// Evaluates statements other than loops. An exit sets flags, and what follows
// it runs in a branch on them.

#include "Reflect/Syntax/Syntax.h"
#include "Reflect/Types/Conform.h"
#include "clang/AST/StmtCXX.h"
#include "clang/Basic/Stack.h"

using namespace clang;

namespace arx::reflection {

/// Stops the statements that follow, and raises the flag that says why.
static void leave(Context &Cx, Object *Flag) {
  Cx.S.set(*Cx.Top->Live, Cx.B.boolean(false));
  if (Flag)
    Cx.S.set(*Flag, Cx.B.boolean(true));
}

/// The local that is itself the result, so that Clang runs no constructor.
static const Place *elidedBy(Context &Cx, const ReturnStmt &Return) {
  const VarDecl *Local = Return.getNRVOCandidate();
  return Local && Local->isNRVOVariable() && Local->getType()->isRecordType() &&
                 Cx.AST.getLangOpts().ElideConstructors
             ? Cx.Top->Locals.lookup(Local)
             : nullptr;
}

/// The part of `To` that lies where `Part` does in `From`; null if it is none.
static Object *counterpart(Object &To, const Object &From, const Object *Part) {
  if (Part == &From)
    return &To;
  const Object *Whole = Part ? counterpart(To, From, Part->Parent) : nullptr;
  if (!Whole)
    return nullptr;
  const ArrayRef<Object *> Siblings = Part->Parent->Parts;
  return Whole->Parts[llvm::find(Siblings, Part) - Siblings.begin()];
}

/// Initialises `To` with the very arrays of `From`, which is not used again. In
/// C++ they are one object, so what referred into `From` now refers into `To`.
static void takeOver(Context &Cx, Object &To, const Object &From) {
  const auto Redirect = [&](const Place &At) -> const Place * {
    Place Moved = At;
    Moved.Of = counterpart(To, From, At.Of);
    return Moved.Of ? Cx.S.save(Moved) : &At;
  };
  const auto Take = [&](const auto &Self, Object &Part,
                        const Object &Source) -> void {
    for (const auto [Inner, Own] : zip(Part.Parts, Source.Parts))
      Self(Self, *Inner, *Own);
    if (Source.Held.P)
      Cx.S.set(Part, mapChoice(Cx, Source.Held.P, Redirect));
    else if (Source.Held.isSet())
      Cx.S.set(Part, Source.Held);
  };
  Take(Take, To, From);
}

static void returnStatement(Context &Cx, const ReturnStmt &Return) {
  if (const Expr *Result = Return.getRetValue()) {
    // Moving from a local need not be remembered, as the local ends here.
    Cx.S.restoring(Cx.Top->First, [&] {
      if (const Place *Local = elidedBy(Cx, Return))
        takeOver(Cx, *Cx.Top->Result, *Local->Of);
      else if (Cx.Top->Result)
        initialise(Cx, *Cx.Top->Result, *Result);
      else
        discard(Cx, *Result);
    });
    locate(Cx, Return);
    conformResult(Cx, Mode::Prove);
  }
  leave(Cx, Cx.Top->Returned);
}

/// Whether control plainly never passes from `S` to the next statement.
static bool alwaysExits(const Stmt *S) {
  if (const auto *Block = dyn_cast_or_null<CompoundStmt>(S))
    return !Block->body_empty() && alwaysExits(Block->body_back());
  if (const auto *If = dyn_cast_or_null<IfStmt>(S))
    return alwaysExits(If->getThen()) && alwaysExits(If->getElse());
  if (const auto *Attributed = dyn_cast_or_null<AttributedStmt>(S))
    return alwaysExits(Attributed->getSubStmt());
  return isa_and_nonnull<ReturnStmt, BreakStmt, ContinueStmt>(S);
}

/// Runs `Rest` on the paths that have not exited.
static void whileLive(Context &Cx, Action Rest) {
  if (Cx.B.Failed)
    return;
  const std::array<Object *, 3> Flags{Cx.Top->Live, Cx.Top->Returned,
                                      Cx.Top->Continued};
  if (Cx.Top->Live->Held.V->isConstant())
    return branch(Cx.S, Cx.Top->Live->Held.V, Rest, [] {});
  branch(
      Cx.S, Cx.Top->Live->Held.V,
      [&] {
        // The flags are known here. One that stays so needs no new value.
        SmallVector<std::tuple<Object *, Datum, Datum>, 3> Assumed;
        for (Object *Flag : Flags)
          if (Flag)
            Assumed.emplace_back(Flag, Flag->Held,
                                 Cx.B.boolean(Flag == Flags[0]));
        for (const auto &[Flag, Old, Known] : Assumed)
          Cx.S.set(*Flag, Known);
        Rest();
        for (const auto &[Flag, Old, Known] : Assumed)
          if (Flag->Held == Known)
            Cx.S.set(*Flag, Old);
      },
      [&] { Cx.S.set(*Cx.Top->Live, Cx.B.boolean(false)); });
}

/// Runs `If` and then `Rest`. Where one arm exits, the rest joins the other, so
/// that no flag is needed.
static void ifStatement(Context &Cx, const IfStmt &If, Statements Rest) {
  execute(Cx, If.getInit());
  execute(Cx, If.getConditionVariableDeclStmt());
  Value *Condition = nullptr;
  if (If.isConsteval())
    Condition =
        Cx.B.boolean(If.isNegatedConsteval() != Cx.Constants.AreManifest);
  else if (If.isConstexpr())
    Condition = Cx.B.boolean(
        If.getCond()->EvaluateKnownConstInt(Cx.AST).getBoolValue());
  else
    Condition = number(Cx, *If.getCond());
  locate(Cx, If);

  const auto Arm = [&](const Stmt *Own) {
    const size_t Names = Cx.Top->Around.Names.size();
    execute(Cx, Own);
    Cx.Top->Around.Names.truncate(Names);
    if (!Rest.empty() && !alwaysExits(Own))
      whileLive(Cx, [&] { executeAll(Cx, Rest); });
  };
  branch(
      Cx.S, Condition, [&] { Arm(If.getThen()); }, [&] { Arm(If.getElse()); });
}

/// The `case` or `default` that `S` starts with, perhaps after `[[likely]]`.
static const SwitchCase *labelOf(const Stmt *S) {
  if (const auto *Attributed = dyn_cast<AttributedStmt>(S))
    return labelOf(Attributed->getSubStmt());
  return dyn_cast<SwitchCase>(S);
}

static const Stmt *withoutLabels(const Stmt *S) {
  while (const SwitchCase *Label = labelOf(S))
    S = Label->getSubStmt();
  return S;
}

static void switchStatement(Context &Cx, const SwitchStmt &Switch) {
  Emitter &B = Cx.B;
  execute(Cx, Switch.getInit());
  execute(Cx, Switch.getConditionVariableDeclStmt());
  Value *Chosen = number(Cx, *Switch.getCond());
  const Stmt *Body = Switch.getBody();
  const auto *Block = dyn_cast<CompoundStmt>(Body);
  const Statements All =
      Block ? Statements(Block->body_begin(), Block->body_end())
            : Statements(Body);

  // Each run of labels, with the statements from there on.
  SmallVector<std::pair<Value *, Statements>, 8> Cases;
  Statements Default;
  size_t Labels = 0;
  for (size_t K = 0; K < All.size() && !B.Failed; ++K) {
    Value *Matches = nullptr;
    for (const SwitchCase *Label = labelOf(All[K]); Label;
         Label = labelOf(Label->getSubStmt()), ++Labels) {
      const auto *Case = dyn_cast<CaseStmt>(Label);
      if (!Case) {
        Default = All.drop_front(K);
        continue;
      }
      const auto Bound = [&](const Expr *E) {
        return B.integer(
            Chosen->Ty.Element,
            E->EvaluateKnownConstInt(Cx.AST).extOrTrunc(64).getSExtValue());
      };
      Value *Low = Bound(Case->getLHS());
      Value *Is = Case->getRHS() ? B.both(B.le(Low, Chosen),
                                          B.le(Chosen, Bound(Case->getRHS())))
                                 : B.eq(Chosen, Low);
      Matches = Matches ? B.either(Matches, Is) : Is;
    }
    if (Matches)
      Cases.emplace_back(Matches, All.drop_front(K));
  }
  for (const SwitchCase *Label = Switch.getSwitchCaseList(); Label;
       Label = Label->getNextSwitchCase())
    --Labels;
  locate(Cx, Switch);
  if (Labels != 0)
    return refuse(Cx, "a 'case' label inside another statement");

  Object *Outer = Cx.Top->Live;
  const auto Run = [&](Statements From) {
    Cx.Top->Live = &Cx.S.hold(B.boolean(true));
    // The jump passes declarations, which C++ allows if they give no value.
    const size_t Names = Cx.Top->Around.Names.size();
    if (!From.empty())
      for (const Stmt *Skipped : All.drop_back(From.size()))
        execute(Cx, dyn_cast<DeclStmt>(withoutLabels(Skipped)));
    executeAll(Cx, From);
    Cx.Top->Around.Names.truncate(Names);
    Cx.Top->Live = Outer;
    Value *Left = Cx.Top->Returned->Held.V;
    Cx.S.set(*Outer,
             B.complement(Cx.Top->Continued
                              ? B.either(Left, Cx.Top->Continued->Held.V)
                              : Left));
  };
  const auto Try = [&](const auto &Self, size_t K) -> void {
    if (K == Cases.size())
      return Run(Default);
    branch(
        Cx.S, Cases[K].first, [&] { Run(Cases[K].second); },
        [&] { Self(Self, K + 1); });
  };
  Try(Try, 0);
}

void executeAll(Context &Cx, Statements All) {
  const size_t Names = Cx.Top->Around.Names.size();
  const unsigned FirstLocal = Cx.S.serial();
  while (!All.empty() && !Cx.B.Failed) {
    const Stmt *First = withoutLabels(All.consume_front());
    if (const auto *If = dyn_cast<IfStmt>(First);
        If && (alwaysExits(If->getThen()) || alwaysExits(If->getElse()))) {
      runWithSufficientStackSpace([] {}, [&] { ifStatement(Cx, *If, All); });
      break;
    }
    execute(Cx, First);
    if (!All.empty() && Cx.Top->Live->Held.V != Cx.B.boolean(true)) {
      whileLive(Cx, [&] { executeAll(Cx, All); });
      break;
    }
  }
  Cx.Top->Around.Names.truncate(Names);
  if (!Cx.Top->IsLibrary)
    Cx.S.release(FirstLocal);
}

static void executeOne(Context &Cx, const Stmt &One) {
  if (const auto *Block = dyn_cast<CompoundStmt>(&One))
    return executeAll(Cx, {Block->body_begin(), Block->body_end()});
  if (const auto *Return = dyn_cast<ReturnStmt>(&One))
    return returnStatement(Cx, *Return);
  if (const auto *E = dyn_cast<Expr>(&One)) {
    discard(Cx, *E);
    // Each call of a [[noreturn]] function ends in a claim that it did not.
    const FunctionDecl *Callee = calleeOf(E->IgnoreImplicit());
    if (Callee && Callee->isNoReturn())
      leave(Cx, Cx.Top->Returned);
    return Cx.B.checkSize();
  }
  if (const auto *Declarations = dyn_cast<DeclStmt>(&One)) {
    for (const Decl *D : Declarations->decls()) {
      if (const auto *Variable = dyn_cast<VarDecl>(D))
        declareLocal(Cx, *Variable);
      // C++ evaluates the size here.
      if (const auto *Alias = dyn_cast<TypedefNameDecl>(D);
          Alias && Alias->getUnderlyingType()->isVariablyModifiedType()) {
        locate(Cx, D->getLocation());
        refuse(Cx, "an array type with no constant size", "use an arx::Array");
      }
    }
    return;
  }
  if (const auto *If = dyn_cast<IfStmt>(&One))
    return ifStatement(Cx, *If, {});
  if (isa<ForStmt, WhileStmt, DoStmt, CXXForRangeStmt>(One))
    return executeLoop(Cx, One);
  if (const auto *Switch = dyn_cast<SwitchStmt>(&One))
    return switchStatement(Cx, *Switch);
  if (const auto *Attributed = dyn_cast<AttributedStmt>(&One))
    return execute(Cx, Attributed->getSubStmt());
  if (isa<BreakStmt>(One))
    return leave(Cx, nullptr);
  if (isa<ContinueStmt>(One))
    return leave(Cx, Cx.Top->Continued);
  if (!isa<NullStmt>(One))
    refuse(Cx, One);
}

void execute(Context &Cx, const Stmt *One) {
  if (One && !Cx.B.Failed)
    runWithSufficientStackSpace([] {}, [&] { executeOne(Cx, *One); });
}

} // namespace arx::reflection
