// The bridge between C++ and extracted kernels. Only the plugin names these
// templates: it finds them by name, and gives all their arguments explicitly.

#ifndef ARX_DETAIL_ENTRY_HPP
#define ARX_DETAIL_ENTRY_HPP

#ifdef __has_cpp_attribute
#if __has_cpp_attribute(arx::extract)

#include "failure.hpp"

#include <cstddef>
#include <new>
#include <type_traits>
#include <utility>

/// A statement that runs before each call from C++ into a kernel. Define it
/// before including any of our headers to count or trace those calls.
#ifndef ARX_ON_KERNEL_CALL
#define ARX_ON_KERNEL_CALL() static_cast<void>(0)
#endif

/// In libarxrt: the text of the last check that failed on this thread.
extern "C" [[gnu::visibility("default")]] const char *arxrt_failure() noexcept;

namespace arx::detail {

/// Takes the address of each argument, and storage for the result.
using Kernel = int(void *const *arguments, void *result);

enum KernelStatus : int { succeeded, check_failed, out_of_memory };

[[noreturn, gnu::cold, gnu::noinline]] inline void raise_status(int status) {
  if (status == check_failed)
    raise(arxrt_failure());
#ifdef __cpp_exceptions
  throw std::bad_alloc();
#else
  raise("out of memory");
#endif
}

/// A kernel has none of the type information that sanitizers look for at an
/// indirect call.
[[gnu::always_inline, gnu::nodebug,
  clang::no_sanitize("function", "cfi-icall", "kcfi")]] inline void
run_kernel(Kernel *kernel, void *const *arguments, void *result) {
  if (const int status = kernel(arguments, result)) [[unlikely]]
    raise_status(status);
}

/// The bytes of a kernel's result. It cannot be copied, so it is made where the
/// marked function's own result belongs, and no constructor of that is called.
template <class Result> struct InPlace {
  [[gnu::always_inline, gnu::nodebug]] InPlace(Kernel *kernel,
                                               void *const *arguments) {
    run_kernel(kernel, arguments, bytes);
  }
  InPlace(const InPlace &) = delete;
  InPlace &operator=(const InPlace &) = delete;

  alignas(Result) unsigned char bytes[sizeof(Result)];
};

template <class Result>
using Returned =
    std::conditional_t<std::is_class_v<Result> || std::is_union_v<Result>,
                       InPlace<Result>, Result>;

/// The body that the plugin gives to a marked function.
template <class Result, class... Pointers>
[[gnu::always_inline, gnu::nodebug]] inline Returned<Result>
call_kernel(Kernel *kernel, Pointers... pointers) {
  ARX_ON_KERNEL_CALL();
  void *const arguments[] = {pointers..., nullptr};
  if constexpr (std::is_void_v<Result>) {
    run_kernel(kernel, arguments, nullptr);
  } else if constexpr (std::is_same_v<Returned<Result>, Result>) {
    Result result;
    run_kernel(kernel, arguments, &result);
    return result;
  } else {
    return {kernel, arguments};
  }
}

/// Like `InPlace`, for an object whose bytes are already there.
template <class Object> struct Relocated {
  explicit Relocated(void *from) {
    __builtin_memcpy(bytes, from, sizeof bytes);
  }
  Relocated(const Relocated &) = delete;
  Relocated &operator=(const Relocated &) = delete;

  static Relocated from(void *address) { return Relocated(address); }

  alignas(Object) unsigned char bytes[sizeof(Object)];
};

/// The kernel has run the argument's constructor, so none may run here. But it
/// keeps the memory of its arrays, which an rvalue reference could take.
template <class Parameter>
[[clang::no_sanitize("function", "cfi-icall", "kcfi")]] decltype(auto)
argument_at(void *address) {
  using Object = std::remove_cvref_t<Parameter>;
  Object &object = *static_cast<Object *>(address);
  if constexpr (std::is_lvalue_reference_v<Parameter> ||
                (std::is_reference_v<Parameter> &&
                 std::is_trivially_destructible_v<Object>)) {
    return static_cast<Parameter>(object);
  } else if constexpr (std::is_trivially_move_constructible_v<Object>) {
    return Object(std::move(object));
  } else if constexpr (std::is_reference_v<Parameter> ||
                       std::is_trivially_copy_constructible_v<Object> ||
                       !std::is_move_constructible_v<Object>) {
    return Object(std::as_const(object));
  } else {
    // Both classes are returned in the caller's memory.
    void *const make = reinterpret_cast<void *>(&Relocated<Object>::from);
    return reinterpret_cast<Object (*)(void *)>(make)(address);
  }
}

template <auto function, class... Parameters, std::size_t... i>
  requires(!std::is_member_function_pointer_v<decltype(function)>)
decltype(auto) call_with(void *const *arguments, std::index_sequence<i...>) {
  return function(argument_at<Parameters>(arguments[i])...);
}

template <auto member, class Object, class... Parameters, std::size_t... i>
  requires std::is_member_function_pointer_v<decltype(member)>
decltype(auto) call_with(void *const *arguments, std::index_sequence<0, i...>) {
  return (argument_at<Object>(arguments[0]).*
          member)(argument_at<Parameters>(arguments[i])...);
}

/// Lets a kernel call an `[[arx::external]]` function as it would a kernel. The
/// first parameter of a member function is a reference to its object. Any
/// exception but a failed allocation ends the program: the function was trusted
/// to be total.
template <auto function, class Result, class... Parameters>
int call_external(void *const *arguments, void *result) noexcept {
  const auto call = [&]() -> Result {
    return detail::call_with<function, Parameters...>(
        arguments, std::index_sequence_for<Parameters...>());
  };
#ifdef __cpp_exceptions
  try {
#endif
    if constexpr (std::is_void_v<Result>)
      call();
    else
      ::new (result) Result(call());
#ifdef __cpp_exceptions
  } catch (const std::bad_alloc &) {
    return out_of_memory;
  }
#endif
  return succeeded;
}

} // namespace arx::detail

#endif
#endif
#endif
