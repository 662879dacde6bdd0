#include "solver/files/destination.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <charconv>
#include <vector>

#include "certus/error.hpp"
#include "solver/files/operand.hpp"

namespace certus {
namespace {

/// The descriptor behind `path` if that is itself an entry of /proc/self/fd, under any name.
std::optional<int> descriptor_entry(const std::filesystem::path& path) {
  const std::string name = path.filename();
  int number = 0;
  const auto [end, error] = std::from_chars(name.data(), name.data() + name.size(), number);
  if (error != std::errc() || end != name.data() + name.size()) return std::nullopt;
  std::error_code ignored;
  const std::filesystem::path folder = path.parent_path() / ".";
  for (const char* descriptors : {"/proc/self/fd", "/proc/thread-self/fd", "/dev/fd"}) {
    if (std::filesystem::equivalent(folder, descriptors, ignored)) return number;
  }
  return std::nullopt;
}

std::optional<struct stat> status_of(const std::string& path, int standard_stream) {
  struct stat status {};
  const int result =
      path == "-" ? ::fstat(standard_stream, &status) : ::stat(path.c_str(), &status);
  return result == 0 ? std::optional(status) : std::nullopt;
}

bool is_same_file(const struct stat& first, const struct stat& second) {
  return first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

}  // namespace

std::filesystem::path follow_links(std::filesystem::path path) {
  constexpr int longest_chain = 40;
  for (int i = 0; i < longest_chain && !descriptor_entry(path); ++i) {
    std::error_code not_a_link;
    const auto target = std::filesystem::read_symlink(path, not_a_link);
    if (not_a_link) break;
    path = path.parent_path() / target;
  }
  return path;
}

std::optional<int> named_descriptor(const std::string& path) {
  if (path == "-" || path == "/dev/stdout") return STDOUT_FILENO;
  return descriptor_entry(follow_links(path));
}

bool is_same_destination(const std::string& first, const std::string& second) {
  if (const auto number = named_descriptor(first); number && number == named_descriptor(second)) {
    return true;
  }
  const auto one = status_of(first, STDOUT_FILENO);
  const auto other = status_of(second, STDOUT_FILENO);
  if (one || other) return one && other && is_same_file(*one, *other) && !S_ISCHR(one->st_mode);
  const auto resolved = [](const std::string& path) {
    std::error_code ignored;
    return weakly_canonical(absolute(follow_links(path), ignored), ignored);
  };
  return resolved(first) == resolved(second);
}

void refuse_to_overwrite(const std::string& output, std::span<const std::string> sources) {
  const auto written = status_of(output, STDOUT_FILENO);
  if (output == "-" || !written || !S_ISREG(written->st_mode)) return;
  for (const std::string& source : sources) {
    const std::string path = parse_operand(source).path;
    std::vector<std::string> files = table_files(path);
    files.push_back(path);
    for (const std::string& file : files) {
      const auto input = status_of(file, STDIN_FILENO);
      if (!input || !is_same_file(*input, *written)) continue;
      const std::string role = file == path ? "an input" : "a table of the folder " + path;
      throw InputError(output, 0, "this is also " + role + ", and an input is never overwritten");
    }
  }
}

}  // namespace certus
