// The text of a failure.

#ifndef ARXRT_FAILURE_HPP
#define ARXRT_FAILURE_HPP

#include <cstddef>
#include <string_view>

namespace arxrt {

/// A bounded string, so that reporting a failure cannot itself fail.
class Text {
public:
  void clear() { length = 0; }
  /// Text that does not fit is cut, and ends in "...".
  Text &operator<<(std::string_view more);
  const char *c_str() const { return length ? characters : ""; }

private:
  std::size_t length = 0;
  char characters[2048];
};

/// What `arxrt_failure` gives on this thread.
Text &failure_text();

} // namespace arxrt

#endif
