// Writes Core's text. docs/core.md has the syntax.

#ifndef ARX_CORE_TEXT_PRINT_H
#define ARX_CORE_TEXT_PRINT_H

#include "Core/IR.h"

namespace arx {

/// "f32", "i64", "bool" and so on.
StringRef scalarName(Scalar S);

/// The shortest text that reads back as the constant `V`, with no suffix.
std::string constantText(const Value &V);

enum class Detail : uint8_t {
  /// All that a pass looks at.
  Brief,
  /// Places, wording, symbols and slots too, so that the text compiles to the
  /// same code.
  Full,
};

void print(const Function &F, raw_ostream &OS);
void print(const Module &M, raw_ostream &OS, Detail Level = Detail::Brief);

} // namespace arx

#endif
