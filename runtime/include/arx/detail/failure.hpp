// How a failed check is reported.

#ifndef ARX_DETAIL_FAILURE_HPP
#define ARX_DETAIL_FAILURE_HPP

#include "config.hpp"

#include <cstdio>
#include <cstdlib>
#include <initializer_list>
#include <stdexcept>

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

/// A message, cut if it is very long. With `std::string`, a library would
/// export functions that the standard one binds to, and could then not be
/// unloaded.
struct Message {
  char text[2048] = {};
  std::size_t length = 0;

  void append(const char *part) {
    for (; *part != '\0' && length + 1 < sizeof text; ++part)
      text[length++] = *part;
  }

  void append(Int part) {
    char digits[24];
    static_cast<void>(std::snprintf(digits, sizeof digits, "%lld",
                                    static_cast<long long>(part)));
    append(digits);
  }

  template <Int R> void append(const Vec<R> &v) {
    append("[");
    for (Int k = 0; k < v.size(); ++k) {
      append(k == 0 ? "" : ", ");
      append(v[k]);
    }
    append("]");
  }
};

/// Raises the message made of these texts, integers and vectors.
template <class... Parts>
[[noreturn, gnu::cold, gnu::noinline]] void fail(Parts... parts) {
  Message message;
  (message.append(parts), ...);
  raise(message.text);
}

template <class... Shown>
[[noreturn, gnu::cold, gnu::noinline]] void
fail_need(const char *subject, const char *wanted, Shown... shown) {
  Message message;
  for (const char *part : {subject, " is not ", wanted})
    message.append(part);
  [[maybe_unused]] const char *separator = ": ";
  ((message.append(separator), message.append(shown), separator = ", "), ...);
  raise(message.text);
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
