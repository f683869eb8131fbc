// How a failed check is reported.

#ifndef ARX_DETAIL_FAILURE_HPP
#define ARX_DETAIL_FAILURE_HPP

#include "config.hpp"

#include <cstdio>
#include <cstdlib>
#include <stdexcept>
#include <string>

namespace arx {

template <Int R> class Vec;

/// A precondition, index, shape or `check` did not hold. Its type is exported
/// from every library, since libc++ tells types apart by address.
class [[gnu::visibility("default")]] contract_error : public std::logic_error {
public:
  using std::logic_error::logic_error;
};

namespace detail {

/// Throws `contract_error`; without exceptions, prints and aborts.
[[noreturn]] inline void raise(const char *message) {
#ifdef __cpp_exceptions
  throw contract_error(message);
#else
  static_cast<void>(std::fprintf(stderr, "%s\n", message));
  std::abort();
#endif
}

inline void append(std::string &text, const char *part) { text += part; }
inline void append(std::string &text, Int part) {
  text += std::to_string(part);
}

template <Int R> void append(std::string &text, const Vec<R> &v) {
  text += '[';
  for (Int k = 0; k < v.size(); ++k) {
    text += k == 0 ? "" : ", ";
    append(text, v[k]);
  }
  text += ']';
}

/// Raises the message made of these texts, integers and vectors.
template <class... Parts>
[[noreturn, gnu::cold, gnu::noinline]] void fail(Parts... parts) {
  std::string text;
  (append(text, parts), ...);
  raise(text.c_str());
}

template <class... Shown>
[[noreturn, gnu::cold, gnu::noinline]] void
fail_need(const char *subject, const char *wanted, Shown... shown) {
  std::string text = std::string(subject) + " is not " + wanted;
  [[maybe_unused]] const char *separator = ": ";
  ((text += separator, append(text, shown), separator = ", "), ...);
  raise(text.c_str());
}

/// The kind of a library precondition, which picks its diagnostic's tag.
enum class Fault : std::uint8_t { bounds, shape, division, contract };

/// The plugin gives each function in this namespace its meaning directly. Their
/// bodies are the reference semantics.
namespace primitive {

/// A precondition of a library function: that `subject` is `wanted`, as in
/// "the count of 'take'" and "within the first axis". The plugin proves it.
template <class... Shown>
constexpr void need(Fault /*fault*/, bool holds, const char *subject,
                    const char *wanted, const Shown &...shown) {
  if (!holds) [[unlikely]]
    fail_need(subject, wanted, shown...);
}

/// `condition`, but false in extracted code unless it is true for all inputs.
/// It may choose only between paths that agree wherever both are valid.
constexpr bool known(bool condition) { return condition; }

} // namespace primitive
} // namespace detail
} // namespace arx

#endif
