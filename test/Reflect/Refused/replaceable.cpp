// A definition that the linker or the loader may replace is not evaluated.
// RUN: %verify -Xclang -verify-ignore-unexpected=note %s
// RUN: %verify -Xclang -verify=interposed -Xclang -verify-ignore-unexpected=note -fPIC -fsemantic-interposition %s

// clang-format off
#include "kernel.hpp"

[[gnu::weak]] int fallback() { return 1; }
[[arx::extract]] int direct() { return fallback(); } // expected-error {{'fallback', which is weak, so the linker may replace it}}
[[arx::extract]] int by_pointer() { int (*f)() = fallback; return f(); } // expected-error {{'fallback', which is weak}}

[[gnu::weak, arx::opaque]] int apart() { return 1; }
[[arx::extract]] int calls_apart() { return apart(); } // expected-error {{'apart', which is weak}}

[[gnu::weak]] void hook();
[[arx::extract]] bool has_hook() { return hook; } // expected-error {{a test of 'hook', which is weak}}

[[gnu::weak]] extern const int limits[2] = {1, 2};
[[arx::extract]] int constant() { return limits[0]; } // expected-error {{'limits', which is weak}}

[[gnu::target("default")]] int lanes() { return 2; }
[[gnu::target("avx512f")]] int lanes() { return 8; }
inline int twice() { return 2 * lanes(); } // expected-error {{'lanes', which has a version for each 'target'}}
[[arx::extract]] int versioned() { return twice(); }

[[gnu::ifunc("resolve")]] int resolved();
[[arx::extract]] int indirect() { return resolved(); } // expected-error {{'resolved', whose body is not visible}}

int exported() { return 1; }
extern const float weights[1] = {2};
[[arx::extract]] int from_library() { return exported(); } // interposed-error {{'exported', which the loader may replace under -fsemantic-interposition}}
[[arx::extract]] float from_table() { return weights[0]; } // interposed-error {{'weights', which the loader may replace}}

// These have one meaning.
[[gnu::target_clones("avx2", "default")]] static int cloned() { return 1; }
[[gnu::visibility("hidden")]] int hidden() { return 1; }
[[gnu::weak, arx::external]] int by_symbol() { return 1; }
[[arx::extract]] int settled() { return cloned() + hidden() + by_symbol(); }
