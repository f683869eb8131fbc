// A view of a temporary gets Clang's lifetime warning.
// RUN: %cxx -fsyntax-only -Xclang -verify %s

#include <arx/arx.hpp>

#include <span>
#include <vector>

using namespace arx;

float dangle(View<float, dyn> a, std::vector<float> &kept) {
  // expected-warning@+1 {{will be destroyed at the end of the full-expression}}
  const View<float, dyn> of_result = a * 2;
  // expected-warning@+1 {{will be destroyed at the end of the full-expression}}
  const View<float, dyn> of_vector = std::vector<float>(3);
  const View<float, dyn> of_span = std::span(kept);
  return of_result(0) + of_vector(0) + of_span(0);
}
