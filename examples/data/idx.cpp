// Reads images and labels in MNIST's IDX format, gzipped or not.

#include "idx.hpp"

#include <cerrno>
#include <cstring>
#include <memory>
#include <stdexcept>
#include <unistd.h>
#include <vector>
#include <zlib.h>

namespace idx {
namespace {

using namespace arx;
using std::to_string;
using Bytes = std::vector<std::uint8_t>;

[[noreturn]] void refuse(const std::string &path, const std::string &why) {
  throw std::runtime_error(path + ": " + why);
}

std::string locate(const std::string &path) {
  for (const std::string &name : {path, path + ".gz"})
    if (access(name.c_str(), F_OK) == 0)
      return name;
  refuse(path, "no such file, with or without .gz");
}

/// Reads up to `count` bytes. Memory grows only as they arrive, whatever a
/// header claims.
Bytes read_bytes(gzFile file, const std::string &path, Int count) {
  Bytes bytes;
  while (std::ssize(bytes) < count) {
    const Int had = std::ssize(bytes);
    const Int wanted = std::min<Int>(count - had, 1 << 20);
    bytes.resize(had + wanted);
    const int got = gzread(file, &bytes[had], static_cast<unsigned>(wanted));
    int status = Z_OK;
    gzerror(file, &status);
    if (status == Z_ERRNO)
      refuse(path, std::strerror(errno));
    if (status != Z_OK)
      refuse(path, status == Z_BUF_ERROR
                       ? "truncated: the gzip stream ends early"
                       : "the gzip stream is corrupt");
    bytes.resize(had + got);
    if (got < wanted)
      break;
  }
  return bytes;
}

/// Reads a file of unsigned bytes, each item of which has the shape `item`.
template <Int R>
ArrayOf<std::uint8_t, R + 1> read_items(const std::string &path, Vec<R> item) {
  const std::unique_ptr<gzFile_s, decltype(&gzclose)> file(
      gzopen(path.c_str(), "rb"), gzclose);
  if (!file)
    refuse(path, std::strerror(errno));
  const auto next_word = [&] {
    const Bytes b = read_bytes(file.get(), path, 4);
    if (b.size() < 4)
      refuse(path, "truncated: the header is incomplete");
    return Int{b[0]} << 24 | b[1] << 16 | b[2] << 8 | b[3];
  };

  constexpr Int unsigned_bytes = 0x800;
  if (next_word() != unsigned_bytes + R + 1)
    refuse(path, "not an IDX file of bytes of rank " + to_string(R + 1));
  const Int count = next_word();
  for (const Int wanted : item)
    if (const Int extent = next_word(); extent != wanted)
      refuse(path, "an image has a side of " + to_string(extent) + ", not " +
                       to_string(wanted));
  if (count == 0)
    refuse(path, "holds no items");

  const Int size = count * product(item);
  const Bytes bytes = read_bytes(file.get(), path, size + 1);
  if (std::ssize(bytes) < size)
    refuse(path, "truncated: holds " + to_string(bytes.size()) + " of " +
                     to_string(size) + " bytes");
  if (std::ssize(bytes) > size)
    refuse(path,
           "holds more than the " + to_string(count) + " items in its header");
  ArrayOf<std::uint8_t, R + 1> items(count, item);
  std::copy(bytes.begin(), bytes.end(), items.begin());
  return items;
}

} // namespace

Dataset read(const std::string &folder, const std::string &part) {
  const std::string images = locate(folder + "/" + part + "-images-idx3-ubyte");
  const std::string labels = locate(folder + "/" + part + "-labels-idx1-ubyte");
  Dataset data{read_items(images, Vec(28, 28)), read_items(labels, Vec<0>())};
  if (data.labels.size() != data.images.extent(0))
    refuse(labels, to_string(data.labels.size()) + " labels for the " +
                       to_string(data.images.extent(0)) + " images of " +
                       images);
  if (const int highest = max(data.labels); highest > 9)
    refuse(labels, "the label " + to_string(highest) + " is not below 10");
  return data;
}

} // namespace idx
