// Reads whole files, and replaces them atomically. What is no ordinary file is written as a stream.
#pragma once

#include <cerrno>
#include <concepts>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <random>
#include <utility>

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "etr/core/checks.hpp"

namespace etr {
namespace detail {

inline constexpr std::size_t megabyte = std::size_t{1} << 20U;

inline std::string system_cause() { return std::generic_category().message(errno); }

/// Does the work, and puts `place` before any complaint.
template <std::invocable Work>
auto naming(std::string_view place, const Work& work) {
  try {
    return work();
  } catch (const std::invalid_argument& error) {
    refuse(place, ": ", error.what());
  }
}

inline void check_size(std::string_view name, std::uintmax_t size, std::size_t limit) {
  require(size <= limit, name, ": the file is larger than the limit of ", limit / megabyte, " MB");
}

inline std::string read_stream(std::istream& in, std::string_view name, std::size_t limit) {
  std::string bytes;
  std::array<char, 65536> chunk{};
  while (in.read(chunk.data(), chunk.size()) || in.gcount() > 0) {
    bytes.append(chunk.data(), in.gcount());
    check_size(name, bytes.size(), limit);
  }
  require(!in.bad(), name, ": cannot be read to its end");
  return bytes;
}

inline std::string read_bytes(const std::filesystem::path& path, std::size_t limit) {
  const std::string name = path.string();
  std::error_code error;
  require(!std::filesystem::is_directory(path, error), name, ": this is a folder, not a file");
  std::ifstream file(path, std::ios::binary);
  if (!file) refuse(name, ": cannot be read: ", system_cause());
  if (const std::uintmax_t size = std::filesystem::file_size(path, error); !error)
    check_size(name, size, limit);
  return read_stream(file, name, limit);
}

/// Whether the path leads to what that descriptor has open, such as a pipe or a log.
inline bool is_open_as(const std::filesystem::path& path, int descriptor) {
  struct stat named{};
  struct stat opened{};
  return stat(path.c_str(), &named) == 0 && fstat(descriptor, &opened) == 0 &&
         named.st_dev == opened.st_dev && named.st_ino == opened.st_ino;
}

/// A pipe, a device, or a name for an open descriptor, such as /dev/stdout.
inline bool is_stream(const std::filesystem::path& path) {
  namespace fs = std::filesystem;
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (!fs::exists(status) || fs::is_directory(status)) return false;
  if (!fs::is_regular_file(status)) return true;
  fs::path link = fs::absolute(path, error);
  for (int hops = 0; hops < 40; ++hops) {
    const fs::path folder = fs::weakly_canonical(link.parent_path(), error);
    if (folder == "/dev/fd" || (folder.string().starts_with("/proc/") && folder.filename() == "fd"))
      return true;
    if (!fs::is_symlink(link, error)) break;
    link = folder / fs::read_symlink(link, error);
  }
  return false;
}

}  // namespace detail

/// A draft of a file. commit() puts it in the file's place; otherwise it is removed, and the file
/// stays as it was. A pipe, a device or /dev/stdout is written to directly instead. Throws
/// std::invalid_argument if the file cannot be written.
class Replacement {
 public:
  explicit Replacement(const std::filesystem::path& path) : name_(path.string()) {
    if (!detail::is_stream(path)) {
      open_draft(path);
    } else if (detail::is_open_as(path, STDOUT_FILENO)) {
      stream_ = &std::cout;
    } else if (detail::is_open_as(path, STDERR_FILENO)) {
      stream_ = &std::cerr;
    } else {
      file_.open(path, std::ios::binary | std::ios::app);
      if (!file_) fail(detail::system_cause());
    }
  }

  Replacement(const Replacement&) = delete;
  Replacement(Replacement&&) = delete;
  Replacement& operator=(const Replacement&) = delete;
  Replacement& operator=(Replacement&&) = delete;

  ~Replacement() {
    if (unnamed_ >= 0) close(unnamed_);
    std::error_code ignored;
    std::filesystem::remove(draft_, ignored);
  }

  std::ostream& stream() { return *stream_; }

  void commit() {
    if (!stream_->flush() || (!draft_.empty() && !put_in_place()))
      throw std::runtime_error(name_ + ": writing failed: " + detail::system_cause());
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    detail::refuse(name_, ": cannot be written: ", cause);
  }

  void open_draft(const std::filesystem::path& path) {
    namespace fs = std::filesystem;
    std::error_code error;
    target_ = fs::is_symlink(path, error)
                  ? fs::weakly_canonical(path.parent_path() / fs::read_symlink(path))
                  : path;
    const fs::file_status status = fs::status(target_, error);
    if (fs::is_directory(status)) fail("it is a folder, not an ordinary file");
    if (fs::exists(status) && access(target_.c_str(), W_OK) != 0) fail(detail::system_cause());
    if (error == std::errc::filename_too_long) fail(error.message());
    draft_ = target_.parent_path() / detail::text(".etr-", std::random_device()(), ".part");
#ifdef O_TMPFILE
    // A draft with no name leaves nothing behind, even if the process is killed.
    unnamed_ = open((target_.parent_path() / ".").c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0666);
    if (unnamed_ >= 0) file_.open(place(), std::ios::binary);
    if (unnamed_ >= 0 && !file_) close(std::exchange(unnamed_, -1));
#endif
    if (unnamed_ < 0) file_.open(draft_, std::ios::binary);
    if (!file_) fail(detail::system_cause());
    if (fs::exists(status)) fs::permissions(place(), status.permissions(), error);
  }

  [[nodiscard]] std::string place() const {
    return unnamed_ >= 0 ? detail::text("/proc/self/fd/", unnamed_) : draft_.string();
  }

  /// Some file systems make files with no name, but cannot name them.
  [[nodiscard]] bool name_draft() const {
    if (linkat(AT_FDCWD, place().c_str(), AT_FDCWD, draft_.c_str(), AT_SYMLINK_FOLLOW) == 0)
      return true;
    std::error_code error;
    return std::filesystem::copy_file(place(), draft_, error);
  }

  bool put_in_place() {
    file_.close();
    // Streams cannot flush to the disk.
    const int descriptor = file_ ? open(place().c_str(), O_RDONLY | O_CLOEXEC) : -1;
    const bool stored = descriptor >= 0 && (fsync(descriptor) == 0 || errno == EINVAL);
    if (descriptor >= 0) close(descriptor);
    return stored && (unnamed_ < 0 || name_draft()) &&
           std::rename(draft_.c_str(), target_.c_str()) == 0;
  }

  std::string name_;
  std::filesystem::path target_;
  std::filesystem::path draft_;  // empty for a stream
  int unnamed_ = -1;
  std::ofstream file_;
  std::ostream* stream_ = &file_;
};

/// The file gets all that write(stream) gives it, or stays as it was.
template <std::invocable<std::ostream&> Write>
void replace_file(const std::filesystem::path& path, const Write& write) {
  Replacement replacement(path);
  write(replacement.stream());
  replacement.commit();
}

}  // namespace etr
