// Prints a call and its value in the form that the interpreter reads and
// prints.

#ifndef ARX_TEST_KALEIDOSCOPE_CALLS_HPP
#define ARX_TEST_KALEIDOSCOPE_CALLS_HPP

#include <arx/arx.hpp>

#include <cstdio>

using namespace arx;

template <class F, class... A>
void show_call(const char *name, F f, A... arguments) {
  const char *separator = "";
  std::printf("%s(", name);
  (std::printf("%s%ld", std::exchange(separator, ", "), Int{arguments}), ...);
  std::printf(") = %lu\n", static_cast<unsigned long>(f(arguments...)));
}

#define SHOW(f, ...) show_call(#f, f, __VA_ARGS__)

#endif
