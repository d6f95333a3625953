// How far a fit to a powder pattern can be trusted, in words.
#pragma once

#include "etr/io/report.hpp"

namespace etr::detail {

inline std::string texture_words(const Texture& texture) {
  const auto& [axis, ratio, fraction] = texture;
  return text(axis[0], ' ', axis[1], ' ', axis[2], ", with March's ratio ", decimal(ratio, 2),
              " in ", decimal(100 * fraction, 0), "% of the sample");
}

/// Empty unless it had the full fit. It leaves out the doubts.
template <int Dim>
std::string fit_summary(const Found<Dim>& found) {
  if (!found.fit || !found.fit->full) return "";
  const ProfileFit& fit = *found.fit->full;
  std::string words = text("Rwp is ", decimal(fit.rwp, 1), "%, beside the Pawley fit's ",
                           decimal(fit.rwp_pawley, 1), "%; it was found ",
                           found.times_found == 1 ? "once" : text(found.times_found, " times"));
  if (fit.gap > 1.0)
    words +=
        text("; the next arrangement has ", decimal(fit.gap.value_or(0), 1), " times its misfit");
  words += text("; the shortest contact is ", decimal(fit.contact, 2), " angstrom");
  return fit.texture ? text(words, "; the texture is along ", texture_words(*fit.texture)) : words;
}

}  // namespace etr::detail
