// Runs both builds of the pipeline on the Fashion-MNIST test images, and prints
// how well they agree and how long they take.

#include "../data/idx.hpp"
#include "pipeline.hpp"

#include <chrono>
#include <cstdio>

namespace {

using namespace arx;

/// The least of three times, in milliseconds.
template <class F> double milliseconds(F run) {
  using Clock = std::chrono::steady_clock;
  std::chrono::duration<double, std::milli> least = Clock::duration::max();
  for (int repeat = 0; repeat < 3; ++repeat) {
    const auto start = Clock::now();
    run();
    least = std::min<decltype(least)>(least, Clock::now() - start);
  }
  return least.count();
}

bool builds_agree(const std::string &folder) {
  const auto images = idx::read(folder, "t10k").images;
  Array<float, dyn, 13, 13> expected(images.extent(0), 13, 13);
  Array<float, dyn, 13, 13> actual(expected.shape());
  const double plain =
      milliseconds([&] { fashion::without_plugin::prepare(images, expected); });
  const double extracted =
      milliseconds([&] { fashion::with_plugin::prepare(images, actual); });
  const float difference = max(abs(actual - expected));
  const bool agree = difference < 1e-4F;

  std::printf("normalised, blurred and pooled %ld images\n", images.extent(0));
  std::printf("without the plugin: %.2f ms\n", plain);
  std::printf("with the plugin: %.2f ms\n", extracted);
  std::printf("the results %s: the largest difference is %.1e\n",
              agree ? "agree" : "DIFFER", difference);
  std::printf("speed-up: %.1fx\n", plain / extracted);
  return agree;
}

} // namespace

int main(int count, char **words) try {
  if (count > 2 || (count == 2 && words[1][0] == '-')) {
    std::fprintf(stderr, "usage: fashion [DIR], by default %s\n",
                 idx::fashion_mnist);
    return 2;
  }
  return builds_agree(count == 2 ? words[1] : idx::fashion_mnist) ? 0 : 1;
} catch (const std::exception &error) {
  std::fprintf(stderr, "fashion: %s\n", error.what());
  return 1;
}
