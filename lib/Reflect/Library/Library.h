// The functions that are given their meaning directly. Each evaluates the call
// and returns true, if it is to one of its own.

#ifndef ARX_REFLECT_LIBRARY_LIBRARY_H
#define ARX_REFLECT_LIBRARY_LIBRARY_H

#include "Reflect/Context.h"

namespace arx::reflection {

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

} // namespace arx::reflection

#endif
