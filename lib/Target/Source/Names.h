// Gives functions and variables names that another language can spell.

#ifndef ARX_TARGET_SOURCE_NAMES_H
#define ARX_TARGET_SOURCE_NAMES_H

#include "Core/IR.h"

namespace arx::source {

/// Whether the target language keeps a word for itself.
using IsReserved = bool (*)(StringRef);

/// ASCII letters and digits from `Text`, joined by underscores, with operators
/// and other characters spelled out: "n_le_m" for "n <= m".
std::string words(StringRef Text);

/// `Text` itself if it is a plain identifier that is not reserved.
std::string identifier(StringRef Text, IsReserved Reserved);

/// The name as C++ spells it, for comments and messages.
std::string qualifiedName(const Function &F);

using FunctionNames = MapVector<const Function *, std::string>;

/// Names the entries of `M` and all that they call, in the module's order. The
/// scheme is in docs/sac.md.
FunctionNames nameFunctions(const Module &M, IsReserved Reserved);

/// The names in use at one point of a function.
class Scope {
public:
  Scope(const FunctionNames &Functions, IsReserved Reserved);

  /// Takes an unused name that resembles `Hint`.
  std::string declare(StringRef Hint);
  /// Takes the user's name for `V` if it has one, and otherwise the first of
  /// `Fallbacks` that is unused.
  std::string declare(const Value *V, ArrayRef<StringRef> Fallbacks);

  /// In order of declaration.
  ArrayRef<std::string> variables() const { return Declared; }

  /// Frees the names declared during its lifetime.
  class Nested {
  public:
    explicit Nested(Scope &S) : S(S), Outer(S.Declared.size()) {}
    Nested(const Nested &) = delete;
    Nested &operator=(const Nested &) = delete;
    ~Nested();

  private:
    Scope &S;
    size_t Outer;
  };

private:
  IsReserved Reserved;
  StringSet<> Taken;
  std::vector<std::string> Declared;
  /// For each stem, a suffix below which all are taken.
  StringMap<unsigned> NextSuffix;
};

/// Whether the user wrote a variable or a single size name for `V`.
bool hasUserName(const Value *V);

} // namespace arx::source

#endif
