// Evaluates statements other than loops. An exit sets flags, and what follows
// it runs in a branch on them.

#include "Reflect/Evaluator.h"
#include "clang/AST/Attr.h"
#include "clang/Basic/Stack.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace clang;

namespace arx::reflection {

static void nameLeaves(Module &M, Object &O, const std::string &Name) {
  if (O.Kind != Form::Record) {
    O.Name = M.save(Name);
    State::name(O.Held.V, O.Name);
    return;
  }
  const CXXRecordDecl *Class = O.Ty->getAsCXXRecordDecl();
  if (!Class || Class->isLambda())
    return;
  for (Object *Base : O.Parts.take_front(Class->getNumBases()))
    nameLeaves(M, *Base, Name);
  for (const auto [Field, Part] :
       llvm::zip(Class->fields(), O.Parts.drop_front(Class->getNumBases()))) {
    const StringRef Member = identifierOf(*Field);
    const bool IsHidden = isOurs(*Class) || Member.starts_with("_");
    nameLeaves(M, *Part, IsHidden ? Name : Name + "." + Member.str());
  }
}

void Evaluator::bind(const ValueDecl &D, const Place *At) {
  Top->Locals[&D] = At;
  const StringRef Name = identifierOf(D);
  if (Top->IsLibrary || D.isImplicit() || B.Failed)
    return;
  const QualType T = D.getType();
  if (T->isPointerType() && !isFunctionVariable(T) &&
      !T->getPointeeType()->isCharType()) {
    locate(D.getLocation());
    return refuse("the pointer '" + Name + "', whose bounds are not known",
                  "use a View, a Ref or a reference");
  }
  if (At->Is != Place::Kind::Whole || Name.empty())
    return;
  // What a reference refers to keeps the name that it has.
  bool IsNamed = false;
  forEachLeaf(*At->Of, [&](Object &Leaf) { IsNamed |= !Leaf.Name.empty(); });
  if (!IsNamed || isa<BindingDecl>(D))
    nameLeaves(P.M, *At->Of, Name.str());
}

void Evaluator::declaration(const VarDecl &D) {
  locate(D.getLocation());
  const QualType T = D.getType();
  if (D.hasGlobalStorage()) {
    if (!D.isUsableInConstantExpressions(AST) && !D.hasConstantInitialization())
      refuse("the static variable '" + identifierOf(D) + "'",
             "make it constexpr, or an ordinary local");
    return;
  }
  if (D.hasAttr<CleanupAttr>())
    return refuse("the 'cleanup' attribute", "call the function yourself");
  // Some constants only Clang can compute, such as those that ask
  // `std::is_constant_evaluated`. Those that are used are taken from it then.
  const bool IsConstant = D.isUsableInConstantExpressions(AST);
  if (IsConstant && !isa<DecompositionDecl>(D) && !T->isReferenceType() &&
      P.Types.of(T).empty())
    return;

  const Place *At = nullptr;
  if (T->isReferenceType()) {
    const llvm::SaveAndRestore Manifestly(InConstant, InConstant || IsConstant);
    At = place(*D.getInit());
  } else {
    Object &O = S.create(T);
    At = &O.Self;
    // Its own initialiser may take its address, as a recursive lambda does.
    Top->Locals[&D] = At;
    if (IsConstant)
      initialiseConstant(O, D);
    else if (D.getInit())
      initialise(O, *D.getInit());
    else if (O.Kind == Form::Owned)
      zero(O);
  }
  locate(D.getLocation());
  if (!P.Types.of(T).empty())
    conform({{T, At, "'" + identifierOf(D).str() + "'"}}, Top->Around.Names,
            Mode::Prove,
            [&](const Place *Leaf, const Typed &As, const Refinement &R) {
              if (!T->isReferenceType())
                constrain(Leaf, As, R);
            });
  bind(D, At);

  if (const auto *Parts = dyn_cast<DecompositionDecl>(&D))
    for (const BindingDecl *Binding : Parts->flat_bindings()) {
      if (const VarDecl *Holder = Binding->getHoldingVar())
        Top->Locals[Holder] = place(*Holder->getInit());
      bind(*Binding, place(*Binding->getBinding()));
    }
}

/// Stops the statements that follow, and raises the flag that says why.
void Evaluator::leave(Object *Flag) {
  S.set(*Top->Live, B.boolean(false));
  if (Flag)
    S.set(*Flag, B.boolean(true));
}

/// The local that is itself the result, so that Clang runs no constructor.
const Place *Evaluator::elidedBy(const ReturnStmt &Return) const {
  const VarDecl *Local = Return.getNRVOCandidate();
  return Local && Local->isNRVOVariable() && Local->getType()->isRecordType() &&
                 AST.getLangOpts().ElideConstructors
             ? Top->Locals.lookup(Local)
             : nullptr;
}

void Evaluator::returnStatement(const ReturnStmt &Return) {
  if (const Expr *Result = Return.getRetValue()) {
    // Moving from a local need not be remembered, as the local ends here.
    S.restoring(Top->First, [&] {
      if (const Place *Local = elidedBy(Return))
        takeOver(*Top->Result, *Local->Of);
      else if (Top->Result)
        initialise(*Top->Result, *Result);
      else
        discard(*Result);
    });
    locate(Return);
    conformResult(Mode::Prove);
  }
  leave(Top->Returned);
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

/// Runs `If` and then `Rest`. Where one arm exits, the rest joins the other, so
/// that no flag is needed.
void Evaluator::ifStatement(const IfStmt &If, Statements Rest) {
  execute(If.getInit());
  execute(If.getConditionVariableDeclStmt());
  Value *Condition = nullptr;
  if (If.isConsteval())
    Condition = B.boolean(If.isNegatedConsteval() != InConstant);
  else if (If.isConstexpr())
    Condition =
        B.boolean(If.getCond()->EvaluateKnownConstInt(AST).getBoolValue());
  else
    Condition = number(*If.getCond());
  locate(If);

  const auto Arm = [&](const Stmt *Own) {
    const size_t Names = Top->Around.Names.size();
    execute(Own);
    Top->Around.Names.truncate(Names);
    if (!Rest.empty() && !alwaysExits(Own))
      whileLive([&] { executeAll(Rest); });
  };
  S.branch(Condition, [&] { Arm(If.getThen()); }, [&] { Arm(If.getElse()); });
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

void Evaluator::switchStatement(const SwitchStmt &Switch) {
  execute(Switch.getInit());
  execute(Switch.getConditionVariableDeclStmt());
  Value *Chosen = number(*Switch.getCond());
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
            E->EvaluateKnownConstInt(AST).extOrTrunc(64).getSExtValue());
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
  locate(Switch);
  if (Labels != 0)
    return refuse("a 'case' label inside another statement");

  Object *Outer = Top->Live;
  const auto Run = [&](Statements From) {
    Top->Live = &S.hold(B.boolean(true));
    // The jump passes declarations, which C++ allows if they give no value.
    const size_t Names = Top->Around.Names.size();
    if (!From.empty())
      for (const Stmt *Skipped : All.drop_back(From.size()))
        execute(dyn_cast<DeclStmt>(withoutLabels(Skipped)));
    executeAll(From);
    Top->Around.Names.truncate(Names);
    Top->Live = Outer;
    Value *Left = Top->Returned->Held.V;
    S.set(*Outer,
          B.complement(Top->Continued ? B.either(Left, Top->Continued->Held.V)
                                      : Left));
  };
  const auto Try = [&](const auto &Self, size_t K) -> void {
    if (K == Cases.size())
      return Run(Default);
    S.branch(
        Cases[K].first, [&] { Run(Cases[K].second); },
        [&] { Self(Self, K + 1); });
  };
  Try(Try, 0);
}

/// Runs `Rest` on the paths that have not exited.
void Evaluator::whileLive(Action Rest) {
  if (B.Failed)
    return;
  const std::array<Object *, 3> Flags{Top->Live, Top->Returned, Top->Continued};
  if (Top->Live->Held.V->isConstant())
    return S.branch(Top->Live->Held.V, Rest, [] {});
  S.branch(
      Top->Live->Held.V,
      [&] {
        // The flags are known here. One that stays so needs no new value.
        SmallVector<std::tuple<Object *, Datum, Datum>, 3> Assumed;
        for (Object *Flag : Flags)
          if (Flag)
            Assumed.emplace_back(Flag, Flag->Held, B.boolean(Flag == Flags[0]));
        for (const auto &[Flag, Old, Known] : Assumed)
          S.set(*Flag, Known);
        Rest();
        for (const auto &[Flag, Old, Known] : Assumed)
          if (Flag->Held == Known)
            S.set(*Flag, Old);
      },
      [&] { S.set(*Top->Live, B.boolean(false)); });
}

void Evaluator::executeAll(Statements All) {
  const size_t Names = Top->Around.Names.size();
  const unsigned FirstLocal = S.serial();
  while (!All.empty() && !B.Failed) {
    const Stmt *First = withoutLabels(All.consume_front());
    if (const auto *If = dyn_cast<IfStmt>(First);
        If && (alwaysExits(If->getThen()) || alwaysExits(If->getElse()))) {
      runWithSufficientStackSpace([] {}, [&] { ifStatement(*If, All); });
      break;
    }
    execute(First);
    if (!All.empty() && Top->Live->Held.V != B.boolean(true)) {
      whileLive([&] { executeAll(All); });
      break;
    }
  }
  Top->Around.Names.truncate(Names);
  if (!Top->IsLibrary)
    S.release(FirstLocal);
}

void Evaluator::execute(const Stmt *One) {
  if (One && !B.Failed)
    runWithSufficientStackSpace([] {}, [&] { executeOne(*One); });
}

void Evaluator::executeOne(const Stmt &One) {
  if (const auto *Block = dyn_cast<CompoundStmt>(&One))
    return executeAll({Block->body_begin(), Block->body_end()});
  if (const auto *Return = dyn_cast<ReturnStmt>(&One))
    return returnStatement(*Return);
  if (const auto *E = dyn_cast<Expr>(&One)) {
    discard(*E);
    // Each call of a [[noreturn]] function ends in a claim that it did not.
    const auto *Call = dyn_cast<CallExpr>(E->IgnoreImplicit());
    if (Call && Call->getDirectCallee() &&
        Call->getDirectCallee()->isNoReturn())
      leave(Top->Returned);
    return B.checkSize();
  }
  if (const auto *Declarations = dyn_cast<DeclStmt>(&One)) {
    for (const Decl *D : Declarations->decls()) {
      if (const auto *Variable = dyn_cast<VarDecl>(D))
        declaration(*Variable);
      // C++ evaluates the size here.
      if (const auto *Alias = dyn_cast<TypedefNameDecl>(D);
          Alias && Alias->getUnderlyingType()->isVariablyModifiedType()) {
        locate(D->getLocation());
        refuse("an array type with no constant size", "use an arx::Array");
      }
    }
    return;
  }
  if (const auto *If = dyn_cast<IfStmt>(&One))
    return ifStatement(*If, {});
  if (const auto *For = dyn_cast<ForStmt>(&One)) {
    execute(For->getInit());
    return loopStatement(
        One, For->getConditionVariableDeclStmt(), For->getCond(),
        [&] { execute(For->getBody()); }, For->getInc());
  }
  if (const auto *While = dyn_cast<WhileStmt>(&One))
    return loopStatement(
        One, While->getConditionVariableDeclStmt(), While->getCond(),
        [&] { execute(While->getBody()); }, nullptr);
  if (const auto *Do = dyn_cast<DoStmt>(&One))
    return doStatement(*Do);
  if (const auto *Range = dyn_cast<CXXForRangeStmt>(&One))
    return rangeStatement(*Range);
  if (const auto *Switch = dyn_cast<SwitchStmt>(&One))
    return switchStatement(*Switch);
  if (const auto *Attributed = dyn_cast<AttributedStmt>(&One))
    return execute(Attributed->getSubStmt());
  if (isa<BreakStmt>(One))
    return leave(nullptr);
  if (isa<ContinueStmt>(One))
    return leave(Top->Continued);
  if (!isa<NullStmt>(One))
    refuse(One);
}

} // namespace arx::reflection
