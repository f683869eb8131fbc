// Evaluates expressions and statements, each kind in a file of its own.

#ifndef ARX_REFLECT_SYNTAX_SYNTAX_H
#define ARX_REFLECT_SYNTAX_SYNTAX_H

#include "Reflect/Context.h"

namespace arx::reflection {

/// A glvalue or pointer gives a place, and a number a value. A prvalue of class
/// or array type initialises `Into`.
Datum evaluate(Context &Cx, const clang::Expr &E, Object *Into);
inline Value *number(Context &Cx, const clang::Expr &E) {
  return evaluate(Cx, E, nullptr).V;
}
inline const Place *place(Context &Cx, const clang::Expr &E) {
  return evaluate(Cx, E, nullptr).P;
}
void initialise(Context &Cx, Object &O, const clang::Expr &E);
inline void discard(Context &Cx, const clang::Expr &E) {
  evaluate(Cx, E, nullptr);
}
/// The result of `E`, which `Produce` leaves in an object; or in none, if `E`
/// is void.
Datum resultOf(Context &Cx, const clang::Expr &E, Object *Into,
               function_ref<void(Object *)> Produce);
/// Whether a prvalue of this type initialises an object, and is no Datum.
inline bool isObjectValue(const clang::Expr &E) {
  return E.isPRValue() &&
         (E.getType()->isRecordType() || E.getType()->isArrayType());
}

Datum evaluateCast(Context &Cx, const clang::CastExpr &E, Object *Into);
Datum evaluateUnary(Context &Cx, const clang::UnaryOperator &E);
Datum evaluateBinary(Context &Cx, const clang::BinaryOperator &E, Object *Into);
void compareThreeWay(Context &Cx, Value *Left, Value *Right, Object &Into);

Datum evaluateCall(Context &Cx, const clang::CallExpr &E, Object *Into);
/// Clang has converted an argument to its parameter: a glvalue for a reference.
const Place *argument(Context &Cx, const clang::Expr &E);
/// A pointer to a lambda leads to a function whose body only Clang's code
/// generator fills in, and which stands for the call operator.
const Place *pointerTo(Context &Cx, const clang::FunctionDecl &F);
/// Gives the call its meaning, makes it a call in Core, or runs the body.
void invoke(Context &Cx, const Call &Written);
/// Runs `Body` in a frame with the parameters bound.
void enter(Context &Cx, const Call &C, Action Body);
/// Runs the body of the innermost frame.
void runBody(Context &Cx);

/// `E` is an operation on floats; one of `+ - * /` if it `Computes`.
void noteFloatOptions(Context &Cx, const clang::Expr &E, bool Computes);

/// The value of a number that does not depend on the function's inputs; or
/// null.
Value *foldConstant(Context &Cx, const clang::Expr &E);
void materialise(Context &Cx, const clang::APValue &V, Object &Into);
/// Gives a local the value that C++ computes for it when compiling.
void initialiseConstant(Context &Cx, Object &O, const clang::VarDecl &D);
/// A variable that is not local to any call being evaluated.
const Place *globalVariable(Context &Cx, const clang::ValueDecl &D);

void construct(Context &Cx, const clang::CXXConstructExpr &E, Object &Into);
void initialiseMembers(Context &Cx,
                       const clang::CXXConstructorDecl &Constructor);
void initialiseParts(Context &Cx, const clang::Expr &E,
                     ArrayRef<clang::Expr *> Parts, const clang::Expr *Filler,
                     Object &Into);
void initialiseTable(Context &Cx, const clang::Expr *E, Object &Into);
void initialiseClosure(Context &Cx, const clang::LambdaExpr &E, Object &Into);
/// The copy of a C array that a closure or an implicit constructor makes.
void copyElements(Context &Cx, const clang::ArrayInitLoopExpr &E, Object &Into);
/// A C array of type `T` with these elements in row-major order, or of zeros.
Value *makeTable(Context &Cx, clang::QualType T, ValueRange Elements);
/// The C array of an initializer list.
const Place *listAt(Context &Cx, const Place *List);
/// The numbers in an initializer list.
Values listed(Context &Cx, const Place *List);
/// The literal that `E` is, perhaps in braces.
const clang::StringLiteral *stringIn(const clang::Expr &E);

using Statements = ArrayRef<const clang::Stmt *>;

void execute(Context &Cx, const clang::Stmt *One);
void executeAll(Context &Cx, Statements All);
void executeLoop(Context &Cx, const clang::Stmt &One);
void declareLocal(Context &Cx, const clang::VarDecl &D);
void bindName(Context &Cx, const clang::ValueDecl &D, const Place *At);

/// The name of the contract that a statement calls, if it is just that call.
StringRef contractIn(const clang::Stmt *S);
/// The statements of `F` up to its last `expects`.
Statements prologueOf(Context &Cx, const clang::FunctionDecl &F);
void evaluateContract(Context &Cx, const clang::CallExpr &E, StringRef Name);
/// Claims each side of a conjunction in turn, so that a message shows only the
/// one that fails.
void claimEach(Context &Cx, const clang::Expr &Condition,
               function_ref<void(Value *)> Claim);
void absurd(Context &Cx);

} // namespace arx::reflection

#endif
