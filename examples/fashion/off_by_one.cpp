// The pipeline's blur with a mistake, which the plugin refuses: it reads one
// row too far down.

#include <arx/arx.hpp>

using namespace arx;
constexpr Size<"m"> m;
constexpr Size<"n"> n;

[[arx::extract]] Array<float, m, n> blur(View<float, m + 2, n + 2> a) {
  return imap(a.shape() - 2, [&](Int i, Int j) {
    return sum(3, 3, [&](Int p, Int q) { return a(i + p + 1, j + q); }) / 9;
  });
}
