// An external function is an `extern`, whose result is checked against its
// type.
// RUN: %emit_kal %s -c
// RUN: FileCheck %s < %t/extern.kal
// RUN: printf 'def digit (x):\n  x / 2\n' > %t/digit.kal
// RUN: not %kaleidoscope %t/extern.kal --link %t/digit.kal 'let_(8)' 'let_(20)' | FileCheck %s --check-prefix=VALUE

// CHECK-DAG: def let_ (def_):
// CHECK-DAG: extern digit (x)
// VALUE: let_(8) = 5
// VALUE: let_(20) = stopped

#include "Inputs/calls.hpp"

[[arx::external]] Fin<10> digit(Nat x);

[[arx::extract]] Int let(Nat def) { return 9 - digit(def); }
