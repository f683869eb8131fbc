// An external function may not write where marked code would see it.
// RUN: %verify -Xclang -verify-ignore-unexpected=note %s

// clang-format off
#include "kernel.hpp"

[[arx::external]] int bump(int &&x) { return ++x; }
[[arx::external]] int peek(int &&x) { return x; }
int relay(int &&x) { return bump(std::move(x)) + x; } // expected-error {{'bump' may write to 'x'}}

[[arx::extract]] int harmless(int x) { return bump(x + 1) + peek(std::move(x)); }
[[arx::extract]] int variable(int x) { return bump(std::move(x)) + x; } // expected-error {{'bump' may write to 'x'}}
[[arx::extract]] int element(Ref<int, 2> a) { return bump(std::move(a(0))); } // expected-error {{'bump' may write to 'x'}}
[[arx::extract]] int named_later(int x) { return relay(x + 1); }

struct Cache {
  mutable int hits;
  int get() const { return ++hits; }
};
struct Plain {
  int hits;
  int get() const { return hits; }
};
[[arx::external]] int through_const(Cache &c) { return c.get(); } // expected-error {{'c', which an external function may not write}}
[[arx::external]] int as_const(const Cache &c) { return ++c.hits; } // expected-error {{'c', which an external function may not write}}
[[arx::external]] int only_reads(const Cache &c, Plain &p) { return c.hits + p.get(); }
[[arx::extract]] int first(Cache c) { return through_const(c); }
[[arx::extract]] int second(Cache c) { return as_const(c); }
[[arx::extract]] int third(Cache c, Plain p) { return only_reads(c, p); }

struct [[clang::trivial_abi]] Handle {
  int id;
  Handle(const Handle &other) : id(other.id + 1) {}
};
[[arx::external]] int id_of(Handle h); // expected-error {{'h', which is 'trivial_abi'}}
[[arx::extract]] int in_registers(const Handle &h) { return id_of(h); }

struct Counter {
  int count;
  int next() { return bump(std::move(count)) + count; } // expected-error {{'bump' may write to 'x'}}
};
[[arx::extract]] int own_member(int x) { return Counter{x}.next(); }
[[arx::extract]] int own_capture(int x) { return [x]() mutable { return bump(std::move(x)) + x; }(); } // expected-error {{'bump' may write to 'x'}}
