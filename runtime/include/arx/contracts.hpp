// What code can say to the prover. Without the plugin each claim is tested.

#ifndef ARX_CONTRACTS_HPP
#define ARX_CONTRACTS_HPP

#include "vec.hpp"

namespace arx {
namespace detail {

/// The call of a contract, for its message.
struct Caller {
  const char *function;
  const char *file;
  Int line;

  /// The tag keeps `check(c, "text")` from compiling with another meaning.
  struct Here {};
  constexpr Caller(Here /*tag*/ = {}, const char *in = __builtin_FUNCTION(),
                   const char *source = __builtin_FILE(),
                   Int at = __builtin_LINE())
      : function(in), file(source), line(at) {}

  [[noreturn]] void failed(const char *what) const {
    fail(function, ": ", what, " at ", file, ":", line);
  }
};

/// The result of `absurd()`, which may stand for a value of any type.
struct Never {
  template <class T> [[noreturn]] operator T() const { std::abort(); }
};

} // namespace detail

/// What an `[[arx::rewrite]]` function returns.
struct Rule {};

/// The plugin gives each function in this namespace its meaning directly.
inline namespace contracts {

/// A precondition, at the top of a body. Extracted callers prove it, and the
/// entry from ordinary code tests it.
constexpr void expects(bool condition, detail::Caller caller = {}) {
  if (!condition)
    caller.failed("a precondition failed");
}

/// Must be proved.
constexpr void prove(bool condition, detail::Caller caller = {}) {
  if (!condition)
    caller.failed("'prove' failed");
}

/// Tested at run time, and known afterwards.
constexpr void check(bool condition, detail::Caller caller = {}) {
  if (!condition)
    caller.failed("a check failed");
}

/// At the top of a loop's body: proved to hold there on every pass.
constexpr void invariant(bool condition, detail::Caller caller = {}) {
  if (!condition)
    caller.failed("an invariant failed");
}

/// Must be proved unreachable.
[[noreturn]] inline detail::Never absurd(detail::Caller caller = {}) {
  caller.failed("'absurd' was reached");
}

/// At the top of a recursive function or of a loop's body: integers that stay
/// at least 0 and fall, in lexicographic order, on each call or pass.
template <Index... I> constexpr void decreases(const I &.../*measure*/) {}

/// True in extracted code and false otherwise.
inline bool extracted() { return false; }

/// Says that `rhs` may replace `lhs`. It has an effect only on extraction.
template <class L, class R> Rule rule(const L & /*lhs*/, const R & /*rhs*/) {
  return {};
}

} // namespace contracts
} // namespace arx

#endif
