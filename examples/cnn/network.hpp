// The network for images of 28 by 28 pixels: its weights, its training step and
// its classifier.

#ifndef ARX_EXAMPLES_CNN_NETWORK_HPP
#define ARX_EXAMPLES_CNN_NETWORK_HPP

#include "layers.hpp"

namespace cnn {

using Image = View<std::uint8_t, 28, 28>;

struct Weights {
  Array<float, 6, 5, 5> k1;
  Array<float, 6> b1;
  Array<float, 12, 6, 5, 5> k2;
  Array<float, 12> b2;
  Array<float, 10, 12, 1, 4, 4> fc;
  Array<float, 10> b;
};

/// What each layer gives for one image.
struct Activations {
  Array<float, 28, 28> input;
  Array<float, 6, 24, 24> c1;
  Array<float, 6, 12, 12> s1;
  Array<float, 12, 1, 8, 8> c2;
  Array<float, 12, 1, 4, 4> s2;
  Array<float, 10, 1, 1, 1, 1> out;
};

struct Gradients {
  float loss;
  Weights of;
};

inline Activations forward(const Weights &w, Image image) {
  const auto input = image / 255.0F;
  const auto c1 = logistic(multiconv(input, w.k1, w.b1));
  const auto s1 = avgpool(c1);
  const auto c2 = logistic(multiconv(s1, w.k2, w.b2));
  const auto s2 = avgpool(c2);
  return {input, c1, s1, c2, s2, logistic(multiconv(s2, w.fc, w.b))};
}

[[arx::extract]] inline Gradients gradients(const Weights &w, Image image,
                                            Fin<10> label) {
  const auto [input, c1, s1, c2, s2, out] = forward(w, image);
  const auto target = reshape(out.shape(), cast<float>(iota(10) == label));
  const auto [d_s2, fc, b] =
      backmulticonv(backlogistic(out - target, out), w.fc, s2);
  const auto [d_s1, k2, b2] =
      backmulticonv(backlogistic(backavgpool(d_s2), c2), w.k2, s1);
  const auto [d_input, k1, b1] =
      backmulticonv(backlogistic(backavgpool(d_s1), c1), w.k1, input);
  return {meansqerr(out, target), {k1, b1, k2, b2, fc, b}};
}

/// Learns from one image, and gives its loss before that.
[[arx::extract]] inline float train(Weights &w, Image image, Fin<10> label,
                                    float rate) {
  const auto [loss, gradient] = gradients(w, image, label);
  w.k1 -= rate * gradient.k1;
  w.b1 -= rate * gradient.b1;
  w.k2 -= rate * gradient.k2;
  w.b2 -= rate * gradient.b2;
  w.fc -= rate * gradient.fc;
  w.b -= rate * gradient.b;
  return loss;
}

[[arx::extract]] inline Fin<10> classify(const Weights &w, Image image) {
  return argmax(forward(w, image).out);
}

/// Zero biases, and weights from a linear congruential sequence.
inline Weights initial_weights() {
  Weights w;
  std::uint32_t x = 1;
  const auto fill = [&](auto &array, double scale) {
    for (float &weight : array) {
      x = 1664525U * x + 1013904223U;
      weight = static_cast<float>((x / 0x1p31 - 1) * scale);
    }
  };
  fill(w.k1, 0.4);
  fill(w.k2, 0.2);
  fill(w.fc, 0.2);
  return w;
}

} // namespace cnn

#endif
