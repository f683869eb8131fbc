// What the functions that write SaC work on, and those of them that call one
// another. Each construct has a file.

#ifndef ARX_TARGET_SAC_WRITE_CONTEXT_H
#define ARX_TARGET_SAC_WRITE_CONTEXT_H

#include "Target/SaC/Inlining.h"
#include "Target/SaC/Prelude.h"
#include "Target/SaC/Typing.h"

namespace arx::sac {

/// What the functions of one module share.
struct Unit {
  std::string Name;
  unsigned MaxRank;
  const source::FunctionNames &Functions;
  Prelude Lib;
  Diagnostics &Diags;
};

/// The statements of a function or of a with-loop's body.
struct Region {
  void line(const Twine &Text) { Statements += Text.str() + "\n"; }
  void assign(const Twine &To, const Expr &E) {
    line(To + " = " + E.Text + ";");
  }

  std::string Statements;
  /// Whether they assign `ok`, on which the region's values must then depend.
  bool Asserts = false;
};

/// One function, while it is written.
struct Context {
  Unit &U;
  const Function &F;
  /// The name of `F` in the module.
  std::string Own;
  Prelude &Lib = U.Lib;
  Typing Types{F, U.MaxRank};
  const Ranges &Bounds = Types.ranges();
  Inlining Layout{F, Bounds};
  source::Scope Names{U.Functions, isReservedForVariables};
  DenseMap<const Value *, std::string> Variables{};
  Region Out{};
};

// Values.cpp
/// Gives `V` a variable.
std::string declare(Context &C, const Value *V);
/// The operation that defines `V`, if it has no variable.
const Op *inlined(const Context &C, const Value *V);
/// `V` in the type in which it is held.
Expr get(Context &C, const Value *V);
Expr as(Context &C, const Value *V, Scalar T);
/// `V` as an `int`, where it is known to be an index or an extent.
Expr asIndex(Context &C, const Value *V);

// Scalars.cpp. This and the next two give the result of an operation of their
// family, in the type in which it is held.
Expr scalarOp(Context &C, const Op &O);
Expr negated(Context &C, const Value *V);

// Vecs.cpp
Expr vecOp(Context &C, const Op &O);
/// Joins scalars and Vecs into one vector of `T`. With I32 they must be indices
/// or extents, or be held as I32.
Expr vector(Context &C, ValueRange Parts, Scalar T = Scalar::I32);

// Arrays.cpp
Expr arrayOp(Context &C, const Op &O);
/// An array as a variable, and the prefix of an index into it if it is a part.
struct Place {
  const Value *Root;
  Values Prefix;
};
Place placeOf(const Context &C, const Value *Array, ValueRange Index = {});
Expr shapeOf(Context &C, const Value *Array);
void update(Context &C, const Place &P, const Expr &New, bool IsScalar);

// WithLoops.cpp
/// Whether an Imap or a Reduce can be written as one.
bool isWithLoop(const Op &O);
Expr genarray(Context &C, const Op &O);
Expr fold(Context &C, const Op &Reduce);

// Blocks.cpp
void writeBlock(Context &C, const Block &B);
/// Returns the statements that `Write` makes, in a scope of their own.
std::string capture(Context &C, function_ref<void()> Write);

// Loops.cpp
void writeFor(Context &C, const Op &O);
void writeLoop(Context &C, const Op &O);
/// Writes an Imap or a Reduce that is no with-loop.
void writeInOrder(Context &C, const Op &O);

// Calls.cpp
Expr callOf(Context &C, const Op &Call);
void writeCall(Context &C, const Op &Call);
/// The positions of the parameters that `F` returns after its results.
SmallVector<unsigned, 2> writtenParameters(const Function &F);
/// Whether an External has a signature that C can define. Any other is taken
/// from a SaC module.
bool isCFunction(const Function &F);

// Assertions.cpp
/// Returns the statements that `Write` makes, with an `ok` of their own.
std::string region(Context &C, function_ref<void()> Write);
/// `E`, made to depend on the assertions of the region.
Expr after(Context &C, Expr E, Scalar T);
void writeReturn(Context &C, Exprs Results, ArrayRef<Scalar> Types);
void stopIf(Context &C, const Expr &Violated, const Twine &Name,
            StringRef Comment);
void writeAssert(Context &C, const Op &O);
/// Makes SaC compute a variable that no result may need.
void force(Context &C, StringRef Variable, Scalar T);
/// These assert the limits that SaC's `int` adds: on arrays and Vecs that come
/// from outside, and on the shape of an Imap or a Reduce.
void assertSmall(Context &C, ValueRange Vs);
void assertSmallAxes(Context &C, const Op &O);

// Functions.cpp
/// The definition, or for an External its declaration.
std::string writeFunction(Context &C);

} // namespace arx::sac

#endif
