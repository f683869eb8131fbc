// Reads a container's limit on processor time, from either version of Linux's
// control groups.

#include "processors.hpp"
#include <algorithm>
#include <charconv>
#include <climits>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <string>

namespace arxrt {
namespace {

using std::string;
using std::string_view;

/// Empty if it cannot be read.
string contents(const string &path) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE *)> file(
      std::fopen(path.c_str(), "re"), std::fclose);
  string text;
  char chunk[512];
  while (file && !std::feof(file.get()) && !std::ferror(file.get()))
    text.append(chunk, std::fread(chunk, 1, sizeof chunk, file.get()));
  return text;
}

/// Removes and returns what comes before the next separator.
string_view take(string_view &text, string_view separator) {
  const string_view part = text.substr(0, text.find(separator));
  text.remove_prefix(std::min(text.size(), part.size() + separator.size()));
  return part;
}

bool lists_cpu(string_view controllers) {
  while (!controllers.empty())
    if (take(controllers, ",") == "cpu")
      return true;
  return false;
}

/// 0 unless it starts with a number.
std::int64_t number(string_view text, int base = 10) {
  std::int64_t value = 0;
  std::from_chars(text.begin(), text.end(), value, base);
  return value;
}

/// The table of mounts writes a space as `\040`.
string unescaped(string_view text) {
  string path(take(text, "\\"));
  while (text.size() >= 3) {
    path += static_cast<char>(number(text.substr(0, 3), 8));
    text.remove_prefix(3);
    path += take(text, "\\");
  }
  return path;
}

int quota_in(const string &folder, bool is_unified) {
  const string text = is_unified
                          ? contents(folder + "/cpu.max")
                          : contents(folder + "/cpu.cfs_quota_us") + " " +
                                contents(folder + "/cpu.cfs_period_us");
  string_view rest = text;
  const std::int64_t time = number(take(rest, " "));
  const std::int64_t period = number(rest);
  if (time <= 0 || period <= 0)
    return INT_MAX;
  return static_cast<int>(
      std::min<std::int64_t>((time - 1) / period + 1, INT_MAX));
}

/// The least quota of `group` and those above it that one mount shows.
int quota_under(string_view mount, string_view group, bool is_unified) {
  string_view place = take(mount, " - ");
  const string_view type = take(mount, " ");
  take(mount, " ");
  if (is_unified ? type != "cgroup2" : type != "cgroup" || !lists_cpu(mount))
    return INT_MAX;
  for (int field = 0; field < 3; ++field)
    take(place, " ");
  string root = unescaped(take(place, " "));
  const string folder = unescaped(take(place, " "));
  if (root == "/")
    root.clear();
  // The group may lie outside what is mounted.
  const string whole = string(group) + "/";
  if (!whole.starts_with(root + "/") || whole.starts_with(root + "/../"))
    return INT_MAX;
  group.remove_prefix(root.size());
  int least = quota_in(folder, is_unified);
  for (; group.size() > 1; group = group.substr(0, group.rfind('/')))
    least = std::min(least, quota_in(folder + string(group), is_unified));
  return least;
}

int read_quota() noexcept try {
  const string groups = contents("/proc/self/cgroup");
  const string mounts = contents("/proc/self/mountinfo");
  int least = INT_MAX;
  for (string_view lines = groups; !lines.empty();) {
    string_view line = take(lines, "\n");
    take(line, ":");
    const string_view controllers = take(line, ":");
    if (line.starts_with('/') &&
        (controllers.empty() || lists_cpu(controllers)))
      for (string_view rest = mounts; !rest.empty();)
        least = std::min(
            least, quota_under(take(rest, "\n"), line, controllers.empty()));
  }
  return least;
} catch (const std::exception &) {
  return INT_MAX;
}

} // namespace

int processor_quota() {
  static const int quota = read_quota();
  return quota;
}

} // namespace arxrt
