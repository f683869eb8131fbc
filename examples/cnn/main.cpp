// Trains the network, one image a step, and tests it.

#include "../data/idx.hpp"
#include "network.hpp"

#include <charconv>
#include <chrono>
#include <cstdio>
#include <unistd.h>

namespace {

using arx::Int;

constexpr const char *usage = R"(usage: cnn [--data DIR] [--steps N] [--rate R]

Trains a convolutional network on images of 28 by 28 pixels, and tests it.

  --data DIR  the four IDX files of MNIST or Fashion-MNIST, gzipped or not
              (default: /usr/share/datasets/fashion-mnist)
  --steps N   images to learn from, in file order and over again (default: 60000)
  --rate R    the learning rate (default: 0.5)
)";

struct Options {
  std::string data = idx::fashion_mnist;
  Int steps = 60000;
  float rate = 0.5F;
  bool help = false;
};

template <class T>
T number(const std::string &text, T least, const char *wanted) {
  T value{};
  const char *end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error != std::errc() || stop != end || !std::isfinite(value) ||
      value < least)
    throw std::invalid_argument(std::string(wanted) + ", not '" + text + "'");
  return value;
}

Options parse(int count, char **words) {
  Options options;
  for (int i = 1; i < count; ++i) {
    const std::string word = words[i];
    const std::string name = word.substr(0, word.find('='));
    const auto value = [&]() -> std::string {
      if (name != word)
        return word.substr(name.size() + 1);
      if (++i == count)
        throw std::invalid_argument(name + " needs a value");
      return words[i];
    };
    if (name == "--data")
      options.data = value();
    else if (name == "--steps")
      options.steps =
          number<Int>(value(), 1, "--steps needs a whole number above 0");
    else if (name == "--rate")
      options.rate =
          number<float>(value(), 0, "--rate needs a number, 0 or more");
    else if (word == "--help" || word == "-h")
      options.help = true;
    else
      throw std::invalid_argument("unknown argument '" + word + "'");
  }
  return options;
}

/// Gives the mean loss.
double train(cnn::Weights &weights, const idx::Dataset &data,
             const Options &options) {
  const bool terminal = isatty(STDERR_FILENO) != 0;
  double total = 0;
  for (Int step = 1; step <= options.steps; ++step) {
    const Int i = (step - 1) % data.labels.size();
    total += cnn::train(weights, data.images(i), data.labels(i), options.rate);
    if (terminal && step % 500 == 0)
      std::fprintf(stderr, "\rstep %ld of %ld, loss so far %.4f", step,
                   options.steps, total / static_cast<double>(step));
  }
  if (terminal)
    std::fputs("\r\033[K", stderr);
  return total / static_cast<double>(options.steps);
}

Int count_correct(const cnn::Weights &weights, const idx::Dataset &data) {
  return arx::sum(data.labels.size(), [&](Int i) {
    return cnn::classify(weights, data.images(i)) == data.labels(i);
  });
}

void run(const Options &options) {
  const idx::Dataset training = idx::read(options.data, "train");
  const idx::Dataset test = idx::read(options.data, "t10k");
  cnn::Weights weights = cnn::initial_weights();

  const auto start = std::chrono::steady_clock::now();
  const double loss = train(weights, training, options);
  const std::chrono::duration<double, std::micro> time =
      std::chrono::steady_clock::now() - start;

  std::printf("mean loss: %.6f\n", loss);
  std::printf("correct: %ld of %ld\n", count_correct(weights, test),
              test.labels.size());
  std::printf("time per step: %.1f us\n",
              time.count() / static_cast<double>(options.steps));
}

} // namespace

int main(int count, char **words) try {
  const Options options = parse(count, words);
  if (options.help)
    std::fputs(usage, stdout);
  else
    run(options);
  return 0;
} catch (const std::invalid_argument &error) {
  std::fprintf(stderr, "cnn: %s (see cnn --help)\n", error.what());
  return 2;
} catch (const std::exception &error) {
  std::fprintf(stderr, "cnn: %s\n", error.what());
  return 1;
}
