// The SaC source of the prelude.

#ifndef ARX_TARGET_SAC_HELPERS_H
#define ARX_TARGET_SAC_HELPERS_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"

namespace arx::sac {

/// A definition for any type of a class. In its source,
///
///   $T  is the type, and $c the primitive that converts to it;
///   $s  is the suffix of its literals, and $f that of its C functions;
///   $0  is its zero, and $R the limit on ranks;
///   `key` is the name of another helper, or of a function of the C library,
///       for the same type, and `key:ulong` for the given one.
struct Helper {
  enum class Class : uint8_t {
    Any,
    Float,
    /// A float, unless the user's flags rule out NaN and infinity.
    MaybeNaN,
    Signed,
    Unsigned,
    Long
  };

  llvm::StringLiteral Key;
  llvm::StringLiteral Source;
  Class For = Class::Any;
};

/// Of two with one key, the more special comes first.
llvm::ArrayRef<Helper> helpers();

} // namespace arx::sac

#endif
