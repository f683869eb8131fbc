// Compares what an expression prints with the text that it should.

#ifndef ARX_TEST_EXPECT_HPP
#define ARX_TEST_EXPECT_HPP

#include <arx/arx.hpp>

#include <cstdio>
#include <sstream>

namespace expect {

inline int failures = 0;

/// What `f()` prints, or the message of the check that it fails.
template <class F> std::string outcome(F f) {
  std::ostringstream out;
  try {
    out << f();
  } catch (const arx::contract_error &error) {
    out << error.what();
  }
  return out.str();
}

inline void same(int line, const std::string &actual, const char *wanted) {
  if (actual == wanted)
    return;
  std::printf("line %d: %s\n  wanted: %s\n", line, actual.c_str(), wanted);
  ++failures;
}

} // namespace expect

#define EXPECT(expression, text)                                               \
  expect::same(__LINE__, expect::outcome([&] { return expression; }), text)

#define EXPECT_ELEMENTS(expression, T)                                         \
  static_assert(std::is_same_v<arx::element_t<decltype(expression)>, T>)

#endif
