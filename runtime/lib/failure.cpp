// Writes the message of a failed check.

#include "failure.hpp"
#include "arxrt.hpp"
#include <algorithm>
#include <bit>
#include <charconv>
#include <cstring>

namespace arxrt {
namespace {

template <typename Number> void print(Text &text, Number value) {
  char digits[32];
  const char *end = std::to_chars(digits, std::end(digits), value).ptr;
  text << std::string_view(digits, end);
}

void print_vector(Text &text, const std::int64_t *vector) {
  text << "[";
  for (std::int64_t k = 1; k <= vector[0]; ++k)
    print(text << (k > 1 ? ", " : ""), vector[k]);
  text << "]";
}

void print_value(Text &text, Shown kind, std::uint64_t bits) {
  switch (kind) {
  case Shown::boolean:
    text << (bits ? "true" : "false");
    return;
  case Shown::signed_integer:
    return print(text, static_cast<std::int64_t>(bits));
  case Shown::unsigned_integer:
    return print(text, bits);
  case Shown::binary32:
    return print(text, std::bit_cast<float>(static_cast<std::uint32_t>(bits)));
  case Shown::binary64:
    return print(text, std::bit_cast<double>(bits));
  case Shown::vector:
    return print_vector(text, std::bit_cast<const std::int64_t *>(bits));
  }
}

} // namespace

Text &Text::operator<<(std::string_view more) {
  constexpr std::size_t capacity = sizeof characters - 1;
  std::size_t copied = more.copy(characters + length, capacity - length);
  length += copied;
  if (copied < more.size())
    std::fill_n(characters + length - 3, 3, '.');
  characters[length] = '\0';
  return *this;
}

Text &failure_text() {
  thread_local Text text{};
  return text;
}

} // namespace arxrt

const char *arxrt_failure() noexcept { return arxrt::failure_text().c_str(); }

void arxrt_fail(const char *message, const char *names,
                const std::uint64_t *values) noexcept {
  arxrt::Text &text = arxrt::failure_text();
  text.clear();
  text << message;
  for (const char *name = names; *name; name += std::strlen(name) + 1) {
    text << (name == names ? " for " : ", ") << name + 1 << " = ";
    arxrt::print_value(text, static_cast<arxrt::Shown>(*name), *values++);
  }
}
