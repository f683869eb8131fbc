// The operators and small functions that a module defines for itself, so that
// it needs no standard library.

#ifndef ARX_TARGET_SAC_PRELUDE_H
#define ARX_TARGET_SAC_PRELUDE_H

#include "Core/IR.h"
#include "Target/Source/Names.h"
#include <map>

namespace arx::sac {

/// "float", "ulong" and so on.
llvm::StringRef typeName(Scalar S);
/// What follows the digits of a literal.
llvm::StringRef literalSuffix(Scalar S);
std::string zeroOf(Scalar S);

/// SaC's keywords, and the words that its preprocessor or syntax gives a
/// meaning to.
bool isKeyword(llvm::StringRef Name);
/// Those, and every name that the prelude may define.
bool isReservedForVariables(llvm::StringRef Name);

/// Collects the definitions that a module uses.
class Prelude {
public:
  Prelude(const Module &M, const source::FunctionNames &Functions);

  /// Defines the function or operator `Key` for the type `T`, and returns its
  /// name. A key is a name, and after a space what tells overloads apart. The
  /// functions of <math.h> go by their names for `double`.
  std::string use(llvm::StringRef Key, Scalar T);
  /// The same for "toi", "tof" and so on.
  std::string useConversion(Scalar From, Scalar To);

  /// Defines a function that stops the program when it is given `nothing()`.
  /// Its name is what the user sees then.
  std::string defineStop(llvm::StringRef Name, llvm::StringRef Comment);
  /// Defines the function with which a fold combines.
  std::string defineCombiner(llvm::StringRef Name, Scalar T,
                             llvm::StringRef ParametersAndBody);

  std::string text() const;

private:
  std::string avoidingFunctions(llvm::StringRef Name) const;
  std::string expand(llvm::StringRef Template, Scalar T);

  unsigned MaxRank;
  bool OnlyFinite;
  llvm::StringSet<> FunctionNames;
  std::map<std::pair<std::string, Scalar>, std::string> Definitions;
  std::map<std::string, std::string> Stops, Combiners;
};

} // namespace arx::sac

#endif
