// The extracted network reproduces an independent NumPy implementation.
// REQUIRES: zlib, fashion-mnist
// RUN: %cxx -c %root/examples/data/idx.cpp -o %t.o
// RUN: %arx -O2 -march=native %s %t.o -lz %link -o %t
// RUN: %t %if audit || !long-tests %{ --brief %}

#include "../../examples/cnn/network.hpp"
#include "../../examples/data/idx.hpp"

#include <cstdio>

using namespace cnn;

int failures = 0;

void expect(const char *what, double actual, double wanted, double tolerance) {
  std::printf("%s: %g, for %g\n", what, actual, wanted);
  failures += !(abs(actual - wanted) <= tolerance);
}

int main(int argc, char **) {
  const bool brief = argc > 1;
  const idx::Dataset data = idx::read(idx::fashion_mnist, "train");
  Weights w = initial_weights();

  const Gradients first = gradients(w, data.images(0), data.labels(0));
  expect("first loss", first.loss, 1.13350, 1e-4);
  expect("gradient of k1", sum(abs(first.of.k1)), 1.20727, 1e-3);
  expect("gradient of k2", sum(abs(first.of.k2)), 27.4784, 1e-3);
  expect("gradient of fc", sum(abs(first.of.fc)), 98.6067, 1e-3);

  Int step = 0;
  double total = 0;
  for (const auto &[steps, loss] : {std::pair(100, 0.496578),
                                    {1000, 0.389313},
                                    {10000, 0.218671},
                                    {60000, 0.148830}}) {
    for (; step < steps; ++step)
      total += train(w, data.images(step), data.labels(step), 0.5F);
    expect("mean loss", total / steps, loss, 1e-3);
    if (brief && steps >= 1000)
      break;
  }

  const idx::Dataset test = idx::read(idx::fashion_mnist, "t10k");
  const Int correct = sum(test.labels.size(), [&](Int i) {
    return classify(w, test.images(i)) == test.labels(i);
  });
  if (!brief)
    expect("correct", static_cast<double>(correct), 8360, 30);
  return failures;
}
