// Reads images and labels in MNIST's IDX format, gzipped or not.

#ifndef ARX_EXAMPLES_IDX_HPP
#define ARX_EXAMPLES_IDX_HPP

#include <arx/arx.hpp>

#include <string>

namespace idx {

/// Where Debian's package dataset-fashion-mnist keeps its files.
inline constexpr const char *fashion_mnist =
    "/usr/share/datasets/fashion-mnist";

/// At least one image, with a label below 10 for each.
struct Dataset {
  arx::Array<std::uint8_t, arx::dyn, 28, 28> images;
  arx::Array<std::uint8_t, arx::dyn> labels;
};

/// Reads the part called "train" or "t10k". Throws `std::runtime_error`, with
/// the name of the file, if one is missing or is not what it should be.
Dataset read(const std::string &folder, const std::string &part);

} // namespace idx

#endif
