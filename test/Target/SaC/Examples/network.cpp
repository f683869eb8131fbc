// The network's SaC module gives the first step's loss and gradients, as C++
// does on Fashion-MNIST.
// REQUIRES: sac2c, zlib, fashion-mnist
// RUN: %record_sac %s %root/examples/data/idx.cpp -lz
// RUN: %t/calls | FileCheck %s
// RUN: %compare_sac %t/network.sac -O0

// CHECK: call cnn::gradients
// CHECK: out 0 1.133{{49|50}}

#include "../Inputs/prelude.hpp"

#include <cnn/network.hpp>
#include <data/idx.hpp>

int main() {
  const idx::Dataset data = idx::read(idx::fashion_mnist, "train");
  const auto weights = cnn::initial_weights();
  const auto image = data.images(0);
  const Int label = data.labels(0);
  SAC_CALL(cnn::gradients, weights, image, label);
  SAC_CALL(cnn::train, weights, image, label, 0.5F);
  SAC_CALL(cnn::classify, weights, image);
  sac::stops("gradients", weights, image, 10);
  sac::stops("classify", weights, sample<std::uint8_t>(28, 27));
}
