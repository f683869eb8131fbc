// The training step of the network in examples/.

#include "../../../examples/cnn/network.hpp"
#include "../harness.hpp"
#include <algorithm>

void run(const Problem &p) {
  static const auto images = as_pixels(p);
  static cnn::Weights w;
  auto each_array = [&](auto copy) {
    float *flat = p.out;
    [&](auto &...arrays) {
      ((copy(arrays, flat), flat += arrays.size()), ...);
    }(w.k1, w.b1, w.k2, w.b2, w.fc, w.b);
  };
  each_array([](auto &array, float *flat) {
    std::copy_n(flat, array.size(), array.data());
  });
  for (Index i = 0; i < p.batch; ++i)
    cnn::train(w, {&images[i * 28 * 28], 28, 28}, i % 10, learning_rate);
  each_array([](auto &array, float *flat) { std::ranges::copy(array, flat); });
}

const Kernels kernels = {{"training", run}};
