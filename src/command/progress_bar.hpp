// A progress bar on standard error, if that is a terminal.
#pragma once

#include <algorithm>
#include <iostream>
#include <sstream>

#include <unistd.h>

namespace etr_pack {

class ProgressBar {
 public:
  explicit ProgressBar(bool wanted) : shown_(wanted && isatty(STDERR_FILENO) != 0) {}

  void show(double share, const std::string& best) const {
    constexpr int width = 30;
    if (!shown_) return;
    share = std::min(share, 1.0);
    const auto filled = static_cast<int>(share * width);
    std::ostringstream line;
    line << "\r[" << std::string(filled, '#') << std::string(width - filled, '.') << "] "
         << static_cast<int>(100 * share) << "%  " << best;
    std::cerr << line.str() << "\033[K";
  }

  void clear() const {
    if (shown_) std::cerr << "\r\033[K";
  }

 private:
  bool shown_;
};

}  // namespace etr_pack
