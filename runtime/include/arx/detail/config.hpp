// The index type, the limits on arrays, and what differs between compilers.

#ifndef ARX_DETAIL_CONFIG_HPP
#define ARX_DETAIL_CONFIG_HPP

#if __cplusplus < 202002L
#error "arrextract needs C++20: compile with -std=c++20 or later"
#endif

#include <cstdint>

// Without the plugin our attributes mean nothing. With it, a misspelt one
// should still be reported.
#if defined(__clang__)
#if !__has_cpp_attribute(arx::extract)
#pragma clang diagnostic ignored "-Wunknown-attributes"
#endif
#elif defined(__GNUC__)
#pragma GCC diagnostic ignored_attributes "arx::"
#endif

#if __has_cpp_attribute(clang::lifetimebound)
#define ARX_LIFETIMEBOUND [[clang::lifetimebound]]
#else
#define ARX_LIFETIMEBOUND
#endif

namespace arx {

/// All sizes and indices. Signed, so that `n - k` cannot wrap.
using Int = std::int64_t;

/// The most axes that an array may have.
inline constexpr Int max_rank = 16;

/// The bound on the product of an array's non-zero extents. It leaves room for
/// index arithmetic to be proved not to overflow.
inline constexpr Int max_elements = Int{1} << 56;

/// The `R` of a `Vec<R>` whose length is known only at run time.
inline constexpr Int any_rank = -1;

} // namespace arx

#endif
