// Keeps threads out of TBB once it cannot serve them.

#include "admission.hpp"
#include <atomic>
#include <chrono>
#include <pthread.h>
#include <sys/single_threaded.h>
#include <thread>

namespace arxrt {
namespace {

std::atomic<bool> is_closed = false;
std::atomic<int> admitted = 0;

thread_local bool forks_among_threads = false;

/// This library depends on TBB's, so it is destroyed first.
const struct Doorkeeper {
  Doorkeeper() noexcept {
    // A child has none of TBB's workers, and their locks may be held for good.
    // The program may have started them itself, so any other thread counts.
    pthread_atfork([] { forks_among_threads = !__libc_single_threaded; },
                   nullptr,
                   [] {
                     if (forks_among_threads) {
                       is_closed = true;
                       admitted = 0;
                     }
                   });
  }

  ~Doorkeeper() {
    is_closed = true;
    // A thread may never leave: a signal handler may have called `exit` on it.
    for (int naps = 0; admitted > 0 && naps < 10'000; ++naps)
      std::this_thread::sleep_for(std::chrono::microseconds(100));
  }
} doorkeeper;

} // namespace

Admission::Admission() {
  ++admitted;
  is_granted = !is_closed;
}

Admission::~Admission() { admitted.fetch_sub(1, std::memory_order_release); }

} // namespace arxrt
