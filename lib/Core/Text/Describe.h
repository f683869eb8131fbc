// Writes Core values as C++ expressions in the user's names, for messages.

#ifndef ARX_CORE_TEXT_DESCRIBE_H
#define ARX_CORE_TEXT_DESCRIBE_H

#include "Core/IR.h"

namespace arx {

struct Description {
  struct Leaf {
    std::string Text;
    Value *V;
  };

  /// Such as "2 * i + p < 2 * m".
  std::string Text;
  /// The names, extents and elements in the text that are in scope at the
  /// described value, each once, in order of appearance.
  SmallVector<Leaf, 4> Leaves;
};

Description describe(Value *V);

/// Turns an Assert into a run-time test in mode `How`, Check or Require, that
/// shows its relation and the scalars and Vecs in it.
void makeRunTimeTest(Module &M, Op &Assert, Mode How);

} // namespace arx

#endif
