// The functions that the headers leave to the plugin: the members of `Vec` and
// `Memory`, and the namespace `arx::detail::primitive`. Their bodies in the
// headers say what each means.

#ifndef ARX_REFLECT_PRIMITIVE_H
#define ARX_REFLECT_PRIMITIVE_H

#include "Reflect/Evaluator.h"

namespace arx::reflection {

/// One call of one of our functions.
class Primitive {
public:
  Primitive(Evaluator &E, const Call &C) : E(E), B(E.B), S(E.S), C(C) {}

  /// Evaluates the call and returns true, if it is to a primitive.
  bool evaluate();

private:
  // Primitive.cpp
  llvm::StringRef text(unsigned Argument);
  /// Calls the function that is an argument.
  Object &callBack(unsigned Argument, llvm::ArrayRef<const Place *> With);
  Datum need();
  Datum known();
  Datum maximum();
  Datum minimum();

  // VecPrimitives.cpp
  bool vecMember(const clang::CXXMethodDecl &Method, int Length);
  Value *atAxis(Value *K, Scalar Result);
  Datum build();
  Datum every();
  Datum join();
  Datum slice();
  Datum elementCount();
  Datum within();
  Datum ravel();
  Datum unravel();
  Datum agree();

  // MemoryPrimitives.cpp
  void memoryMember(const clang::CXXMethodDecl &Method, Type Array);
  Datum shapeOf();
  Datum element();
  Datum borrow();
  Datum assign();
  Datum literal();
  Datum fromForeign();
  Datum fromPointer();

  // LoopPrimitives.cpp
  Block *overIndices(llvm::StringRef Within,
                     llvm::function_ref<Values(const Place *)> Body);
  Value *cellAt(const Place *Index);
  Block *cells(Value *&Shape);
  Value *firstCellShape(Value *Like);
  Datum ofCells(Block *Body, Value *Inner);
  Datum ofEqualCells(Block *Body, Value *Own, Value *Inner);
  Datum generate();
  Datum stack();
  Datum nest();
  Datum combine();

  Evaluator &E;
  Emitter &B;
  State &S;
  const Call &C;
  /// The value of each argument that is a number or a Vec; null for the others.
  Values X;
};

} // namespace arx::reflection

#endif
