// Bruker's binary RAW files, of versions 2 to 4.
#pragma once

#include <bit>

#include "etr/io/patterns/keyed_text.hpp"

namespace etr::detail {

class BrukerRaw {
 public:
  /// Both must outlive it.
  BrukerRaw(const Source& file, std::string_view bytes) : file_(&file), bytes_(bytes) {}

  [[nodiscard]] ListedScans read() const {
    if (bytes_.starts_with("RAW1.01")) return version_3();
    if (bytes_.starts_with("RAW4")) return version_4();
    if (bytes_.starts_with("RAW2")) return version_2();
    file_->fail_whole(
        "this is Bruker's first version of RAW; convert it to two columns, as with xyconv or "
        "PowDLL");
  }

 private:
  /// Little-endian.
  [[nodiscard]] std::uint64_t whole(std::size_t at, std::size_t size = 4) const {
    if (at > bytes_.size() || size > bytes_.size() - at)
      file_->fail_whole("it is cut short, at byte ", bytes_.size());
    std::uint64_t value = 0;
    for (std::size_t k = size; k-- > 0;)
      value = value << 8U | static_cast<unsigned char>(bytes_[at + k]);
    return value;
  }

  [[nodiscard]] double single(std::size_t at) const {
    return std::bit_cast<float>(static_cast<std::uint32_t>(whole(at)));
  }
  [[nodiscard]] double real(std::size_t at) const { return std::bit_cast<double>(whole(at, 8)); }

  struct Range {
    std::size_t data;
    std::size_t points;
    double start;
    double step;
    double seconds;
    double wavelength;
    std::size_t stride = 4;
  };

  /// Returns where it ends.
  std::size_t add(const Range& range, ListedScans& scans) const {
    ListedScan& scan = new_scan(*file_, scans);
    for (std::size_t k = 0; k < range.points; ++k)
      scan.add(*file_, 0, single(range.data + k * range.stride));
    scan.space(range.start, range.step);
    scan.seconds = range.seconds;
    scan.wavelength = as_wavelength(range.wavelength);
    return range.data + range.points * range.stride;
  }

  [[nodiscard]] std::size_t length(std::size_t stated, std::size_t least) const {
    if (stated < least) file_->fail_whole("it is damaged: a header has the length ", stated);
    return stated;
  }

  [[nodiscard]] ListedScans version_2() const {
    ListedScans scans;
    for (std::size_t at = 256; scans.size() < whole(4, 2);)
      at = add({at + length(whole(at, 2), 48), whole(at + 2, 2), single(at + 16), single(at + 12),
                single(at + 8), single(190)},
               scans);
    return scans;
  }

  [[nodiscard]] ListedScans version_3() const {
    ListedScans scans;
    for (std::size_t at = 712; scans.size() < whole(12);) {
      const std::size_t data = at + length(whole(at), 260) + whole(at + 256);
      at = add({data, whole(at + 4), real(at + 16), real(at + 176), single(at + 192),
                as_wavelength(real(at + 240)).value_or(real(624)),
                std::max<std::size_t>(4, whole(at + 252))},
               scans);
    }
    return scans;
  }

  [[nodiscard]] ListedScans version_4() const {
    constexpr std::size_t range_header = 160;
    constexpr std::uint64_t hardware = 30;
    ListedScans scans;
    double alpha1 = 0;
    for (std::size_t at = 61; at < bytes_.size();) {
      const std::uint64_t kind = whole(at);
      if (kind != 0 && kind != range_header) {
        if (kind == hardware) alpha1 = real(at + 80);
        at += length(whole(at + 4), 8);
        continue;
      }
      const std::size_t data = at + range_header + whole(at + 140);
      const std::string_view axis = bytes_.substr(at + 32, 24);
      check_axis(*file_, std::string(axis.substr(0, axis.find('\0'))));
      at = add({data, whole(at + 88), real(at + 72), real(at + 80), single(at + 92),
                as_wavelength(real(at + 112)).value_or(alpha1), length(whole(at + 136), 4)},
               scans);
    }
    return scans;
  }

  const Source* file_;
  std::string_view bytes_;
};

}  // namespace etr::detail
