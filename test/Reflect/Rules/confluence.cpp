// Rules that overlap get a warning, and rules that loop get an error.
// RUN: %verify -Xclang -verify-ignore-unexpected=note %s

// clang-format off
#include "kernel.hpp"

[[arx::rewrite]] Rule by_adding(unsigned x) { return rule(x * 2, x + x); }
// expected-warning@+1 {{rules 'by_adding' and 'by_shifting' overlap, and lead to different normal forms}}
[[arx::rewrite]] Rule by_shifting(unsigned x) { return rule(x * 2, x << 1); }

// These two meet at `0 & 0`, and agree there.
[[arx::rewrite]] Rule zero_right(int x) { return rule(x & 0, 0); }
[[arx::rewrite]] Rule zero_left(int x) { return rule(0 & x, 0); }

unsigned flip(unsigned x) { return x << 16 | x >> 16; }
unsigned flop(unsigned x) { return x << 16 | x >> 16; }
[[arx::rewrite]] Rule unfold(unsigned x) { return rule(flip(x), flop(x)); }
// expected-warning@+1 {{rules 'unfold' and 'cancel' overlap}}
[[arx::rewrite, arx::assumed]] Rule cancel(unsigned x) { return rule(flip(flip(x)), x); }

// expected-error@+1 {{rewriting by 'commute' does not end within 64 steps}}
[[arx::rewrite]] Rule commute(Int x, Int y) { return rule(x | y, y | x); }
