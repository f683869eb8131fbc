// A kernel of each linkage. Each adds 1000 to its answer if it was extracted.

#ifndef ARX_TEST_KERNELS_HPP
#define ARX_TEST_KERNELS_HPP

#include <arx/arx.hpp>

inline constexpr arx::Size<"n"> n;

inline int bonus() { return arx::extracted() ? 1000 : 0; }

[[arx::extract]] int last(arx::View<int, n + 1> a);

[[arx::extract]] inline arx::Array<int, n> doubled(arx::View<int, n> a) {
  return arx::imap(a.extent(0), [&](arx::Int i) { return 2 * a(i) + bonus(); });
}

template <class T> [[arx::extract]] T total(arx::View<T, n> a) {
  return static_cast<T>(arx::sum(a)) + bonus();
}

/// Reaches the template only through a body that is loaded late from a PCH.
inline int total_of_ints(arx::View<int, n> a) { return total<int>(a); }

/// Calls the kernels from kernels.cpp.
int from_other_file(arx::View<int, n> a);

#endif
