// Reads whole files, and replaces them atomically.
#pragma once

#include <cerrno>
#include <concepts>
#include <filesystem>
#include <fstream>
#include <random>

#include <fcntl.h>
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

inline std::string read_bytes(const std::filesystem::path& path, std::size_t limit) {
  const std::string name = path.string();
  std::error_code error;
  require(!std::filesystem::is_directory(path, error), name, ": this is a folder, not a file");
  std::ifstream file(path, std::ios::binary);
  if (!file) refuse(name, ": cannot be read: ", system_cause());
  const auto check_size = [&](std::uintmax_t size) {
    require(size <= limit, name, ": the file is larger than the limit of ", limit / megabyte,
            " MB");
  };
  if (const std::uintmax_t size = std::filesystem::file_size(path, error); !error) check_size(size);
  std::string bytes;
  std::array<char, 65536> chunk{};
  while (file.read(chunk.data(), chunk.size()) || file.gcount() > 0) {
    bytes.append(chunk.data(), file.gcount());
    check_size(bytes.size());
  }
  require(!file.bad(), name, ": cannot be read to its end");
  return bytes;
}

}  // namespace detail

/// A draft beside a file. commit() puts it in the file's place; otherwise it is removed, and the
/// file stays as it was. Throws std::invalid_argument if the file cannot be written.
class Replacement {
 public:
  explicit Replacement(const std::filesystem::path& path) : name_(path.string()) {
    namespace fs = std::filesystem;
    std::error_code error;
    target_ = fs::is_symlink(path, error)
                  ? fs::weakly_canonical(path.parent_path() / fs::read_symlink(path))
                  : path;
    const fs::file_status status = fs::status(target_, error);
    if (fs::exists(status)) {
      detail::require(fs::is_regular_file(status), name_,
                      ": cannot be written: it is not an ordinary file");
      if (access(target_.c_str(), W_OK) != 0)
        detail::refuse(name_, ": cannot be written: ", detail::system_cause());
    } else if (error == std::errc::filename_too_long) {
      detail::refuse(name_, ": cannot be written: ", error.message());
    }
    draft_ = target_.parent_path() / detail::text(".etr-", std::random_device()(), ".part");
    stream_.open(draft_, std::ios::binary);
    if (!stream_) detail::refuse(name_, ": cannot be written: ", detail::system_cause());
    if (fs::exists(status)) fs::permissions(draft_, status.permissions(), error);
  }

  Replacement(const Replacement&) = delete;
  Replacement(Replacement&&) = delete;
  Replacement& operator=(const Replacement&) = delete;
  Replacement& operator=(Replacement&&) = delete;

  ~Replacement() {
    std::error_code ignored;
    std::filesystem::remove(draft_, ignored);
  }

  std::ostream& stream() { return stream_; }

  void commit() {
    stream_.close();
    // Streams cannot flush to the disk.
    const int descriptor = stream_ ? open(draft_.c_str(), O_RDONLY | O_CLOEXEC) : -1;
    const bool stored = descriptor >= 0 && (fsync(descriptor) == 0 || errno == EINVAL);
    if (descriptor >= 0) close(descriptor);
    if (!stored || std::rename(draft_.c_str(), target_.c_str()) != 0) {
      throw std::runtime_error(name_ + ": writing failed: " + detail::system_cause());
    }
  }

 private:
  std::string name_;
  std::filesystem::path target_;
  std::filesystem::path draft_;
  std::ofstream stream_;
};

/// The file gets all that write(stream) gives it, or stays as it was.
template <std::invocable<std::ostream&> Write>
void replace_file(const std::filesystem::path& path, const Write& write) {
  Replacement replacement(path);
  write(replacement.stream());
  replacement.commit();
}

}  // namespace etr
