// What the evaluator knows of the standard library's types.

#ifndef ARX_REFLECT_STANDARD_H
#define ARX_REFLECT_STANDARD_H

#include "clang/AST/Type.h"

namespace arx::reflection {

/// Whether `T` is a `std::array` of no elements. In libc++ that still holds a C
/// array, of padding.
bool isEmptyStdArray(clang::QualType T);

} // namespace arx::reflection

#endif
