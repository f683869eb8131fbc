// A mark counts however the standard lets it be written.
// RUN: %arx -Wall -Wextra -Werror %s %link -o %t && %t

#include <arx/arx.hpp>

#define KERNEL [[arx::extract]]

KERNEL bool from_macro() { return arx::extracted(); }
[[using arx: extract, opaque]] bool with_using() { return arx::extracted(); }
[[nodiscard, arx::extract]] bool in_list() { return arx::extracted(); }
bool after_name [[arx::extract]] () { return arx::extracted(); }

[[arx::extract]] bool declared_first();
bool declared_first() { return arx::extracted(); }

bool marked_later();
bool call_early() { return marked_later(); }
[[arx::extract]] bool marked_later() { return arx::extracted(); }

int main() {
  const bool all = from_macro() && with_using() && in_list() && after_name() &&
                   declared_first() && call_early();
  return all ? 0 : 1;
}
