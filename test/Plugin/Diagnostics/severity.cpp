// Our warnings obey -w and survive -Werror, and remarks need `report`.
// DEFINE: %{check} = %arx -c %s -o %t.o -fplugin-arg-arrextract-unproved=check
// RUN: %{check} -Werror 2>&1 | FileCheck %s --implicit-check-not=remark:
// RUN: %{check} -w 2>&1 | count 0
// RUN: %{check} -w -fplugin-arg-arrextract-report 2>&1 | FileCheck %s --check-prefix=REPORT
// CHECK: severity.cpp:[[#@LINE+5]]:{{.*}} warning: {{.*}} [arx-division]
// REPORT: severity.cpp:[[#@LINE+4]]:{{.*}} remark:

#include <arx/arx.hpp>

[[arx::extract]] arx::Int inverse(arx::Nat y) { return 1 / y; }
