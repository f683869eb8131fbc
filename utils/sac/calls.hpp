// Prints calls of C++ functions and their outcomes, for compare_sac.py to
// repeat in SaC. A value is printed as its rank, its extents and its elements.

#ifndef ARX_UTILS_SAC_CALLS_HPP
#define ARX_UTILS_SAC_CALLS_HPP

#include <arx/arx.hpp>

#include <cstdio>
#include <tuple>

#pragma clang diagnostic ignored "-Wc++26-extensions"

namespace sac {

template <class T> void print_number(T x) {
  if constexpr (std::is_floating_point_v<T>)
    std::printf(" %.17e", static_cast<double>(x));
  else if constexpr (std::is_unsigned_v<T>)
    std::printf(" %llu", static_cast<unsigned long long>(x));
  else
    std::printf(" %lld", static_cast<long long>(x));
}

/// Tuples, structs and vectors of fixed length take a line for each part.
template <class T> void print(const char *role, const T &value) {
  if constexpr (arx::AnyArray<T>) {
    std::printf("%s %d", role, static_cast<int>(value.rank()));
    for (const arx::Int extent : value.shape())
      print_number(extent);
    for (const auto &x : arx::ArrayOf<arx::element_t<T>, arx::rank_v<T>>(value))
      print_number(x);
    std::printf("\n");
  } else if constexpr (std::is_base_of_v<arx::Vec<arx::dyn>, T>) {
    print(role, arx::imap(value.size(), [&](arx::Int k) { return value[k]; }));
  } else if constexpr (arx::Scalar<T> || std::is_enum_v<T>) {
    std::printf("%s 0", role);
    print_number(value);
    std::printf("\n");
  } else {
    const auto &[... parts] = value;
    (print(role, parts), ...);
  }
}

/// A call that must stop the SaC program, with a message that names `function`.
template <class... A> void stops(const char *function, const A &...arguments) {
  std::printf("call %s\n", function);
  (print("in", arguments), ...);
  std::printf("stopped\n");
}

/// Calls `f`, whose name in SaC is `function`; "name:int" is its overload on
/// `int`. It is given copies of the arguments.
template <class F, class... A>
void call(const char *function, F f, A... arguments) {
  std::printf("call %s\n", function);
  (print("in", arguments), ...);
  try {
    if constexpr (std::is_void_v<decltype(f(arguments...))>)
      f(arguments...);
    else
      print("out", f(arguments...));
    (print("after", arguments), ...);
  } catch (const arx::contract_error &) {
    std::printf("stopped\n");
  }
}

} // namespace sac

#define SAC_CALL(f, ...) ::sac::call(#f, f __VA_OPT__(, ) __VA_ARGS__)

#endif
