// Sums have the same bits on any number of threads, a failed check leaves a
// parallel loop as one exception, and kernels may be called from any thread.
// RUN: %arx -O2 -march=native %s %link -ltbb -o %t && %t | FileCheck %s

#include "kernel.hpp"

#include <atomic>
#include <cstring>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>
#include <thread>
#include <vector>

[[arx::extract]] Array<float, m + n + 1> totals(View<float, m, n> a) {
  return concat(sum(a, along(0)), sum(a, along(1)), sum(exp(a)));
}

[[arx::extract]] void look_up(View<float, n> table, View<Int, m> at,
                              Ref<float, m> out) {
  out = imap(at.size(), [&](Int i) {
    check(at(i) >= 0 && at(i) < table.size());
    return table(at(i));
  });
}

bool same_bits(const Array<float, dyn> &x, const Array<float, dyn> &y) {
  return std::memcmp(x.data(), y.data(), x.size() * sizeof(float)) == 0;
}

int main() {
  const tbb::global_control allow(tbb::global_control::max_allowed_parallelism,
                                  8);
  for (const Vec<2> &shape :
       {Vec{1531, 1009}, Vec{3, 700001}, Vec{700001, 3}}) {
    const Array<float, dyn, dyn> a = sample(shape) / 3;
    const auto on = [&](int threads) {
      return tbb::task_arena(threads).execute([&] { return totals(a); });
    };
    // CHECK-COUNT-3: bits: 1 1
    show("bits", same_bits(on(1), on(2)), same_bits(on(1), on(8)));
  }

  const auto table = sample(10);
  auto at = sample_in(0, 10, 3000000);
  Array<float, dyn> out(at.size());
  at(17) = at(1500000) = at(2999999) = 10;
  // CHECK: failure: look_up: {{.*}} = 10
  show_failure("failure", [&] { look_up(table, at, out); });
  // CHECK: untouched: 0
  show("untouched", any(out != 0));

  const auto a = sample(600, 700);
  const Array<float, dyn> expected = totals(a);
  std::atomic<int> right = 0;
  const auto call = [&] {
    right += same_bits(totals(a), expected);
    try {
      Array<float, dyn> own(at.size());
      look_up(table, at, own);
    } catch (const contract_error &) {
      ++right;
    }
  };
  {
    std::vector<std::jthread> callers(6);
    for (std::jthread &caller : callers)
      caller = std::jthread(call);
    tbb::parallel_for(0, 6, [&](int) { call(); });
  }
  // CHECK: right: 24
  show("right", right.load());
}
