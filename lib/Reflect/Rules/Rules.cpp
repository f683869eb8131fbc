// Checks the form and the truth of a rewrite rule.

#include "Analysis/DataFlow.h"
#include "Reflect/Rules/Rewriter.h"
#include "Reflect/Syntax/Syntax.h"

using namespace clang;

namespace arx::reflection {

std::optional<RuleBody> RuleBody::of(const Program &P, const FunctionDecl &F) {
  const auto *Body = dyn_cast_or_null<CompoundStmt>(P.bodyOf(F));
  const auto *Return = Body && !Body->body_empty()
                           ? dyn_cast<ReturnStmt>(Body->body_back())
                           : nullptr;
  if (!Return || contractIn(Return->getRetValue()) != "rule")
    return std::nullopt;
  const ArrayRef<const Stmt *> Prologue(Body->body_begin(),
                                        Body->body_end() - 1);
  if (!all_of(Prologue, [](const Stmt *One) {
        return isa<DeclStmt>(One) || contractIn(One) == "expects";
      }))
    return std::nullopt;
  const auto *Call = cast<CallExpr>(Return->getRetValue()->IgnoreImplicit());
  return RuleBody{&F, Prologue, Call->getArg(0), Call->getArg(1)};
}

void bindFunctionVariables(Context &Cx, const FunctionDecl &F,
                           const Arguments &Given) {
  Emitter &B = Cx.B;
  if (!RuleBody::of(Cx.P, F) || Given.size() != F.getNumParams())
    return B.error(Tag::Rewrite,
                   "a rule is a free function whose body is declarations and "
                   "'expects', and then 'return rule(lhs, rhs)'");
  for (const auto [Param, At] : zip(F.parameters(), Given)) {
    const QualType T = Param->getType();
    const QualType Bare = T.getNonReferenceType();
    locate(Cx, Param->getLocation());
    if (!isFunctionVariable(T)) {
      const bool IsWritable =
          isOurRef(Bare) || (T->isReferenceType() && !Bare.isConstQualified());
      if (IsWritable ||
          !(scalarOf(Cx.AST, Bare) || isOurArray(Bare) || isOurVector(Bare)))
        B.error(Tag::Rewrite, "a rule's variable is a number, a Vec, a View, "
                              "or a pointer to a function of numbers");
      continue;
    }
    const auto *Prototype = T->getPointeeType()->castAs<FunctionProtoType>();
    Function &Opaque = *Cx.P.M.newFunction();
    Opaque.Kind = Function::Role::External;
    Opaque.Name = identifierOf(*Param);
    Opaque.Where = B.Where;
    Opaque.Body = Cx.P.M.newBlock();
    const auto NumberType = [&](QualType Part) {
      const std::optional<Scalar> Number = scalarOf(Cx.AST, Part);
      if (!Number)
        B.error(Tag::Rewrite,
                "a rule's function variable takes and returns numbers");
      return Type::scalar(Number.value_or(Scalar::I64));
    };
    for (const QualType Part : Prototype->getParamTypes()) {
      Cx.P.M.addParam(*Opaque.Body, NumberType(Part));
      Opaque.Params.emplace_back();
    }
    Opaque.ResultTypes.push_back(NumberType(Prototype->getReturnType()));
    Opaque.ResultSlots.emplace_back();
    Cx.Rules->Unknown[At->Of] = &Opaque;
    Cx.S.set(*At->Of, At);
  }
  locate(Cx, F.getLocation());
}

/// Whether two numbers are the same: floats in their bits, or both NaN.
static Value *isSame(Builder &B, Value *X, Value *Y) {
  if (!isFloat(X->Ty.Element))
    return B.eq(X, Y);
  const Scalar Bits = isSingle(X->Ty.Element) ? Scalar::U32 : Scalar::U64;
  Value *First = B.bitcast(Bits, X);
  Value *SameBits = B.eq(First, B.bitcast(Bits, Y));
  Value *IsNaN = B.ne(X, X);
  return B.either(SameBits, B.both(IsNaN, B.ne(Y, Y)));
}

/// Code that does not fail must not fail because a rule fired. So each check of
/// a rule's `Code` is to be proved, but for those of its `Left` side. Notes
/// the Guards and calls that the left side does not have too.
static void proveChecks(const Block &Code, OpRange Left, Signature &Rule) {
  const auto Visit = [&](Op &O) {
    if (isUsersCheck(O))
      O.How = Mode::Prove;
    if (guardsUndefined(O))
      Rule.AddedGuards.push_back(&O);
    if (O.Callee && none_of(Left, [&](const Op *Made) {
          return Made->Callee == O.Callee && Made->arguments() == O.arguments();
        }))
      Rule.AddedCalls.push_back(&O);
  };
  for (Op *O : Code.Ops)
    if (!is_contained(Left, O)) {
      Visit(*O);
      for (const Block *Inner : O->Blocks)
        walk(*Inner, Visit);
    }
}

void reviewArithmetic(const Program &P, Signature &Rule) {
  const auto MayFail = [&](ArrayRef<Op *> Guards) {
    for (Op *Guard : Guards)
      Guard->How = Mode::Prove;
    const bool AllHold = Guards.empty() || P.Input.IsProvable(*Rule.Target);
    for (Op *Guard : Guards)
      Guard->How = Mode::Guard;
    return !AllHold;
  };
  Rule.MayBeUndefined = MayFail(Rule.AddedGuards);
  Rule.MayOverflow = Rule.OverflowGuard && MayFail(Rule.OverflowGuard);
}

SmallVector<Op *> signedArithmeticIn(Value *V, unsigned Time) {
  SmallVector<Op *> Found;
  SmallSetVector<Value *, 8> Reached(from_range, ValueRange(V));
  for (size_t I = 0; I < Reached.size(); ++I) {
    Value *Next = Reached[I];
    Op *O = Next->Def;
    if (!Emitter::isNewerThan(Next, Time) || isFloat(Next->Ty.Element))
      continue;
    if (O && isSigned(Next->Ty.Element) &&
        (O->is(Trait::Ring) || O->Kind == OpKind::Neg))
      Found.push_back(O);
    if (O && hasPart(O->Kind, Part::Index))
      Reached.insert(O->array());
    else if (O && O->is(Trait::Spans))
      Reached.insert_range(O->body().Results);
    else
      forEachSource(Next, [&](Value *Source, Link How) {
        if (How == Link::Data)
          Reached.insert(Source);
      });
  }
  return Found;
}

/// Whether none of `Ops` overflows. One in an inner block counts as `IfInner`.
static Value *allFit(Builder &B, ArrayRef<Op *> Ops, bool IfInner) {
  Value *All = B.boolean(true);
  for (const Op *O : Ops) {
    Value *Zero = B.integer(O->result()->Ty.Element, 0);
    All = B.both(All, O->Parent != B.current() ? B.boolean(IfInner)
                      : O->is(Trait::Ring)
                          ? B.fits(O->Kind, O->lhs(), O->rhs())
                          : B.fits(OpKind::Sub, Zero, O->operand()));
  }
  return All;
}

static void claimEqual(Emitter &B, Value *Left, Value *Right,
                       const std::string &Sides) {
  const auto Claim = [&](Value *X, Value *Y) {
    B.claim(Mode::Prove, isSame(B, X, Y), Tag::Rewrite, Sides + " may differ",
            Sides + " are equal");
  };
  if (!Left->Ty.isArray())
    return Claim(Left, Right);
  B.claimSameShape({Mode::Prove, Tag::Rewrite, Sides}, B.shape(Left),
                   B.shape(Right));
  if (Left->Ty.Rank != Right->Ty.Rank && !Left->Ty.isAnyRank() &&
      !Right->Ty.isAnyRank())
    return;
  B.imap(B.axes(Left), [&](ValueRange Index) {
    Value *X = B.select(Left, Index);
    Claim(X, B.select(Right, Index));
    return B.boolean(true);
  });
}

static void claimRule(Context &Cx, const RuleBody &Rule) {
  Emitter &B = Cx.B;
  const Site *Where = B.Where;
  const std::string Name = "'" + displayName(*Rule.Source) + "'";
  const Block &Code = *B.current();
  const size_t Declared = Code.Ops.size();
  const unsigned Start = B.now();
  Value *Left = evaluateSide(Cx, *Rule.Left).V;
  const size_t OfLeft = Code.Ops.size() - Declared;
  Value *Right = evaluateSide(Cx, *Rule.Right).V;
  if (!hasMark(*Rule.Source, AssumedMark))
    proveChecks(Code, OpRange(Code.Ops).slice(Declared, OfLeft), *Cx.Defining);
  B.Where = Where;
  if (B.Failed)
    return;
  if (!Left || !Right || Left->Ty.isVec() || Left->Ty.Kind != Right->Ty.Kind ||
      Left->Ty.Element != Right->Ty.Element)
    return B.error(
        Tag::Rewrite,
        "the two sides of " + Name +
            " must be numbers of one type, or arrays of one element type, not "
            "'" +
            Rule.Left->getType().getUnqualifiedType().getAsString() +
            "' and '" +
            Rule.Right->getType().getUnqualifiedType().getAsString() + "'");
  claimEqual(B, Left, Right, "the two sides of rule " + Name);

  // Only after the claim, which may take nothing from it.
  if (hasMark(*Rule.Source, AssumedMark))
    return;
  Value *LeftFits = allFit(B, signedArithmeticIn(Left, Start), true);
  Value *Holds = B.either(B.complement(LeftFits),
                          allFit(B, signedArithmeticIn(Right, Start), false));
  if (isInt(Holds, 1))
    return;
  B.assertion(Mode::Guard, Holds,
              {.Why = Purpose::Undefined,
               .Failure = "signed arithmetic may overflow",
               .Statement = "signed arithmetic fits"});
  Cx.Defining->OverflowGuard = Code.Ops.back();
}

/// The first part of a pattern that nothing could match, if any. Notes the
/// variables that it meets.
static const Expr *unmatchable(const Expr &Written, const ASTContext &AST,
                               SmallDenseSet<const ParmVarDecl *> &Seen) {
  const Expr &Pattern = barePattern(Written);
  if (const ParmVarDecl *Variable = variableIn(Pattern)) {
    Seen.insert(Variable);
    return nullptr;
  }
  const CXXRecordDecl *Class = Pattern.getType()->getAsCXXRecordDecl();
  if (Pattern.getType()->isFunctionType() ||
      (Pattern.isPRValue() && !Class && Pattern.isEvaluatable(AST)) ||
      (Class && Class->isEmpty() && !isa<LambdaExpr>(Pattern)))
    return nullptr;
  if (!Head::of(Pattern))
    return &Pattern;
  for (const Expr *Part : operandsOf(Pattern))
    if (const Expr *Bad = unmatchable(*Part, AST, Seen))
      return Bad;
  return nullptr;
}

void defineRule(Context &Cx, const CallExpr &Source) {
  Emitter &B = Cx.B;
  const RuleBody &Rule = *find_if(Cx.Rules->All, [&](const RuleBody &One) {
    return One.Source == Cx.Top->Of;
  });
  SmallDenseSet<const ParmVarDecl *> Seen;
  const Expr *Bad = unmatchable(*Rule.Left, Cx.AST, Seen);
  if (Source.getArg(0) != Rule.Left)
    return B.error(Tag::Rewrite, "'rule' must be what the function returns");

  // A false rule is reported as that, even if it could never match.
  if (hasMark(*Rule.Source, AssumedMark))
    Cx.S.record({}, [&] { claimRule(Cx, Rule); });
  else
    claimRule(Cx, Rule);
  if (!Bad && !Head::of(barePattern(*Rule.Left)))
    Bad = Rule.Left;
  const auto Warn = [&](const Twine &Why) {
    if (!B.Failed)
      Cx.P.Diags.report(
          {Severity::Warning, Tag::Rewrite, B.Where,
           ("rule '" + displayName(*Rule.Source) + "' can never fire: " + Why)
               .str()});
  };
  if (Bad) {
    locate(Cx, *Bad);
    return Warn("a left side is made of operators and calls, on the rule's "
                "parameters and on constants");
  }
  for (const ParmVarDecl *Param : Rule.Source->parameters())
    if (!Seen.contains(Param))
      return Warn("its left side does not give a value to '" +
                  identifierOf(*Param) + "'");
  Cx.Rules->checkAgainstOthers(Rule);
}

} // namespace arx::reflection
