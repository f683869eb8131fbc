// Remembers which operation gave each value, and replaces those that a rule
// matches.

#include "Reflect/Rules/Rewriter.h"
#include "Reflect/Syntax/Syntax.h"
#include "Reflect/Types/Conform.h"

using namespace clang;

namespace arx::reflection {

Rewriter::Rewriter(Context &Cx) : Cx(Cx), B(Cx.B) {
  for (const FunctionDecl *F : Cx.P.Input.Rules)
    if (const std::optional<RuleBody> Rule =
            RuleBody::of(Cx.P, definitionOf(*F)))
      All.push_back(*Rule);
  Suspended = Cx.Defining->Target->Kind == Function::Role::Rule;
}

void Rewriter::noteChange(unsigned Age) {
  while (!Oldest.empty() && Oldest.back().second >= Age)
    Oldest.pop_back();
  Oldest.emplace_back(Changes++, Age);
}

void Rewriter::Origin::reach(const Place *At) {
  if (!At)
    return;
  reach(At->Then);
  reach(At->Else);
  if (At->Root)
    Arrays.push_back(At->Root);
  if (At->Of)
    forEachLeaf(At->Of->outermost(), [&](Object &Leaf) {
      if (Leaves.insert(&Leaf))
        reach(Leaf.Held.P);
    });
}

/// Whether all that an operation could read is still as it was before it.
bool Rewriter::isIntact(const Origin &Of) const {
  const auto Since = llvm::lower_bound(Oldest, std::pair(Of.Changes, 0U));
  return (Since == Oldest.end() || Since->second > Of.Time) &&
         none_of(Of.Leaves,
                 [&](const Object *Leaf) {
                   return Leaf->Dead || Assigned.lookup(Leaf) > Of.Changes;
                 }) &&
         none_of(Of.Arrays, [&](Value *Array) {
           return Cx.S.Retired.contains(rootOf(Array));
         });
}

static Operand operandAt(Context &Cx, const Place *At, QualType T) {
  T = T.getNonReferenceType();
  if (At->Is == Place::Kind::Choice ||
      (isUnset(*At) && At->Of->Kind == Form::Number))
    return {.Ty = T};
  if (scalarOf(Cx.AST, T) || isOurVector(T))
    return {.V = vecAt(Cx, At), .Ty = T};
  if (!isOurArray(T))
    return {.Callable = T->isFunctionPointerType() ? follow(Cx, At) : At,
            .Ty = T};
  const Place *Region = regionOf(Cx, firstLeaf(Cx, At));
  return {.V = Region->Root ? arrayAt(Cx, *Region) : nullptr, .Ty = T};
}

Operand evaluateSide(Context &Cx, const Expr &Side) {
  return operandAt(Cx, place(Cx, Side), Side.getType());
}

/// Spells a value as the operations that gave it, to compare the results of two
/// rules.
std::string Rewriter::normalForm(Value *V, unsigned Depth) const {
  constexpr unsigned Deepest = 8;
  const auto Found = Origins.find(V);
  if (Found == Origins.end() || Depth == Deepest)
    return V ? utostr(V->Id) : "";
  const Application &Made = Found->second.Made;
  std::string Text = Made.Is.Callee ? Made.Is.Callee->getQualifiedNameAsString()
                                    : Made.Is.Operator.str();
  for (const Operand &O : Made.Operands)
    Text += "(" + normalForm(O.V, Depth + 1) + ")";
  return Text;
}

/// Runs `Body` in a frame of the rule, after its declarations.
void Rewriter::withVariables(const RuleBody &Rule, const Match &Found,
                             Action Body) {
  Arguments Given;
  for (const ParmVarDecl *Param : Rule.Source->parameters()) {
    const Operand O = Found.Variables.lookup(Param);
    const QualType T = Param->getType();
    if (O.Callable && O.Callable->Of && !Unknown.contains(O.Callable->Of))
      Wanted[O.Callable->Of] = T;
    if (T->isFunctionReferenceType()) {
      Given.push_back(O.Callable);
      continue;
    }
    Object &Variable = Cx.S.create(T.getNonReferenceType());
    Object &Leaf = *firstLeaf(Cx, &Variable.Self)->Of;
    if (O.Callable)
      Cx.S.set(Leaf, O.Callable);
    else if (Leaf.Kind == Form::Pointer)
      Cx.S.set(Leaf, Cx.S.whole(O.V));
    else if (Leaf.Kind == Form::Number)
      Cx.S.set(Leaf, B.cast(Cx.S.typeOf(Leaf).Element, O.V));
    else
      Cx.S.set(Leaf, Leaf.Kind == Form::Owned && !T->isReferenceType()
                         ? B.duplicate(O.V)
                         : O.V);
    Given.push_back(&Variable.Self);
  }
  enter(Cx, {*Rule.Source, Given, nullptr}, [&] {
    // What goes wrong is shown where the rule matched.
    Cx.Top->Around.Caller = B.Where;
    withoutEffects(Cx, "a rewrite rule", Body);
  });
}

/// Whether a Vec or an array has as many axes as the variable's C++ type says.
/// The rule's proof takes that for granted, whatever the source spells.
static Value *hasRankOf(const State &S, Emitter &B, const Object &Variable,
                        Value *V) {
  const int Rank =
      V->Ty.isVec() ? vecLengthOf(Variable.Ty) : S.typeOf(Variable).Rank;
  return Rank == AnyRank
             ? B.boolean(true)
             : B.eq(B.vecLength(V->Ty.isVec() ? V : B.shape(V)), B.index(Rank));
}

/// A block that yields whether the types and `expects` of a rule hold.
State::Trace Rewriter::conditionOf(const RuleBody &Rule, const Match &Found) {
  const SaveAndRestore Quiet(Suspended, true);
  Emitter::Conditions Needs{nullptr, B.boolean(true)};
  State::Trace Done = Cx.S.record({}, [&] {
    Needs.In = B.current();
    const SaveAndRestore Collecting(B.Collected, &Needs);
    const SaveAndRestore Shapes(B.ShapeMode, Mode::Prove);
    withVariables(Rule, Found, [&] {
      for (const ParmVarDecl *Param : Rule.Source->parameters())
        if (Value *V = Found.Variables.lookup(Param).V; V && !V->Ty.isScalar())
          Needs.All = B.both(
              Needs.All,
              hasRankOf(Cx.S, B,
                        *firstLeaf(Cx, Cx.Top->Locals.lookup(Param))->Of, V));
      if (!isInt(Needs.All, 0))
        conformParameters(Cx, Mode::Prove);
      if (isInt(Needs.All, 0))
        return;
      executeAll(Cx, Rule.Prologue);
      for (const auto &[Pattern, V] : Found.Equations) {
        Value *Expected = number(Cx, *Pattern);
        Expected = B.cast(Scalar::I64, Expected);
        Needs.All = B.both(Needs.All, B.eq(Expected, B.cast(Scalar::I64, V)));
      }
    });
  });
  Done.Code->Results = {Needs.All};
  return Done;
}

/// Evaluates the right side of a rule whose conditions hold.
Value *Rewriter::replacement(const RuleBody &Rule, const Match &Found,
                             Value *Original) {
  if (Applying.size() >= B.Bounds.Rewrites) {
    SetVector<StringRef> Names;
    for (const RuleBody *One :
         ArrayRef(Applying).drop_front(Applying.size() / 2))
      Names.insert(identifierOf(*One->Source));
    B.Where = Cx.P.signatureOf(*Applying.back()->Source).Target->Where;
    B.error(
        Tag::Rewrite,
        "rewriting by '" + llvm::join(Names, "' and '") +
            "' does not end within " + Twine(B.Bounds.Rewrites) +
            " steps; if it would, raise -fplugin-arg-arrextract-max-rewrites");
    return Original;
  }
  Applying.push_back(&Rule);
  const unsigned Start = B.now();
  Value *New = nullptr;
  withVariables(Rule, Found, [&] {
    conformParameters(Cx, Mode::Prove);
    for (const Stmt *One : Rule.Prologue)
      if (isa<DeclStmt>(One))
        execute(Cx, One);
    New = evaluateSide(Cx, *Rule.Right).V;
  });
  Applying.pop_back();
  if (B.Failed || !New)
    return Original;
  // The two sides were proved equal as integers that wrap.
  if (Cx.P.signatureOf(*Rule.Source).MayOverflow)
    for (Op *O : signedArithmeticIn(New, Start))
      O->Wraps = true;
  if (!New->Ty.isArray())
    return New;
  // An assumed rule is trusted for the elements, but not for the shape. Nor is
  // a rank that only one side knows plain to the other.
  const bool KnowsOldRank = !Original->Ty.isAnyRank();
  const bool KnowsNewRank = B.components(B.shape(New)).has_value();
  if (hasMark(*Rule.Source, AssumedMark) || KnowsOldRank != KnowsNewRank)
    B.claimSameShape({Mode::Prove, Tag::Rewrite,
                      "the two sides of '" + displayName(*Rule.Source) + "'"},
                     B.shape(Original), B.shape(New));
  return B.subArray(New, {}, Original->Ty.Rank);
}

void Rewriter::warnOfOverlap(const RuleBody &One, const RuleBody &Other) {
  const auto [First, Second] = std::minmax({&One, &Other});
  const auto SiteOf = [&](const RuleBody *Rule) {
    return Cx.P.signatureOf(*Rule->Source).Target->Where;
  };
  Cx.P.Diags.report(
      {Severity::Warning,
       Tag::Rewrite,
       SiteOf(Second),
       "rules '" + displayName(*First->Source) + "' and '" +
           displayName(*Second->Source) +
           "' overlap, and lead to different normal forms",
       {{SiteOf(First), "'" + displayName(*First->Source) + "' is here"}}});
}

Value *Rewriter::rewrite(const Origin &From, Value *Original) {
  // Rules are proved for rounding to nearest, and say nothing of exceptions.
  const auto IsReal = [](const Operand &O) {
    return O.V && isFloat(O.V->Ty.Element);
  };
  if ((B.Floats.DynamicRounding || B.Floats.KeepsExceptions) &&
      (IsReal({Original}) || any_of(From.Made.Operands, IsReal)))
    return Original;
  if (B.Failed || !isIntact(From))
    return Original;
  const Site *Where = B.Where;
  const auto OriginOf = [&](Value *V) -> const Application * {
    const auto Found = Origins.find(V);
    if (Found == Origins.end())
      return nullptr;
    // An operator reads nothing but its operands, which cannot change.
    const Origin &Was = Found->second;
    return !Was.Made.Is.Callee || isIntact(Was) ? &Was.Made : nullptr;
  };
  const auto ConstantOf = [&](const Expr &Pattern) {
    return foldConstant(Cx, Pattern);
  };
  const Matcher Patterns{OriginOf, ConstantOf};

  Value *Result = nullptr;
  const RuleBody *Fired = nullptr;
  for (const RuleBody &Rule : All) {
    Match Found;
    if (!Patterns.match(*Rule.Left, From.Made, Found) ||
        Found.Variables.size() != Rule.Source->getNumParams())
      continue;
    const Signature &Checked = Cx.P.signatureOf(*Rule.Source);
    B.Failed |= Cx.P.MustRestart;
    if (Checked.Failed || B.Failed)
      continue;
    const State::Trace Condition = conditionOf(Rule, Found);
    Value *Holds = Condition.Code->Results.front();
    if (B.Failed || isInt(Holds, 0))
      continue;
    const bool IsSure = isInt(Holds, 1) && !Checked.MayBeUndefined &&
                        !anyInside(Condition.Code->Ops, [](const Op &O) {
                          return isAssert(O, Mode::Prove);
                        });

    if (Fired) {
      const SaveAndRestore Quiet(Exploring, true);
      if (IsSure)
        Cx.S.record({}, [&] {
          if (normalForm(replacement(Rule, Found, Original)) !=
                  normalForm(Result) &&
              !B.Failed)
            warnOfOverlap(*Fired, Rule);
        });
    } else if (IsSure) {
      Result = replacement(Rule, Found, Original);
      LastFired = Fired = &Rule;
      if (!Exploring)
        Cx.P.Diags.remark(Where,
                          "rule '" + displayName(*Rule.Source) + "' fired");
    } else if (!Original->isConstant()) {
      // Only the prover can tell whether this one fires.
      const SaveAndRestore Quiet(Exploring, true);
      Value *New = nullptr;
      const State::Trace Right =
          Cx.S.record({}, [&] { New = replacement(Rule, Found, Original); });
      Right.Code->Results = {New};
      // What is to be proved here is part of the condition.
      walk(*Right.Code, [&](Op &O) {
        if (Checked.MayBeUndefined && guardsUndefined(O))
          O.How = Mode::Prove;
      });
      if (!B.Failed)
        B.create(
            {.Kind = OpKind::Rewrite, .Where = Where, .Rule = Checked.Target},
            Original, {}, {Condition.Code, Right.Code});
    }
  }
  if (Result)
    return Result;
  if (Emitter::isNewerThan(Original, From.Time)) {
    Origin Done = From;
    Done.Time = B.now();
    Done.Changes = Changes;
    Origins.try_emplace(Original, std::move(Done));
  }
  return Original;
}

Value *Rewriter::onOperator(const Expr &Source, ValueRange Operands,
                            function_ref<Value *()> Apply) {
  const std::optional<Head> Is = Head::of(Source);
  if (!isActive() || !Is)
    return Apply();
  Origin From{{*Is, {}}, B.now(), Changes};
  for (Value *V : Operands)
    From.Made.Operands.push_back({V});
  return rewrite(From, Apply());
}

void Rewriter::onCall(const Call &C) {
  const QualType T = C.Callee.getReturnType();
  if (!isActive() || T->isReferenceType() || isa<CXXConversionDecl>(C.Callee) ||
      !(scalarOf(Cx.AST, T) || isOurClass(T, "Array")))
    return invoke(Cx, C);
  Origin From{{{&C.Callee, {}, T}, {}}, 0, Changes};
  for (const auto [At, Param] : zip(C.Given, argumentTypes(C.Callee))) {
    const Operand O = operandAt(Cx, At, Param);
    From.Made.Operands.push_back(O);
    if (O.V && O.V->Ty.isArray())
      From.Arrays.push_back(O.V);
    // A value stays what it was, unless the callee can change it as it runs.
    if (!O.V || (Param->isLValueReferenceType() &&
                 !Param.getNonReferenceType().isConstQualified()))
      From.reach(At);
  }
  From.Time = B.now();
  invoke(Cx, C);
  From.Made.Mutates = LastMutation > From.Changes;

  Object *Leaf = firstLeaf(Cx, &C.Result->Self)->Of;
  Value *Original = Leaf ? Leaf->Held.V : nullptr;
  if (!Original || B.Failed)
    return;
  Value *New = rewrite(From, Original);
  // The result is an array of its own, even where the rule gives an argument or
  // a constant.
  if (New != Original && New->Ty.isArray() &&
      (!Emitter::isNewerThan(rootOf(New), From.Time) ||
       is_contained(make_second_range(Cx.Constants.Tables), rootOf(New)))) {
    Value *Copy = B.duplicate(New);
    if (const auto Found = Origins.find(New); Found != Origins.end()) {
      // A store to the copy must end the match too.
      Origin Same = Found->second;
      Same.Time = B.now();
      Origins.try_emplace(Copy, std::move(Same));
    }
    New = Copy;
  }
  Cx.S.set(*Leaf, New);
}

bool Rewriter::callVariable(const Place &To, const Arguments &Given,
                            Object *Result) {
  if (Function *Opaque = Unknown.lookup(To.Of)) {
    Values Operands;
    for (const Place *Argument : Given)
      Operands.push_back(load(Cx, Argument));
    if (!B.Failed)
      Cx.S.set(*Result, B.call(Opaque, Operands).front());
    return true;
  }
  const auto Found = Wanted.find(To.Of);
  const FunctionDecl *Operator =
      Found == Wanted.end() ? nullptr
                            : callOperatorLike(To.Of->Ty, Found->second);
  if (!Operator)
    return false;
  Arguments All{&To.Of->Self};
  append_range(All, Given);
  invoke(Cx, {*Operator, All, Result});
  return true;
}

static bool haveLikeHeads(const Expr &A, const Expr &B) {
  const std::optional<Head> First = Head::of(barePattern(A));
  const std::optional<Head> Second = Head::of(barePattern(B));
  return First && Second && First->isLike(*Second);
}

/// Gives each variable in `Own` the constant that `Other` has in its place, to
/// make a term that both patterns may match.
static void specialise(Context &Cx, const Expr &Own, const Expr &Other) {
  const Expr &Mine = barePattern(Own);
  const Expr &Theirs = barePattern(Other);
  if (const ParmVarDecl *Variable = variableIn(Mine)) {
    Object *Leaf = Cx.Top->Locals.lookup(Variable)->Of;
    Value *Constant = foldConstant(Cx, Theirs);
    if (Constant && Leaf->Held.V && Leaf->Held.V->Ty == Constant->Ty)
      Cx.S.set(*Leaf, Constant);
  } else if (haveLikeHeads(Mine, Theirs)) {
    for (const auto [X, Y] : zip(operandsOf(Mine), operandsOf(Theirs)))
      specialise(Cx, *X, *Y);
  }
}

void Rewriter::checkAgainstOthers(const RuleBody &Rule) {
  const SaveAndRestore Active(Suspended, false);
  const SaveAndRestore Quiet(Exploring, true);
  Cx.S.record({}, [&] {
    LastFired = nullptr;
    Value *Left = evaluateSide(Cx, *Rule.Left).V;
    const RuleBody *Fired = LastFired;
    if (Fired && Fired != &Rule &&
        normalForm(Left) != normalForm(evaluateSide(Cx, *Rule.Right).V) &&
        !B.Failed)
      warnOfOverlap(Rule, *Fired);
  });
  for (const RuleBody &Other : All)
    if (&Other != &Rule && haveLikeHeads(*Rule.Left, *Other.Left))
      Cx.S.record({}, [&] {
        specialise(Cx, *Rule.Left, *Other.Left);
        evaluateSide(Cx, *Rule.Left);
      });
}

} // namespace arx::reflection
