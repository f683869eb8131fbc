// The main program for generated kernels: `program KERNEL=TRIALS...`.
//
// Each kernel runs in a process of its own, so that a crash is laid at its
// door.

#include "trial.hpp"

#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <charconv>
#include <cstdio>
#include <cstdlib>
#include <functional>
#include <limits>
#include <map>
#include <memory>
#include <random>
#include <span>
#include <string>
#include <typeindex>
#include <vector>

namespace fuzz {
namespace {

/// The generator bounds its values on the assumption that no size is larger.
constexpr Int max_size = 200;
/// A busy machine is no failure, so only a deadlock meets the clock's limit.
constexpr rlim_t max_processor_seconds = 60;
constexpr unsigned max_seconds = 1800;

struct NoInput {};

class Mapping {
public:
  explicit Mapping(std::size_t bytes) : room((bytes + page - 1) / page * page) {
    base = static_cast<char *>(mmap(nullptr, room + 2 * page, PROT_NONE,
                                    MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
    if (base == MAP_FAILED ||
        mprotect(begin(), room, PROT_READ | PROT_WRITE) != 0)
      std::abort();
  }
  Mapping(const Mapping &) = delete;
  Mapping &operator=(const Mapping &) = delete;
  ~Mapping() { munmap(base, room + 2 * page); }

  char *begin() const { return base + page; }
  char *end() const { return begin() + room; }

private:
  const std::size_t page = sysconf(_SC_PAGESIZE);
  std::size_t room;
  char *base;
};

struct Buffer {
  std::type_index type;
  void *data;
  Int count;
};

struct Trial {
  int number = 0;
  std::mt19937_64 random;
  std::vector<std::unique_ptr<Mapping>> mappings;
  std::vector<Buffer> buffers;
  /// Each prints an argument as it then is.
  std::vector<std::function<void(const char *)>> arguments;
  bool overlaps = false;
} trial;

Int between(Int low, Int high) {
  need(low <= high);
  return low + static_cast<Int>(trial.random() % (high - low + 1));
}

std::map<std::string, void (*)()> &kernels() {
  static std::map<std::string, void (*)()> all;
  return all;
}

void run_trials(const std::string &name, int trials) {
  const rlimit limit = {max_processor_seconds, max_processor_seconds};
  setrlimit(RLIMIT_CPU, &limit);
  alarm(max_seconds);
  for (int number = 0; number < trials; ++number) {
    trial = {};
    trial.number = number;
    std::seed_seq seed(name.begin(), name.end());
    trial.random.seed(std::mt19937_64(seed)() + number);
    std::printf("call %s\n", name.c_str());
    try {
      kernels().at(name)();
      for (const auto &print_argument : trial.arguments)
        print_argument("after");
    } catch (const arx::contract_error &) {
      std::printf("stopped\n");
    } catch (const NoInput &) {
      std::printf("skipped\n");
    }
    std::printf(trial.overlaps ? "end overlapping\n" : "end\n");
    std::fflush(stdout);
  }
}

} // namespace

Int draw_size() {
  constexpr Int ranges[][2] = {{0, 0},  {1, 1},   {0, 2},  {0, 3},
                               {1, 4},  {2, 5},   {0, 9},  {3, 9},
                               {7, 20}, {15, 37}, {38, 70}};
  if (trial.number >= static_cast<int>(std::size(ranges)))
    return between(max_size * 3 / 4, max_size);
  return between(ranges[trial.number][0], ranges[trial.number][1]);
}

Shape draw_shape() {
  Shape shape;
  for (int axis = 0; axis < (trial.number + 1) % 4; ++axis)
    shape = arx::concat(
        shape, arx::Vec<1>(std::min<Int>(draw_size(), between(5, 33))));
  return shape;
}

void need(bool condition) {
  if (!condition)
    throw NoInput();
}

template <class T>
void print(const char *role, const Shape &shape, const T *elements) {
  std::string line = role;
  const auto append = [&](auto number, auto... format) {
    char text[32] = " ";
    line.append(text,
                std::to_chars(text + 1, std::end(text), number, format...).ptr);
  };
  append(shape.size());
  for (const Int extent : shape)
    append(extent);
  for (const T x : std::span(elements, arx::product(shape))) {
    if constexpr (std::is_floating_point_v<T>)
      append(x, std::chars_format::scientific);
    else
      append(static_cast<Int>(x));
  }
  std::puts(line.c_str());
}

template <class T> T draw(Int low, Int high) {
  const T x = static_cast<T>(between(low, high));
  trial.arguments.emplace_back([x](const char *role) { print(role, {}, &x); });
  trial.arguments.back()("in");
  return x;
}

template <class T>
T *draw(const Shape &shape, Int low, Int high, Filling filling) {
  const Int count = arx::product(shape);
  T *data = nullptr;
  // Arrays of indices are left alone: only data is drawn from below zero or as
  // a type other than Int.
  const bool is_data = low < 0 || !std::is_same_v<T, Int>;
  for (const Buffer &earlier : trial.buffers)
    if (filling == Filling::overlapping && earlier.type == typeid(T) &&
        earlier.count >= count && between(0, 2) == 0) {
      data = static_cast<T *>(earlier.data) + between(0, earlier.count - count);
      trial.overlaps = true;
    }
  if (data == nullptr) {
    const Mapping &pages = *trial.mappings.emplace_back(
        std::make_unique<Mapping>(count * sizeof(T)));
    data = between(0, 2) == 0 ? reinterpret_cast<T *>(pages.begin())
                              : reinterpret_cast<T *>(pages.end()) - count;
    std::generate_n(data, count,
                    [&] { return static_cast<T>(between(low, high)); });
    if (filling == Filling::non_finite && count > 0) {
      using Limits = std::numeric_limits<T>;
      const T odd[] = {Limits::quiet_NaN(), Limits::infinity(),
                       static_cast<T>(-Limits::infinity())};
      for (Int left = between(0, 3); left > 0; --left)
        data[between(0, count - 1)] = odd[between(0, 2)];
    }
    if (is_data)
      trial.buffers.push_back({typeid(T), data, count});
  }
  trial.arguments.emplace_back(
      [=](const char *role) { print(role, shape, data); });
  trial.arguments.back()("in");
  return data;
}

#define FUZZ_INSTANTIATE(T)                                                    \
  template T draw<T>(Int, Int);                                                \
  template T *draw<T>(const Shape &, Int, Int, Filling);                       \
  template void print<T>(const char *, const Shape &, const T *)
FUZZ_INSTANTIATE(bool);
FUZZ_INSTANTIATE(std::int8_t);
FUZZ_INSTANTIATE(std::int16_t);
FUZZ_INSTANTIATE(std::int32_t);
FUZZ_INSTANTIATE(std::int64_t);
FUZZ_INSTANTIATE(std::uint8_t);
FUZZ_INSTANTIATE(std::uint16_t);
FUZZ_INSTANTIATE(std::uint32_t);
FUZZ_INSTANTIATE(std::uint64_t);
FUZZ_INSTANTIATE(float);
FUZZ_INSTANTIATE(double);

Kernel::Kernel(const char *name, void (*run)()) { kernels()[name] = run; }

} // namespace fuzz

int main(int count, char **words) {
  for (const auto &[name, run] : fuzz::kernels()) {
    int trials = 0;
    for (const std::string_view word : std::span(words + 1, count - 1))
      if (word.starts_with(name + "="))
        trials = std::atoi(word.data() + name.size() + 1);
    if (trials == 0)
      continue;
    if (fork() == 0) {
      fuzz::run_trials(name, trials);
      _exit(0);
    }
    int status = 0;
    wait(&status);
    if (status != 0)
      std::printf("\ncall %s\ncrashed %d\nend\n", name.c_str(), status);
    std::fflush(stdout);
  }
}
