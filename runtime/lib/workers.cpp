// Counts the threads that the caller's arena, the program's limits and the
// machine allow.

#include "workers.hpp"
#include "arxrt.hpp"
#include "crew.hpp"
#include "processors.hpp"
#include <algorithm>
#include <charconv>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/task_arena.h>
#include <string_view>
#include <utility>

namespace arxrt {
namespace {

using std::int64_t;

constexpr int64_t unlimited = INT64_MAX;

using Clock = std::chrono::steady_clock;

/// About as long as an idle worker of TBB's spins.
constexpr std::chrono::microseconds wakeful{50};
/// When this thread last thought of using workers that it did not have.
thread_local Clock::time_point last_wanted;
/// What it was last allowed.
thread_local int64_t last_count = 1;

int64_t read_thread_cap() {
  const char *setting = std::getenv("ARX_NUM_THREADS");
  if (!setting || !*setting)
    return unlimited;
  std::string_view text = setting;
  int64_t cap = 0;
  auto [end, error] = std::from_chars(text.begin(), text.end(), cap);
  if (error == std::errc{} && end == text.end() && cap > 0)
    return cap;
  std::fprintf(stderr,
               "arxrt: warning: ignoring ARX_NUM_THREADS='%s', which is not a "
               "positive whole number\n",
               setting);
  return unlimited;
}

} // namespace

constinit thread_local bool inside_task = false;

int64_t count_workers(const Admission &admission) {
  if (!admission)
    return last_count = 1;
  static const int64_t cap = read_thread_cap();
  if (cap == 1 || !count_processors())
    return 1;
  static const int usual = tbb::info::default_concurrency();
  static const int quota = processor_quota();
  auto allowed = static_cast<int64_t>(tbb::global_control::active_value(
      tbb::global_control::max_allowed_parallelism));
  int64_t in_arena = tbb::this_task_arena::max_concurrency();
  // The quota corrects TBB's default, and not a number that someone chose.
  if (quota < usual && cap == unlimited && allowed == usual &&
      in_arena == usual)
    return last_count = quota;
  return last_count = std::max<int64_t>(1, std::min({cap, allowed, in_arena}));
}

} // namespace arxrt

using namespace arxrt;

int64_t arxrt_workers() noexcept {
  return inside_task ? 1 : count_workers(Admission());
}

int64_t arxrt_workers_awake() noexcept {
  if (inside_task)
    return 1;
  if (Crew::is_at_hand() && last_count > 1)
    return last_count;
  Clock::time_point now = Clock::now();
  return now - std::exchange(last_wanted, now) < wakeful ? arxrt_workers() : 1;
}
