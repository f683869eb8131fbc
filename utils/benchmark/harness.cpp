// Runs one kernel of one peer, and prints its time, memory and result as JSON.
//
//   PEER KERNEL THREADS SECONDS M N K BATCH A B C OUT
//
// The last four are the lengths of the arrays.

#include "harness.hpp"
#include <algorithm>
#include <atomic>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <malloc.h>
#include <string>
#include <vector>

namespace {

std::atomic<bool> watching = false;
std::atomic<Index> allocations = 0;
std::atomic<Index> live_bytes = 0;
std::atomic<Index> peak_bytes = 0;

void *note_allocation(void *block) {
  if (watching) {
    ++allocations;
    Index live = live_bytes += static_cast<Index>(malloc_usable_size(block));
    Index peak = peak_bytes;
    while (live > peak && !peak_bytes.compare_exchange_weak(peak, live)) {
    }
  }
  return block;
}

/// Numbers in [-scale, scale). peers/train.py makes the same ones.
float *sample(Index length, std::uint32_t seed, float scale) {
  auto *data =
      static_cast<float *>(std::aligned_alloc(64, length / 16 * 64 + 64));
  for (Index i = 0; i < length; ++i) {
    std::uint32_t x =
        (static_cast<std::uint32_t>(i) + (seed << 28U)) * 2654435761U;
    x = (x ^ (x >> 15U)) * 2246822519U;
    data[i] = static_cast<float>(static_cast<std::int32_t>(x) >> 8) * 0x1p-23F *
              scale;
  }
  return data;
}

/// Every element counts in one of these sums, so a single wrong one shows.
std::string digest(const float *data, Index length) {
  constexpr Index buckets = 1021;
  std::vector<double> sums(std::min(length, buckets));
  for (Index first = 0; first < length; first += buckets)
    for (Index i = 0; i < std::min(buckets, length - first); ++i)
      sums[i] += data[first + i];
  std::string text;
  for (double sum : sums) {
    char digits[32];
    std::snprintf(digits, sizeof digits, " %.9g", sum);
    text += digits;
  }
  return text;
}

template <class F> double seconds_for(Index calls, F run) {
  auto start = std::chrono::steady_clock::now();
  for (Index i = 0; i < calls; ++i)
    run();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start)
      .count();
}

/// The time of one call in the fastest batch. A batch lasts a millisecond or
/// more.
template <class F> double best_time(double budget, F run) {
  Index calls = 1;
  double spent = seconds_for(calls, run);
  while (spent < 1e-3)
    spent = seconds_for(calls *= 2, run);
  double best = spent;
  while (spent < budget) {
    double batch = seconds_for(calls, run);
    best = std::min(best, batch);
    spent += batch;
  }
  return best / static_cast<double>(calls);
}

} // namespace

// The C library's allocator, watched.
extern "C" {
// NOLINTBEGIN(readability-identifier-naming)
void *__libc_malloc(std::size_t size);
void *__libc_memalign(std::size_t alignment, std::size_t size);
void __libc_free(void *block);
// NOLINTEND(readability-identifier-naming)

void *malloc(std::size_t size) noexcept {
  return note_allocation(__libc_malloc(size));
}

void *aligned_alloc(std::size_t alignment, std::size_t size) noexcept {
  return note_allocation(__libc_memalign(alignment, size));
}

void free(void *block) noexcept {
  if (watching)
    live_bytes -= static_cast<Index>(malloc_usable_size(block));
  __libc_free(block);
}
}

int main(int argc, char **argv) {
  if (argc != 12) {
    std::fputs("this program is started by utils/benchmark/run.sh\n", stderr);
    return 2;
  }
  auto found = kernels.find(kernels.contains("*") ? "*" : argv[1]);
  if (found == kernels.end()) {
    std::puts("null");
    return 0;
  }
  auto number = [&](int place) -> Index { return std::atoll(argv[place]); };
  const Problem problem = {number(4),
                           number(5),
                           number(6),
                           number(7),
                           sample(number(8), 1, 1),
                           sample(number(9), 2, 1),
                           sample(number(10), 3, 1),
                           sample(number(11), 4, 0.25F),
                           {number(8), number(9), number(10), number(11)},
                           std::atoi(argv[2])};
  auto run = [&] { found->second(problem); };

  // The first call shows all the scratch memory, and the last what a call costs
  // once that is there.
  watching = true;
  run();
  watching = false;
  Index peak = peak_bytes;
  std::string sums = digest(problem.out, number(11));
  double budget = std::atof(argv[3]);
  double seconds = budget > 0 ? best_time(budget, run) : 0;
  allocations = 0;
  watching = true;
  if (budget > 0 && seconds < budget)
    run();
  watching = false;
  std::printf("{\"seconds\": %g, \"peak_bytes\": %ld, \"allocations\": %ld, "
              "\"digest\": \"%s\"}\n",
              seconds, peak, allocations.load(), sums.c_str());
}
