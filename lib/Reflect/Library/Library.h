// The functions that are given their meaning directly.

#ifndef ARX_REFLECT_LIBRARY_LIBRARY_H
#define ARX_REFLECT_LIBRARY_LIBRARY_H

#include "Reflect/Context.h"
#include "llvm/ADT/StringSwitch.h"

namespace arx::reflection {

// Each evaluates the call and returns true, if it is to one of its own.
bool primitive(Context &Cx, const Call &C);
bool builtin(Context &Cx, const Call &C);
bool standardFunction(Context &Cx, const Call &C);
/// A member of a `std::array` that holds the C array `Table`.
bool arrayMember(Context &Cx, const Call &C, clang::QualType Table);
bool compareArrays(Context &Cx, const Call &C);

/// Evaluates `memcpy(&to, &from, size)` of two whole objects, which is also how
/// an implicit assignment copies a C array. Null for any other call.
const Place *copyBytes(Context &Cx, const clang::CallExpr &E);
/// Evaluates `std::min`, `std::max` or `std::clamp` of numbers, where the
/// reference that it returns is read at once. Null for anything else.
Value *extremeValue(Context &Cx, const clang::Expr &E);

/// A function that the headers leave to the plugin, in the namespace
/// `arx::detail::primitive`. Its body there says what it means.
/// `X` has the value of each argument that is a number or a Vec, and null for
/// the others.
using Primitive = Datum (*)(Context &Cx, const Call &C, ValueRange X);

// Each gives null for a name that is not one of its own.
Primitive vecPrimitive(StringRef Name);
Primitive memoryPrimitive(StringRef Name);
Primitive loopPrimitive(StringRef Name);

bool vecMember(Context &Cx, const Call &C, const clang::CXXMethodDecl &Method,
               int Length);
/// Assigns, copies or moves the memory of an `Array`.
void memoryMember(Context &Cx, const Call &C,
                  const clang::CXXMethodDecl &Method, Type Array);

StringRef textOf(Context &Cx, const Call &C, unsigned Argument);
/// Calls the function that is an argument.
Object &callBack(Context &Cx, const Call &C, unsigned Argument,
                 ArrayRef<const Place *> With);

/// Computes `V` again in the open block, with the assertions that guard that
/// computation, if it does not depend on the parameters of `Body`. Returns null
/// if it does. `Body` is closed, and writes no outer array.
///
/// `Body` runs at each index of `Shape`, and so perhaps never. Then no check
/// may fail, and a computation that would be undefined gives zero.
///
/// `F` is the function being built. What has no one result by its rules, like a
/// sum of floats, `Body` takes from the new computation.
Value *hoist(Emitter &B, const Function &F, Block &Body, Value *Shape,
             Value *V);

} // namespace arx::reflection

#endif
