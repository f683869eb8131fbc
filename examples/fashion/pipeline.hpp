// The two builds of the image pipeline.

#ifndef ARX_EXAMPLES_FASHION_PIPELINE_HPP
#define ARX_EXAMPLES_FASHION_PIPELINE_HPP

#include <arx/arx.hpp>

namespace fashion {

constexpr arx::Size<"k"> k;
constexpr arx::Size<"m"> m;
constexpr arx::Size<"n"> n;

using Images = arx::View<std::uint8_t, k, 2 * m + 2, 2 * n + 2>;
using Prepared = arx::Ref<float, k, m, n>;

namespace with_plugin {
void prepare(Images images, Prepared out);
} // namespace with_plugin

namespace without_plugin {
void prepare(Images images, Prepared out);
} // namespace without_plugin

} // namespace fashion

#endif
