// A container's quota bounds the workers, and the threads that TBB wakes,
// unless the program chooses a number. The files and the 8 processors here are
// mocks.
// RUN: %direct %s -o %t && %t

#include "Inputs/loop.hpp"
#include <cstring>
#include <dlfcn.h>
#include <filesystem>
#include <map>
#include <oneapi/tbb/task_arena.h>
#include <sched.h>
#include <string>
#include <sys/wait.h>
#include <unistd.h>

using Files = std::map<std::string, std::string>;
Files *files = nullptr;

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name)
extern "C" {
FILE *fopen(const char *path, const char * /*mode*/) {
  if (!files || !files->contains(path))
    return nullptr;
  std::string &text = files->at(path);
  return fmemopen(text.data(), text.size(), "r");
}

int sched_getaffinity(pid_t /*thread*/, size_t size, cpu_set_t *set) noexcept {
  std::memset(set, 0, size);
  for (int k = 0; k < 8; ++k)
    CPU_SET(k, set);
  return 0;
}

int sched_setaffinity(pid_t /*thread*/, size_t /*size*/,
                      const cpu_set_t * /*set*/) noexcept {
  return 0;
}

long sysconf(int name) noexcept {
  auto *real = reinterpret_cast<long (*)(int)>(dlsym(RTLD_NEXT, "sysconf"));
  return name == _SC_NPROCESSORS_ONLN ? 8 : real(name);
}
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)

/// Each case has a process of its own, since the files are read once.
template <class F> void with(Files mocks, F f) {
  if (fork() == 0) {
    files = &mocks;
    f();
    _exit(0);
  }
  int status = 1;
  wait(&status);
  assert(status == 0);
}

void gives(int workers, const Files &mocks) {
  with(mocks, [&] { assert(arxrt_workers() == workers); });
}

Files version_2(const char *group, Files limits) {
  limits["/proc/self/cgroup"] = std::string("0::") + group + "\n";
  limits["/proc/self/mountinfo"] =
      "21 1 8:1 / / rw - ext4 /dev/sda1 rw\n"
      "30 21 0:26 / /my\\040groups rw shared:4 - cgroup2 none rw,nsdelegate\n";
  return limits;
}

Files version_1(const char *group, const char *quota) {
  return {{"/proc/self/cgroup",
           std::string("5:cpuset:/job\n4:cpu,cpuacct:") + group + "\n0::/\n"},
          {"/proc/self/mountinfo",
           "31 21 0:27 /job /set rw - cgroup cgroup rw,cpuset\n"
           "32 21 0:28 /job /cpu rw - cgroup cgroup rw,cpu,cpuacct\n"},
          {"/set/cpu.cfs_quota_us", "1\n"},
          {"/set/cpu.cfs_period_us", "1\n"},
          {"/cpu/cpu.cfs_quota_us", quota},
          {"/cpu/cpu.cfs_period_us", "50000\n"}};
}

int main() {
  gives(8, {});
  auto at_root = [](const char *limit) {
    return version_2("/", {{"/my groups/cpu.max", limit}});
  };
  gives(3, at_root("300000 100000\n"));
  gives(2, at_root("150000 100000\n"));
  gives(1, at_root("1000 100000\n"));
  for (const char *none : {"max 100000\n", "9223372036854775807 1\n", "1 0\n",
                           "100000\n", "nonsense"})
    gives(8, at_root(none));
  gives(4, version_2("/a/b/c", {{"/my groups/a/b/c/cpu.max", "max 1000\n"},
                                {"/my groups/a/b/cpu.max", "6000 1000\n"},
                                {"/my groups/a/cpu.max", "4000 1000\n"},
                                {"/my groups/z/cpu.max", "1000 1000\n"}}));
  gives(8, version_2("/../other", {{"/my groups/cpu.max", "1000 1000\n"}}));

  gives(5, version_1("/job", "250000\n"));
  gives(5, version_1("/job/step", "250000\n"));
  gives(8, version_1("/jobs", "250000\n"));
  gives(8, version_1("/job", "-1\n"));

  const Files two = at_root("200000 100000\n");
  with(two, [] {
    for (int round = 0; round < 5; ++round)
      assert(threads_in_loop(2, std::chrono::seconds(60), [] {}) == 2);
    const std::filesystem::directory_iterator threads("/proc/self/task");
    assert(std::ranges::distance(threads) == 2);
  });
  with(two, [] { assert(tbb::task_arena(5).execute(arxrt_workers) == 5); });
  with(two, [] {
    setenv("ARX_NUM_THREADS", "6", 1);
    assert(arxrt_workers() == 6);
  });
}
