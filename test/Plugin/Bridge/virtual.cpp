// A marked override is extracted, and reached through its base class.
// RUN: %compare %s

#include "harness.hpp"

struct Padding {
  virtual ~Padding() = default;
  double before = 1;
};
struct Filter {
  virtual ~Filter() = default;
  virtual float apply(float x) const = 0;
};
struct Gain final : Padding, Filter {
  float factor = 3;
  [[arx::extract]] float apply(float x) const override { return factor * x; }
};

int main() {
  const Gain gain;
  const Filter &filter = gain;
  harness::show("gain", filter.apply(2));
}
