// Every kind of function that can be marked runs its kernel.
// RUN: %arx -std=c++23 %s %link -o %t && %t | FileCheck %s
// RUN: %arx -std=c++23 -O2 %s %link -o %t && %t | FileCheck %s
// CHECK: free: 1 1 1 1 1 1
// CHECK: member: 1 1 1 1 1 1 1 1
// CHECK: template: 1 1 1 1 1 1 1

#include "harness.hpp"

using arx::extracted;

bool defined_later();
[[arx::extract]] bool uses_later() { return defined_later(); }
bool defined_later() { return extracted(); }

extern "C" [[arx::extract]] bool with_c_linkage() { return extracted(); }
[[arx::extract, gnu::used]] inline bool kept() { return extracted(); }
[[arx::extract]] auto deduced(int /*unnamed*/) noexcept { return extracted(); }

namespace outer::inline inner {
[[arx::extract]] bool nested() { return extracted(); }
} // namespace outer::inline inner
namespace {
[[arx::extract]] bool hidden() { return extracted(); }
} // namespace

struct Object {
  bool on = true;
  [[arx::extract]] bool inside() const { return on && extracted(); }
  [[arx::extract]] bool outside() const;
  [[arx::extract]] static bool shared() { return extracted(); }
  [[arx::extract]] bool operator()() && { return on && extracted(); }
  [[arx::extract]] explicit operator bool() const { return on && extracted(); }
  [[arx::extract]] bool explicitly(this Object self) {
    return self.on && extracted();
  }
  [[arx::extract]] friend bool befriended(Object o) {
    return o.on && extracted();
  }
};
bool Object::outside() const { return on && extracted(); }

template <class T> [[arx::extract]] bool generic(T) { return extracted(); }
template bool generic(float);
template <> bool generic(char) { return extracted(); }
[[arx::extract]] bool variadic(auto... xs) {
  return (xs && ... && extracted());
}

template <class T> struct Box {
  [[arx::extract]] bool member() const { return extracted(); }
  template <class U> [[arx::extract]] bool both(U) const;
};
template <class T> template <class U> bool Box<T>::both(U) const {
  return extracted();
}

template <class T> bool with_local_class() {
  struct Local {
    [[arx::extract]] static bool run() { return extracted(); }
  };
  return Local::run();
}

int main() {
  struct Local {
    [[arx::extract]] static bool run() { return extracted(); }
  };
  const Object o;
  harness::show("free", uses_later(), with_c_linkage(), kept(), deduced(0),
                outer::nested(), hidden());
  harness::show("member", o.inside(), o.outside(), Object::shared(), Object()(),
                static_cast<bool>(o), o.explicitly(), befriended(o),
                Local::run());
  harness::show("template", generic(1), generic(1.0F), generic('c'),
                variadic(true, true), Box<int>().member(), Box<int>().both(1),
                with_local_class<int>());
}
