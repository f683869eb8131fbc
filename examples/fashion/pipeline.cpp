// Normalises, blurs and pools each image of a batch.
//
// This file is compiled twice: with the plugin, where BUILD is `with_plugin`,
// and without it, where BUILD is `without_plugin`.

#include "pipeline.hpp"

namespace {

using namespace arx;
using fashion::k, fashion::m, fashion::n;

/// To a mean of 0 and a variance of 1.
Array<float, m, n> normalise(View<std::uint8_t, m, n> image) {
  const auto pixels = cast<float>(image);
  const auto centred = pixels - mean(pixels);
  return centred * (1 / sqrt(mean(centred * centred) + 1e-6F));
}

Array<float, m, n> blur(View<float, m + 2, n + 2> a) {
  return imap(a.shape() - 2, [&](Int i, Int j) {
    return sum(3, 3, [&](Int p, Int q) { return a(i + p, j + q); }) / 9;
  });
}

Array<float, m, n> pool(View<float, 2 * m, 2 * n> a) {
  return imap(a.shape() / 2, [&](Int i, Int j) {
    return sum(2, 2, [&](Int p, Int q) { return a(2 * i + p, 2 * j + q); }) / 4;
  });
}

} // namespace

[[arx::extract]] void
fashion::BUILD::prepare(View<std::uint8_t, k, 2 * m + 2, 2 * n + 2> images,
                        Ref<float, k, m, n> out) {
  out = imap(images.extent(0),
             [&](Int i) { return pool(blur(normalise(images(i)))); });
}
