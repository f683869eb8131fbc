// Code can be proved without our headers, but calling a kernel needs them.
// RUN: %arx -fsyntax-only %s
// RUN: %arx -Xclang -verify -c %s -o %t.o

// expected-error@+1 {{include <arx/arx.hpp> before this function}}
[[arx::extract]] int half(int x) { return x / 2; }
