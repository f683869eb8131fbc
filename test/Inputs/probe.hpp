// Creates the file that ARX_TEST_WITNESS names when an extracted kernel is
// first called, so that utils/compare.py can tell that one was.

#ifndef ARX_TEST_PROBE_HPP
#define ARX_TEST_PROBE_HPP

#include <cstdio>
#include <cstdlib>

inline void arx_test_witness() {
  [[maybe_unused]] static const bool created = [] {
    const char *path = std::getenv("ARX_TEST_WITNESS");
    std::FILE *file = path != nullptr ? std::fopen(path, "w") : nullptr;
    return file != nullptr && std::fclose(file) == 0;
  }();
}

#define ARX_ON_KERNEL_CALL() ::arx_test_witness()

#endif
