// Evaluates loops. Each becomes a Loop of Core, unless it walks the axes of an
// array of known rank and can be written out.

#include "Reflect/Rules/Rewriter.h"
#include "Reflect/Syntax/Syntax.h"
#include "Reflect/Types/Conform.h"

using namespace clang;

namespace arx::reflection {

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
  const auto *Method = dyn_cast_or_null<CXXMethodDecl>(calleeOf(Call));
  if (!Method || Call->getNumArgs() == 0 || !isOurs(*Method) ||
      isa<IntegerLiteral>(
          Call->getArg(Call->getNumArgs() - 1)->IgnoreParenImpCasts()))
    return false;
  return identifierOf(*Method) == "extent" ||
         (identifierOf(*Method->getParent()) == "Vec" &&
          Method->getOverloadedOperator() != OO_Equal);
}

namespace {

struct LoopParts {
  const Stmt &Whole;
  /// Null for a loop that tests at its end, or never.
  function_ref<Value *()> Test;
  Action Body;
  /// Runs unless the body left the loop, and returns whether to go on.
  function_ref<Value *()> Step;
  /// It walks the axes of an array, and so may be short.
  bool OverAxes = false;
  Object *Counter = nullptr;
};

} // namespace

/// One pass of a loop. Returns whether another follows.
static Value *pass(Context &Cx, const LoopParts &Parts) {
  Emitter &B = Cx.B;
  Object *Live = Cx.Top->Live;
  Object *Continued = Cx.Top->Continued;
  if (Cx.Top->Returned->Held.V != B.boolean(false))
    Cx.S.set(*Cx.Top->Returned, B.boolean(false));
  const auto Stop = [&] { return B.boolean(false); };
  const auto Run = [&] {
    Cx.Top->Live = &Cx.S.hold(B.boolean(true));
    Cx.Top->Continued = &Cx.S.hold(B.boolean(false));
    Parts.Body();
    Value *GoesOn = B.either(Cx.Top->Live->Held.V, Cx.Top->Continued->Held.V);
    Cx.Top->Live = Live;
    Cx.Top->Continued = Continued;
    return choose(Cx.S, GoesOn, Parts.Step, Stop);
  };
  const size_t Names = Cx.Top->Around.Names.size();
  Value *Again = Parts.Test ? choose(Cx.S, Parts.Test(), Run, Stop) : Run();
  Cx.Top->Around.Names.truncate(Names);
  return Again;
}

/// Writes out a loop that is known to end within as many passes as an array can
/// have axes.
static bool unroll(Context &Cx, const LoopParts &Parts) {
  const auto Run = [&] {
    for (unsigned K = 0; K <= Cx.P.M.MaxRank && !Cx.B.Failed; ++K) {
      Value *Again = pass(Cx, Parts);
      if (!isInt(Again, 1))
        return isInt(Again, 0);
    }
    return false;
  };
  // Trying costs a pass, unless the first test already shows that it is vain.
  bool Ends = true;
  if (Parts.Test)
    Cx.S.record({}, [&] { Ends = Parts.Test()->isConstant(); });
  if (Ends)
    Cx.S.record({}, [&] { Ends = Run(); });
  return Ends && Run();
}

static void loop(Context &Cx, const LoopParts &Parts) {
  SmallVector<Object *, 8> Likely;
  if (Parts.Counter)
    Likely.push_back(Parts.Counter);
  bool OverAxes = Parts.OverAxes;
  findNode(&Parts.Whole, [&](const Stmt &Node) {
    OverAxes |= picksAxis(Node);
    const ValueDecl *Variable = assignedBy(Node);
    const Place *At = Variable ? Cx.Top->Locals.lookup(Variable) : nullptr;
    if (At && At->Is == Place::Kind::Whole)
      forEachLeaf(*At->Of, [&](Object &Leaf) {
        if (!Leaf.Dead && !Leaf.Home && !isTable(Leaf))
          Likely.push_back(&Leaf);
      });
    return false;
  });

  locate(Cx, Parts.Whole);
  if (!OverAxes || !unroll(Cx, Parts)) {
    const SaveAndRestore Where(Cx.B.Where);
    const SaveAndRestore Within(Cx.Top->Loops, Cx.Top->Loops + 1);
    repeat(
        Cx.S, Likely,
        [&](Object &Leaf) {
          // Each assignment was proved to keep the variable's written type.
          if (Leaf.Kind != Form::Owned)
            checkDeclared(Cx, Leaf, Mode::Assume);
        },
        [&] {
          if (Cx.Rules)
            Cx.Rules->noteLoop();
          return pass(Cx, Parts);
        });
  }
  if (!Cx.B.Failed)
    Cx.S.set(*Cx.Top->Live, Cx.B.complement(Cx.Top->Returned->Held.V));
}

static void loopStatement(Context &Cx, const Stmt &Whole, const Stmt *Variable,
                          const Expr *Condition, Action Body,
                          const Expr *Increment) {
  const auto Test = [&] {
    execute(Cx, Variable);
    return Condition ? number(Cx, *Condition) : Cx.B.boolean(true);
  };
  loop(Cx, {Whole, Test, Body, [&] {
              if (Increment)
                discard(Cx, *Increment);
              return Cx.B.boolean(true);
            }});
}

static void rangeStatement(Context &Cx, const CXXForRangeStmt &For) {
  Emitter &B = Cx.B;
  execute(Cx, For.getInit());
  execute(Cx, For.getRangeStmt());
  const auto Body = [&] {
    execute(Cx, For.getLoopVarStmt());
    execute(Cx, For.getBody());
  };
  const auto &Begin = *llvm::cast<VarDecl>(For.getBeginStmt()->getSingleDecl());
  if (!Begin.getType()->isPointerType()) {
    execute(Cx, For.getBeginStmt());
    execute(Cx, For.getEndStmt());
    return loopStatement(Cx, For, nullptr, For.getCond(), Body, For.getInc());
  }

  // The ranges that we know iterate by pointers. Here they count instead.
  const auto &Range = *llvm::cast<VarDecl>(For.getRangeStmt()->getSingleDecl());
  const QualType T = Range.getType().getNonReferenceType();
  locate(Cx, *For.getRangeInit());
  if (!isOurArray(T) && !isOurVector(T) && !T->isArrayType() &&
      !isStdClass(T, "array") && !isStdClass(T, "initializer_list"))
    return refuse(
        Cx, "a loop over '" + T.getAsString(Cx.AST.getPrintingPolicy()) + "'",
        "take it as a View");
  const Place *Whole = Cx.Top->Locals.lookup(&Range);
  if (B.Failed || isEmptyStdArray(T))
    return;
  QualType Table = T;
  if (!T->isArrayType()) {
    Whole = firstLeaf(Cx, Whole);
    if (isStdClass(T, "initializer_list"))
      Whole = listAt(Cx, Whole);
    if (!Whole->anyArm().Of)
      return;
    Table = Whole->anyArm().Of->Ty;
  }

  const ConstantArrayType *Fixed = Cx.AST.getAsConstantArrayType(Table);
  const Place *Region = isOurArray(T) ? regionOf(Cx, Whole) : nullptr;
  Value *Shape = Region ? shapeOf(Cx, Region) : nullptr;
  Value *Count = Region           ? B.vecProduct(Shape)
                 : Fixed          ? B.index(Fixed->getSExtSize())
                 : isOurVector(T) ? B.vecLength(load(Cx, Whole))
                                  : B.index(0);
  const auto ElementAt = [&](Value *K) {
    if (Region)
      return inner(Cx, Region, B.unravel(K, Shape), 0);
    if (Fixed)
      return elementAt(Cx, Whole, Table, K, {});
    return componentAt(Cx, Whole, K, Count);
  };
  Object &Counter = Cx.S.create(Cx.AST.LongTy);
  Cx.S.set(Counter, B.index(0));
  loop(Cx, {For, [&] { return B.lt(Counter.Held.V, Count); },
            [&] {
              Cx.Top->Locals[&Begin] =
                  &Cx.S.hold(ElementAt(Counter.Held.V)).Self;
              Body();
            },
            [&] {
              Cx.S.set(Counter, B.add(Counter.Held.V, B.index(1)));
              return B.boolean(true);
            },
            !Region && Count->isConstant(), &Counter});
}

void executeLoop(Context &Cx, const Stmt &One) {
  if (const auto *For = dyn_cast<ForStmt>(&One)) {
    execute(Cx, For->getInit());
    return loopStatement(
        Cx, One, For->getConditionVariableDeclStmt(), For->getCond(),
        [&] { execute(Cx, For->getBody()); }, For->getInc());
  }
  if (const auto *While = dyn_cast<WhileStmt>(&One))
    return loopStatement(
        Cx, One, While->getConditionVariableDeclStmt(), While->getCond(),
        [&] { execute(Cx, While->getBody()); }, nullptr);
  if (const auto *Do = dyn_cast<DoStmt>(&One)) {
    const auto Body = [&] { execute(Cx, Do->getBody()); };
    const auto Test = [&] { return number(Cx, *Do->getCond()); };
    // `do ... while (false)` is no loop at all.
    Value *Constant = foldConstant(Cx, *Do->getCond());
    return loop(Cx, {One, nullptr, Body, Test, Constant && isInt(Constant, 0)});
  }
  rangeStatement(Cx, llvm::cast<CXXForRangeStmt>(One));
}

} // namespace arx::reflection
