// The operators and small functions that a module defines for itself, so that
// it needs no standard library.

#ifndef ARX_TARGET_SAC_PRELUDE_H
#define ARX_TARGET_SAC_PRELUDE_H

#include "Core/Query.h"
#include "Support/SourceText.h"
#include "Target/Source/Names.h"
#include <map>

namespace arx::sac {

using source::Expr;
using source::Exprs;

/// "float", "ulong" and so on.
StringRef typeName(Scalar S);
std::string zeroOf(Scalar S);
/// The key in the prelude of a scalar operation that is one call or operator.
StringRef operatorFor(OpKind Kind, Scalar T);

/// Declares the C function `Symbol`.
std::string externalFunction(StringRef Result, StringRef Name,
                             ArrayRef<Expr> Parameters, StringRef Symbol);

/// SaC's keywords, and the words that its preprocessor or syntax gives a
/// meaning to.
bool isKeyword(StringRef Name);
/// Those, and every name that the prelude may define.
bool isReservedForVariables(StringRef Name);

/// A definition for any type that it suits. In its source,
///
///   $T  is the type, and $c the primitive that converts to it;
///   $s  is the suffix of its literals, and $f that of its C functions;
///   $0  is its zero, and $R the limit on ranks;
///   `key` is the name of another helper, or of a function of the C library,
///       for the same type, and `key:ulong` for the given one.
struct Helper {
  llvm::StringLiteral Key;
  llvm::StringLiteral Source;
  /// Null for every type.
  bool (*Suits)(Scalar) = nullptr;
  /// Not for when the user's flags rule out NaN and infinity.
  bool AllowsForNaN = false;
};

/// Of two with one key, the more special comes first.
ArrayRef<Helper> helpers();

/// Makes expressions, and collects the definitions that they use.
class Prelude {
public:
  Prelude(const Module &M, const source::FunctionNames &Functions);

  /// Defines the function or operator `Key` for the type `T`, and returns its
  /// name. A key is a name, and after a space what tells overloads apart. The
  /// functions of <math.h> go by their names for `double`.
  std::string use(StringRef Key, Scalar T);
  Expr apply(StringRef Key, Scalar T, ArrayRef<Expr> Arguments);
  Expr integer(WideInt Number, Scalar T);
  Expr real(double Number, Scalar T);
  /// Converts each scalar of `E`, which has the form of `Ty`.
  Expr convert(const Expr &E, Type Ty, Scalar From, Scalar To);
  Expr component(const Expr &Vector, Scalar T, const Expr &Position);
  /// Nothing if there are no `Tests`.
  std::optional<Expr> anyOf(ArrayRef<Expr> Tests);

  /// Defines a function that stops the program when it is given `nothing()`.
  /// Its name is what the user sees then.
  std::string defineStop(StringRef Name, StringRef Comment);
  /// Defines the function with which a fold combines.
  std::string defineCombiner(StringRef Name, Scalar T,
                             ArrayRef<Expr> Parameters, StringRef Body);

  std::string text() const;

private:
  std::string avoidingFunctions(StringRef Name) const;
  std::string expand(StringRef Template, Scalar T);

  unsigned MaxRank;
  bool OnlyFinite;
  StringSet<> FunctionNames;
  std::map<std::pair<std::string, Scalar>, std::string> Definitions;
  std::map<std::string, std::string> Stops, Combiners;
};

} // namespace arx::sac

#endif
