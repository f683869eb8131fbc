// A kernel that every target can express.

#include <arx/arx.hpp>

[[arx::extract]] arx::Nat half(arx::Nat x) { return x / 2; }
