// Turns written types into assertions about objects.

#ifndef ARX_REFLECT_TYPES_CONFORM_H
#define ARX_REFLECT_TYPES_CONFORM_H

#include "Reflect/Context.h"

namespace arx::reflection {

struct Subject {
  clang::QualType Written;
  const Place *At;
  std::string Name;
  /// It goes to Core, where a number with no value is 0.
  bool IsPassed = false;
};
/// Called for each leaf with a written type, once the names are bound.
using OnLeaf =
    function_ref<void(const Place *, const Typed &, const Refinement &)>;

void conform(Context &Cx, ArrayRef<Subject> All, SizeNames &Names, Mode How,
             OnLeaf Visit = nullptr, Purpose Why = Purpose::Other);
void conformParameters(Context &Cx, Mode How, OnLeaf Visit = nullptr);
void conformResult(Context &Cx, Mode How, Purpose Why = Purpose::Other);
/// Holds later assignments to a variable to its written type.
void constrain(Context &Cx, const Place *Leaf, const Typed &As,
               const Refinement &R);
void checkDeclared(Context &Cx, Object &Leaf, Mode How);
/// The size names where a lambda was written, if its closure has lost them.
SizeNames namesAround(Context &Cx, const clang::FunctionDecl &Lambda);

} // namespace arx::reflection

#endif
