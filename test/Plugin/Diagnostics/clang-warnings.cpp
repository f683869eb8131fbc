// Extraction neither adds to Clang's warnings nor takes any away.
// DEFINE: %{flags} = -c %s -o %t.o -Weverything -Wno-c++98-compat -Wno-c++98-compat-pedantic -Wno-pre-c++17-compat -Wno-pre-c++20-compat --system-header-prefix=arx/
// RUN: %cxx %{flags} 2> %t.without
// RUN: %arx %{flags} 2> %t.with
// RUN: diff %t.without %t.with && FileCheck %s < %t.with
// CHECK-DAG: unused parameter 'ignored'
// CHECK-DAG: unused function 'uncalled'
// CHECK-DAG: private field 'spare' is not used

#include <arx/arx.hpp>

namespace {
int helper(int x) { return x; }

class Scale {
  int factor = 2;
  int spare = 0;

public:
  [[arx::extract]] int apply(int x) const { return x & factor; }
};
} // namespace

[[arx::extract]] int kernel(int x, int ignored) { return helper(x); }
[[arx::extract]] static int uncalled(int x) { return x; }
int user() { return Scale().apply(1); }
