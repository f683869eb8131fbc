// A marked virtual function is refused, and does not keep its C++ body.
// RUN: %arx -Xclang -verify -c %s -o %t.o

#include <arx/arx.hpp>

struct Gain {
  float factor = 3;
  // expected-error@+1 {{virtual functions}}
  [[arx::extract]] virtual float apply(float x) const { return factor * x; }
};
