// The network's training step as careful C++: constant sizes, no allocation,
// and loops ordered so that their sums stay in vector registers. A step is too
// short to share among threads.

#ifndef ARX_BENCHMARK_NETWORK_HPP
#define ARX_BENCHMARK_NETWORK_HPP

#include "../harness.hpp"
#include <cmath>

namespace network {

inline void logistic(float *x, int length) {
  for (int i = 0; i < length; ++i)
    x[i] = 1 / (1 + std::exp(-x[i]));
}

/// 5 by 5 convolutions from `In` planes to `Out`, the logistic, and pooling.
template <int In, int Out, int Side> struct Layer {
  static constexpr int wide = Side - 4;
  static constexpr int half = wide / 2;

  struct Weights {
    float kernel[Out][In][5][5];
    float bias[Out];
  };

  alignas(64) float active[Out][wide][wide];
  alignas(64) float pooled[Out][half][half];
  /// The gradient before the logistic.
  alignas(64) float error[Out][wide][wide];

  void forward(const Weights &w, const float (*in)[Side][Side]) {
    for (int o = 0; o < Out; ++o)
      for (int top = 0; top < wide; top += 8) {
        float sums[8][wide] = {};
        for (int c = 0; c < In; ++c)
          for (int p = 0; p < 5; ++p)
            for (int q = 0; q < 5; ++q)
              for (int y = 0; y < 8; ++y)
#pragma omp simd
                for (int x = 0; x < wide; ++x)
                  sums[y][x] +=
                      w.kernel[o][c][p][q] * in[c][top + y + p][x + q];
        for (int y = 0; y < 8; ++y)
          for (int x = 0; x < wide; ++x)
            active[o][top + y][x] = sums[y][x] + w.bias[o];
      }
    logistic(&active[0][0][0], Out * wide * wide);
    for (int o = 0; o < Out; ++o)
      for (int y = 0; y < half; ++y)
        for (int x = 0; x < half; ++x)
          pooled[o][y][x] =
              (active[o][2 * y][2 * x] + active[o][2 * y][2 * x + 1] +
               active[o][2 * y + 1][2 * x] + active[o][2 * y + 1][2 * x + 1]) /
              4;
  }

  void find_error(const float (*d)[half][half]) {
    for (int o = 0; o < Out; ++o)
      for (int y = 0; y < wide; ++y)
        for (int x = 0; x < half; ++x)
          for (int at = 2 * x; at < 2 * x + 2; ++at)
            error[o][y][at] =
                d[o][y / 2][x] / 4 * active[o][y][at] * (1 - active[o][y][at]);
  }

  /// Adds the gradient of the input to `d`.
  void backward(const Weights &w, float (*d)[Side][Side]) const {
    for (int c = 0; c < In; ++c)
      for (int q = 0; q < 5; ++q)
        for (int p = 0; p < 5; ++p) {
          float sums[wide * wide] = {};
          for (int o = 0; o < Out; ++o)
#pragma omp simd
            for (int i = 0; i < wide * wide; ++i)
              sums[i] += w.kernel[o][c][p][q] * (&error[o][0][0])[i];
          for (int y = 0; y < wide; ++y)
            for (int x = 0; x < wide; ++x)
              d[c][y + p][x + q] += sums[y * wide + x];
        }
  }

  void update(Weights &w, const float (*in)[Side][Side]) const {
    constexpr int area = wide * wide;
    for (int c = 0; c < In; ++c)
      for (int p = 0; p < 5; ++p)
        for (int q = 0; q < 5; ++q) {
          alignas(64) float window[area];
          for (int y = 0; y < wide; ++y)
            for (int x = 0; x < wide; ++x)
              window[y * wide + x] = in[c][y + p][x + q];
          for (int o = 0; o < Out; ++o) {
            float total = 0;
            for (int i = 0; i < area; ++i)
              total += (&error[o][0][0])[i] * window[i];
            w.kernel[o][c][p][q] -= learning_rate * total;
          }
        }
    for (int o = 0; o < Out; ++o) {
      float total = 0;
      for (int i = 0; i < area; ++i)
        total += (&error[o][0][0])[i];
      w.bias[o] -= learning_rate * total;
    }
  }
};

using First = Layer<1, 6, 28>;
using Second = Layer<6, 12, 12>;

struct Weights {
  First::Weights first;
  Second::Weights second;
  float dense[10][192];
  float bias[10];
};

inline void step(Weights &w, const std::uint8_t *pixels, Index label) {
  alignas(64) float image[1][28][28];
  for (int i = 0; i < 28 * 28; ++i)
    (&image[0][0][0])[i] = pixels[i] / 255.0F;
  First first;
  Second second;
  first.forward(w.first, image);
  second.forward(w.second, first.pooled);
  const float *features = &second.pooled[0][0][0];
  float scores[10];
  for (int o = 0; o < 10; ++o) {
    float total = w.bias[o];
    for (int i = 0; i < 192; ++i)
      total += w.dense[o][i] * features[i];
    scores[o] = total;
  }
  logistic(scores, 10);

  float d_features[12][4][4] = {};
  for (int o = 0; o < 10; ++o) {
    float error = (scores[o] - (o == label)) * scores[o] * (1 - scores[o]);
    for (int i = 0; i < 192; ++i) {
      (&d_features[0][0][0])[i] += error * w.dense[o][i];
      w.dense[o][i] -= learning_rate * error * features[i];
    }
    w.bias[o] -= learning_rate * error;
  }
  second.find_error(d_features);
  float d_pooled[6][12][12] = {};
  second.backward(w.second, d_pooled);
  second.update(w.second, first.pooled);
  first.find_error(d_pooled);
  first.update(w.first, image);
}

inline void train(const Problem &p) {
  static const auto images = as_pixels(p);
  for (Index i = 0; i < p.batch; ++i)
    step(*reinterpret_cast<Weights *>(p.out), &images[i * 28 * 28], i % 10);
}

} // namespace network

#endif
