// Mixing element types raises no warning from inside the headers.
// DEFINE: %{strict} = -fsyntax-only -Wall -Wextra -Wpedantic -Wconversion -Wold-style-cast -Werror
// RUN: %cxx %{strict} -Wshadow %s
// RUN: %gxx %{strict} %s

#include <arx/apl.hpp>

using namespace arx;

auto mixed(View<float, dyn> a, View<Int, dyn> b, View<std::uint8_t, dyn> c) {
  return where(a && !b, a + 1, b) * max(a, b) / clamp(c, 0, 2.5) +
         (cast<unsigned>(c) > b) + (c << 1) + mean(b) + dot(c, c) +
         apl::reduce(apl::divide, b) + concat(drop(1, a), 1);
}
