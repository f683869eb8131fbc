// A window that cannot slide is not used, and one that turns out to be wide is
// moved only a few times.
// RUN: %compare-all %s -fplugin-arg-arrextract-print-after=schedule \
// RUN:   -Wl,--wrap=memmove 2>&1 | FileCheck %s

#include "Inputs/guarded.hpp"
#include <atomic>

std::atomic<std::size_t> moved = 0;

// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming)
extern "C" void *__real_memmove(void *to, const void *from, std::size_t size);
extern "C" void *__wrap_memmove(void *to, const void *from, std::size_t size) {
  moved += size;
  return __real_memmove(to, from, size);
}
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming)

// CHECK-LABEL: plan folded
// CHECK: array %mirrored heap
[[arx::extract]] void folded(View<float, n> a, Ref<float, n> out) {
  auto mirrored = exp(a);
  out = mirrored * reverse(mirrored);
}

// CHECK-LABEL: plan lagged
// CHECK: array %apart window
[[arx::extract]] void lagged(View<float, n> a, Nat lag, Ref<float, n> out) {
  check(lag < a.size());
  auto apart = imap(a.size(), [&](Int i) { return std::exp(std::sin(a(i))); });
  out = imap(a.size(), [&](Int i) {
    return apart(i) + apart(std::max<Int>(i - lag, 0)) +
           apart(std::max<Int>(i - 1, 0));
  });
}

int main() {
  const Int size = 400000;
  const auto a = sample(size);
  Array<float, dyn> out(size);
  const auto run = [&](auto kernel) {
    moved = 0;
    kernel();
    show("linear", moved <= 8 * sizeof(float) * size, digest(out));
  };
  // CHECK-COUNT-4: linear: 1
  run([&] { folded(a, out); });
  for (Int lag : {Int{3}, size / 10, size / 2})
    run([&] { lagged(a, lag, out); });
}
