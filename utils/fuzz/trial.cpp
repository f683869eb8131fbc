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
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <cstring>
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
constexpr rlim_t max_processor_seconds = 20;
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

  /// Notes what the memory holds.
  void remember() { before.assign(begin(), end()); }

  /// Lets these bytes have changed, if they are here.
  void excuse(std::span<const char> bytes) {
    if (!bytes.empty() && std::less_equal<>()(begin(), bytes.data()) &&
        std::less<>()(bytes.data(), end()))
      std::ranges::copy(bytes, before.begin() + (bytes.data() - begin()));
  }

  bool has_changed() const {
    return !std::equal(before.begin(), before.end(), begin());
  }

private:
  const std::size_t page = sysconf(_SC_PAGESIZE);
  std::size_t room;
  char *base;
  std::vector<char> before;
};

/// Memory that a later argument may share.
struct Buffer {
  std::type_index type;
  Int low, high;
  void *data;
  Int count;
  /// Where `data` lies among `room` elements that are all within the range.
  Int offset, room;
  Loan loan;
};

struct Trial {
  int number = 0;
  std::mt19937_64 random;
  std::vector<std::unique_ptr<Mapping>> mappings;
  std::vector<Buffer> buffers;
  /// Each prints an argument as it then is.
  std::vector<std::function<void(const char *)>> arguments;
  /// The arguments' memory. No other may change.
  std::vector<std::span<const char>> passed;
  bool overlaps = false;
} trial;

Int between(Int low, Int high) {
  need(low <= high);
  return low + static_cast<Int>(trial.random() % (high - low + 1));
}

template <class T> T draw_element(Int low, Int high, Filling filling) {
  if (filling == Filling::extreme) {
    const std::uint64_t bits = trial.random();
    const std::uint64_t edge = std::uint64_t{1} << (8 * sizeof(T) - 1);
    const std::uint64_t near[] = {edge, edge, 0, edge >> (4 * sizeof(T))};
    return static_cast<T>(bits % 3 == 0
                              ? bits >> 1 ^ bits << 63
                              : near[bits / 3 % 4] + bits / 12 % 4 - 2);
  }
  if (filling == Filling::fractions)
    return static_cast<T>(static_cast<double>(between(1, 1LL << 53)) * 0x1p-51 *
                          (between(0, 1) == 0 ? 1 : -1));
  if (filling == Filling::cancelling) {
    const double large = std::ldexp(8.0, std::numeric_limits<T>::digits);
    const double terms[] = {large, -large, 1};
    return static_cast<T>(terms[between(0, 2)]);
  }
  return low > high ? T{} : static_cast<T>(between(low, high));
}

/// A place that starts with an earlier argument, or overlaps it in part.
template <class T>
std::pair<T *, Loan> draw_overlap(Int count, Int low, Int high) {
  for (const Buffer &earlier : trial.buffers) {
    const Int first = std::max(-earlier.offset, 1 - count);
    const Int last =
        std::min(earlier.count - 1, earlier.room - earlier.offset - count);
    if (earlier.type != typeid(T) || earlier.low != low ||
        earlier.high != high || first > last || between(0, 1) == 0)
      continue;
    const Int shifts[] = {0, between(-2, 2), between(first, last)};
    trial.overlaps = true;
    return {static_cast<T *>(earlier.data) +
                std::clamp(shifts[between(0, 2)], first, last),
            earlier.loan};
  }
  return {nullptr, Loan::none};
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
    } catch (const arx::contract_error &error) {
      if (std::strstr(error.what(), "audit") != nullptr)
        std::printf("audit %s\n", error.what());
      else if (std::strstr(error.what(), "' overlaps '") != nullptr)
        std::printf("inseparable\n");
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
  return x;
}

template <class T>
T *draw(const Shape &shape, Int low, Int high, Filling filling, bool shared) {
  const Int count = arx::product(shape);
  need(low <= high || count == 0);
  auto [data, loan] = shared ? draw_overlap<T>(count, low, high)
                             : std::pair<T *, Loan>(nullptr, Loan::none);
  if (data == nullptr) {
    Mapping &pages = *trial.mappings.emplace_back(
        std::make_unique<Mapping>(count * sizeof(T)));
    const std::span all(reinterpret_cast<T *>(pages.begin()),
                        reinterpret_cast<T *>(pages.end()));
    const Int room = std::ssize(all);
    const Int offset = between(0, 2) == 0 ? 0 : room - count;
    data = all.data() + offset;
    for (T &x : all)
      x = draw_element<T>(low, high, filling);
    if (filling == Filling::non_finite && count > 0) {
      using Limits = std::numeric_limits<T>;
      const T odd[] = {Limits::quiet_NaN(), Limits::infinity(),
                       static_cast<T>(-Limits::infinity())};
      for (Int left = between(0, 3); left > 0; --left)
        data[between(0, count - 1)] = odd[between(0, 2)];
    }
    pages.remember();
    if (shared)
      trial.buffers.push_back(
          {typeid(T), low, high, data, count, offset, room, Loan::kept});
  }
  trial.passed.emplace_back(reinterpret_cast<const char *>(data),
                            count * sizeof(T));
  if (loan != Loan::moved)
    trial.arguments.emplace_back(
        [shape, at = data](const char *role) { print(role, shape, at); });
  return data;
}

template <class T> void fill(T *data, Int count, Int low, Int high, Loan loan) {
  std::generate_n(data, count,
                  [&] { return static_cast<T>(between(low, high)); });
  if (loan != Loan::none)
    trial.buffers.push_back(
        {typeid(T), low, high, data, count, 0, count, loan});
}

template <class T> void flaw(T *data, Int count, Int value) {
  if (count > 0 && between(0, 2) == 0)
    data[between(0, 2) == 0 ? 0 : between(0, count - 1)] =
        static_cast<T>(value);
}

Shape draw_strides(const Shape &shape, bool written) {
  Shape strides = shape;
  const bool by_columns = between(0, 3) == 0;
  Int stride = between(0, 3) == 0 ? 2 : 1;
  for (Int k = 0; k < shape.size(); ++k) {
    const Int axis = by_columns ? k : shape.size() - 1 - k;
    strides[axis] = stride;
    stride *= std::max<Int>(shape[axis], 1);
    stride = written || between(0, 2) > 0 ? stride + between(0, 2)
                                          : stride / 2 * between(0, 1);
  }
  return strides;
}

Shape reach(const Shape &shape, const Shape &strides) {
  return arx::Vec<1>(
      arx::product(shape) == 0 ? 0 : arx::sum((shape - 1) * strides) + 1);
}

void watch(const void *argument, void (*show)(const char *, const void *)) {
  trial.arguments.emplace_back([=](const char *role) { show(role, argument); });
}

Call::Call() {
  for (const auto &print_argument : trial.arguments)
    print_argument("in");
}

Call::~Call() {
  for (const auto &print_argument : trial.arguments)
    print_argument("after");
  for (const auto &pages : trial.mappings) {
    for (const auto bytes : trial.passed)
      pages->excuse(bytes);
    if (pages->has_changed())
      std::printf("stray write\n");
  }
}

#define FUZZ_INSTANTIATE(T)                                                    \
  template T draw<T>(Int, Int);                                                \
  template T *draw<T>(const Shape &, Int, Int, Filling, bool);                 \
  template void fill<T>(T *, Int, Int, Int, Loan);                             \
  template void flaw<T>(T *, Int, Int);                                        \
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
