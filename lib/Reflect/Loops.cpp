// Evaluates loops. Each becomes a Loop of Core, unless it walks the axes of an
// array of known rank and can be written out.

#include "Core/Query.h"
#include "Reflect/Evaluator.h"
#include "Reflect/Rewriter.h"
#include "Reflect/Standard.h"

using namespace clang;

namespace arx::reflection {

static void forEachNode(const Stmt *S,
                        llvm::function_ref<void(const Stmt &)> Visit) {
  if (!S)
    return;
  Visit(*S);
  for (const Stmt *Child : S->children())
    forEachNode(Child, Visit);
}

/// The variable that `S` plainly assigns to, if any.
static const ValueDecl *assignedBy(const Stmt &S) {
  const Expr *Target = nullptr;
  if (const auto *Binary = dyn_cast<BinaryOperator>(&S);
      Binary && Binary->isAssignmentOp())
    Target = Binary->getLHS();
  else if (const auto *Unary = dyn_cast<UnaryOperator>(&S);
           Unary && Unary->isIncrementDecrementOp())
    Target = Unary->getSubExpr();
  else if (const auto *Call = dyn_cast<CXXOperatorCallExpr>(&S);
           Call && Call->getOperator() == OO_Equal)
    Target = Call->getArg(0);
  const auto *Use =
      Target ? dyn_cast<DeclRefExpr>(Target->IgnoreParenImpCasts()) : nullptr;
  return Use ? Use->getDecl() : nullptr;
}

/// Whether `S` takes a component of a vector, or an extent, that varies.
static bool picksAxis(const Stmt &S) {
  const auto *Call = dyn_cast<CallExpr>(&S);
  const auto *Method =
      Call ? dyn_cast_or_null<CXXMethodDecl>(Call->getDirectCallee()) : nullptr;
  if (!Method || Call->getNumArgs() == 0 || !isOurs(*Method) ||
      isa<IntegerLiteral>(
          Call->getArg(Call->getNumArgs() - 1)->IgnoreParenImpCasts()))
    return false;
  return identifierOf(*Method) == "extent" ||
         (identifierOf(*Method->getParent()) == "Vec" &&
          Method->getOverloadedOperator() != OO_Equal);
}

/// One pass of a loop. Returns whether another follows.
Value *Evaluator::pass(const LoopParts &Parts) {
  Object *Live = Top->Live;
  Object *Continued = Top->Continued;
  if (Top->Returned->Held.V != B.boolean(false))
    S.set(*Top->Returned, B.boolean(false));
  const auto Stop = [&] { return B.boolean(false); };
  const auto Run = [&] {
    Top->Live = &S.hold(B.boolean(true));
    Top->Continued = &S.hold(B.boolean(false));
    Parts.Body();
    Value *GoesOn = B.either(Top->Live->Held.V, Top->Continued->Held.V);
    Top->Live = Live;
    Top->Continued = Continued;
    return S.choose(GoesOn, Parts.Step, Stop);
  };
  const size_t Names = Top->Around.Names.size();
  Value *Again = Parts.Test ? S.choose(Parts.Test(), Run, Stop) : Run();
  Top->Around.Names.truncate(Names);
  return Again;
}

/// Writes out a loop that is known to end within as many passes as an array can
/// have axes.
bool Evaluator::unroll(const LoopParts &Parts) {
  const auto Run = [&] {
    for (unsigned K = 0; K <= P.M.MaxRank && !B.Failed; ++K) {
      Value *Again = pass(Parts);
      if (!isInt(Again, 1))
        return isInt(Again, 0);
    }
    return false;
  };
  // Trying costs a pass, unless the first test already shows that it is vain.
  bool Ends = true;
  if (Parts.Test)
    S.record({}, [&] { Ends = Parts.Test()->isConstant(); });
  if (Ends)
    S.record({}, [&] { Ends = Run(); });
  return Ends && Run();
}

void Evaluator::loop(const LoopParts &Parts) {
  SmallVector<Object *, 8> Likely;
  if (Parts.Counter)
    Likely.push_back(Parts.Counter);
  bool OverAxes = Parts.OverAxes;
  forEachNode(&Parts.Whole, [&](const Stmt &Node) {
    OverAxes |= picksAxis(Node);
    const ValueDecl *Variable = assignedBy(Node);
    const Place *At = Variable ? Top->Locals.lookup(Variable) : nullptr;
    if (At && At->Is == Place::Kind::Whole)
      forEachLeaf(*At->Of, [&](Object &Leaf) {
        if (!Leaf.Dead && !Leaf.Home && !isTable(Leaf))
          Likely.push_back(&Leaf);
      });
  });

  locate(Parts.Whole);
  if (!OverAxes || !unroll(Parts)) {
    const Site *Where = B.Where;
    ++Top->Loops;
    S.repeat(
        Likely,
        [&](Object &Leaf) {
          // Each assignment was proved to keep the variable's written type.
          if (Leaf.Kind != Form::Owned)
            checkDeclared(Leaf, Mode::Assume);
        },
        [&] {
          if (Rules)
            Rules->noteLoop();
          return pass(Parts);
        });
    --Top->Loops;
    B.Where = Where;
  }
  if (!B.Failed)
    S.set(*Top->Live, B.complement(Top->Returned->Held.V));
}

void Evaluator::loopStatement(const Stmt &Whole, const Stmt *Variable,
                              const Expr *Condition, Action Body,
                              const Expr *Increment) {
  const auto Test = [&] {
    execute(Variable);
    return Condition ? number(*Condition) : B.boolean(true);
  };
  loop({Whole, Test, Body, [&] {
          if (Increment)
            discard(*Increment);
          return B.boolean(true);
        }});
}

void Evaluator::doStatement(const DoStmt &Do) {
  const auto Body = [&] { execute(Do.getBody()); };
  const auto Test = [&] { return number(*Do.getCond()); };
  // `do ... while (false)` is no loop at all.
  const std::optional<Datum> Constant = fold(*Do.getCond());
  loop({Do, nullptr, Body, Test, Constant && isInt(Constant->V, 0)});
}

void Evaluator::rangeStatement(const CXXForRangeStmt &For) {
  execute(For.getInit());
  execute(For.getRangeStmt());
  const auto Body = [&] {
    execute(For.getLoopVarStmt());
    execute(For.getBody());
  };
  const auto &Begin = *llvm::cast<VarDecl>(For.getBeginStmt()->getSingleDecl());
  if (!Begin.getType()->isPointerType()) {
    execute(For.getBeginStmt());
    execute(For.getEndStmt());
    return loopStatement(For, nullptr, For.getCond(), Body, For.getInc());
  }

  // The ranges that we know iterate by pointers. Here they count instead.
  const auto &Range = *llvm::cast<VarDecl>(For.getRangeStmt()->getSingleDecl());
  const QualType T = Range.getType().getNonReferenceType();
  locate(*For.getRangeInit());
  if (!isOurArray(T) && !isOurVector(T) && !T->isArrayType() &&
      !isStdClass(T, "array") && !isStdClass(T, "initializer_list"))
    return refuse("a loop over '" + T.getAsString(AST.getPrintingPolicy()) +
                      "'",
                  "take it as a View");
  const Place *Whole = Top->Locals.lookup(&Range);
  if (B.Failed || isEmptyStdArray(T))
    return;
  QualType Table = T;
  if (!T->isArrayType()) {
    Whole = firstLeaf(Whole);
    if (isStdClass(T, "initializer_list"))
      Whole = follow(Whole);
    const Place *Any = Whole;
    while (Any->Is == Place::Kind::Choice)
      Any = Any->Then;
    if (Whole != Any && isStdClass(T, "initializer_list"))
      return refuse("a choice between braced lists");
    if (!Any->Of)
      return;
    Table = Any->Of->Ty;
  }

  const ConstantArrayType *Fixed = AST.getAsConstantArrayType(Table);
  const Place *Region = isOurArray(T) ? regionOf(Whole) : nullptr;
  Value *Shape = Region ? shapeOf(Region) : nullptr;
  Value *Count = Region           ? B.vecProduct(Shape)
                 : Fixed          ? B.index(Fixed->getSExtSize())
                 : isOurVector(T) ? B.vecLength(load(Whole))
                                  : B.index(0);
  const auto ElementAt = [&](Value *K) {
    if (Region)
      return inner(Region, B.unravel(K, Shape), 0);
    if (Fixed)
      return elementAt(Whole, Table, K, {});
    return componentAt(Whole, K, Count);
  };
  Object &Counter = S.create(AST.LongTy);
  S.set(Counter, B.index(0));
  loop({For, [&] { return B.lt(Counter.Held.V, Count); },
        [&] {
          Top->Locals[&Begin] = &S.hold(ElementAt(Counter.Held.V)).Self;
          Body();
        },
        [&] {
          S.set(Counter, B.add(Counter.Held.V, B.index(1)));
          return B.boolean(true);
        },
        !Region && Count->isConstant(), &Counter});
}

} // namespace arx::reflection
