// The one way in which an atom's element is decided, for every format: its words offer readings,
// and its distances and bonds weigh them.
#pragma once

#include <functional>

#include "etr/io/molecules/atom_records.hpp"
#include "etr/molecule/element_kinds.hpp"

namespace etr::detail {

/// An atom whose element is in doubt, and why.
struct Doubt {
  std::size_t atom;
  std::string cause;
};

class Elements {
 public:
  /// Between two atoms, through any box.
  using Distance = std::function<double(std::size_t, std::size_t)>;

  static constexpr double fair = 1;  // misfits
  static constexpr double poor = 2.5;

  std::optional<Doubt> unknown;   // if set, nothing else is
  std::optional<Doubt> conflict;  // the numbers are then the best that was found
  std::optional<Doubt> misnamed;  // an atom whose name would fit as well as its stated element
  std::vector<int> numbers;

  Elements(const AtomRecords& records, Distance distance)
      : records_(&records), distance_(std::move(distance)) {
    for (const AtomRecord& atom : records.atoms) {
      offers_.push_back(offers_of(atom));
      if (offers_.back().empty() || (!atom.symbol.empty() && stated(atom) == 0)) {
        unknown = {
            numbers.size(),
            "unknown element " + TextFile::quoted(atom.symbol.empty() ? atom.word() : atom.symbol)};
        return;
      }
      // The smallest goes first, so that a wrong guess crowds no neighbour.
      const auto radius = [](const Reading& offer) {
        return element(offer.number).covalent_radius;
      };
      numbers.push_back(atom.symbol.empty() ? std::ranges::min(offers_.back(), {}, radius).number
                                            : stated(atom));
    }
    for (int pass = 0; pass < 2; ++pass) {
      for (std::size_t k = 0; k < numbers.size(); ++k) {
        if (records.atoms[k].symbol.empty()) choose(k, pass == 1);
      }
    }
    for (std::size_t k = 0; k < numbers.size(); ++k) {
      if (!records.atoms[k].symbol.empty()) check_stated(k);
    }
  }

  /// 0 for the natural mixture.
  [[nodiscard]] int mass_number(std::size_t k) const {
    const AtomRecord& atom = records_->atoms[k];
    const double usual = element(numbers[k]).mass;
    // A weight that was merely rounded marks no isotope.
    const bool weighed = atom.mass == std::round(atom.mass) || std::abs(atom.mass - usual) > 0.2;
    const double given = std::round(atom.mass_shift != 0 ? usual + atom.mass_shift : atom.mass);
    if (weighed && is_isotope(numbers[k], given)) return static_cast<int>(given);
    return std::max(mass_number_in(atom.symbol, WordKind::symbol, numbers[k]),
                    mass_number_in(atom.name, atom.name_kind, numbers[k]));
  }

  /// How badly that element suits an atom's surroundings: 0 for ordinary bonds, or for an ion.
  [[nodiscard]] double misfit(std::size_t atom, int number) const {
    constexpr double impossible = 100;
    double squeeze = 0;
    double least = HUGE_VAL;  // stretch
    int nearest = 0;
    int organic = 0;  // bonds to carbon and hydrogen, whose lengths vary least
    for (std::size_t j = 0; j < numbers.size(); ++j) {
      if (j == atom) continue;
      const double apart = distance_(atom, j);
      if (apart < least_distance(number, numbers[j])) return impossible;
      const double ratio = apart / single_bond(number, numbers[j]);
      const bool steady = numbers[j] == carbon || numbers[j] == hydrogen;
      if (ratio < least) std::tie(least, nearest) = std::pair(ratio, numbers[j]);
      if (steady && ratio < 1.25) ++organic;
      squeeze = std::max(squeeze, steady ? 25 * (0.95 - ratio) : 15 * (0.85 - ratio));
    }
    if (is_among(number, {2, 10, 18})) return least < 1.5 ? impossible : 0;
    const double tight = number > 10 || is_metal(number) ? std::min(squeeze, 2.4) : 0;
    if (nearest == 0 || is_metal(number) || is_noble_gas(number)) return tight;
    const bool crowded =
        (is_among(number, {1, 9, 17, 35}) && organic > 1) || (number == 16 && organic > 3);
    if (crowded || has_broken_bond(atom, number)) return worst;
    return std::max(tight, looseness(number, nearest, least));
  }

 private:
  static constexpr double worst = 3;

  static int stated(const AtomRecord& atom) {
    const std::vector<Reading> readings = readings_of(atom.symbol, WordKind::symbol);
    return readings.empty() ? 0 : readings[0].number;
  }

  /// Each reading of any word, with the doubts of the name and the type added up.
  static std::vector<Reading> offers_of(const AtomRecord& atom) {
    const std::array words{readings_of(atom.type, WordKind::type),
                           readings_of(atom.name, atom.name_kind)};
    constexpr std::array contradiction{2.0, 1.5};
    std::vector<Reading> offers = readings_of(atom.symbol, WordKind::symbol);
    for (const std::vector<Reading>& word : words) {
      for (const Reading& reading : word) {
        if (std::ranges::count(offers, reading.number, &Reading::number) == 0)
          offers.push_back({reading.number, 0, true});
      }
    }
    for (Reading& offer : offers) {
      for (std::size_t w = 0; w < words.size(); ++w) {
        const auto own = std::ranges::find(words[w], offer.number, &Reading::number);
        if (own == words[w].end()) {
          offer.doubt += words[w].empty() ? 0 : contradiction[w];
        } else {
          offer.doubt += own->doubt;
          offer.by_initial = offer.by_initial && own->by_initial;
        }
      }
    }
    return offers;
  }

  /// The misfit of a non-metal whose nearest neighbour lies at that stretch.
  static double looseness(int number, int nearest, double ratio) {
    if (ratio > 1.5 && (is_halogen(number) || number == oxygen)) return 0.5;
    double longest = is_among(number, {1, 6}) || is_among(nearest, {1, 6}) ? 1.04 : 1.13;
    if (is_metal(nearest) || (number == nearest && is_among(number, {1, 9}))) longest = 1.26;
    return std::clamp(30 * (ratio - longest), 0.0, worst);
  }

  [[nodiscard]] bool has_broken_bond(std::size_t atom, int number) const {
    return std::ranges::any_of(records_->bonds, [&](const Bond& bond) {
      if (std::cmp_not_equal(bond.first, atom) && std::cmp_not_equal(bond.second, atom))
        return false;
      const std::size_t other = bond.first + bond.second - atom;
      return bond.order > 0 && !is_metal(numbers[other]) &&
             distance_(atom, other) > 1.4 * single_bond(number, numbers[other]);
    });
  }

  [[nodiscard]] std::string called(std::size_t k) const {
    return text("atom ", k + 1, ", ", TextFile::quoted(records_->atoms[k].word()), ",");
  }

  void choose(std::size_t k, bool last) {
    std::vector<Reading> weighed = offers_[k];
    if (weighed.size() == 1 && !weighed[0].by_initial) return;
    for (Reading& offer : weighed) offer.doubt += misfit(k, offer.number);
    std::swap(weighed[0], *std::ranges::min_element(weighed, {}, &Reading::doubt));
    const Reading& best = weighed[0];
    numbers[k] = best.number;
    if (!last || conflict) return;
    const AtomRecord& atom = records_->atoms[k];
    const auto denies = [&](const std::vector<Reading>& word) {
      return !word.empty() && std::ranges::count(word, best.number, &Reading::number) == 0;
    };
    const bool disputed = denies(readings_of(atom.type, WordKind::type)) ||
                          denies(readings_of(atom.name, atom.name_kind));
    for (std::size_t rival = 1; disputed && rival < weighed.size(); ++rival) {
      if (weighed[rival].doubt > best.doubt + fair) continue;
      conflict = {k,
                  text(called(k), " of type ", TextFile::quoted(atom.type), ", could be ",
                       element(best.number).symbol, " or ", element(weighed[rival].number).symbol,
                       ": its name and type disagree, and its distances do not decide")};
    }
    if (best.by_initial && nothing_near(k) && misfit(k, best.number) >= poor)
      conflict = {k, text(called(k), " would be ", element(best.number).symbol,
                          " by its first letter, but has no bond that fits: give its element")};
  }

  [[nodiscard]] bool nothing_near(std::size_t k) const {
    for (std::size_t j = 0; j < numbers.size(); ++j) {
      if (j != k && distance_(k, j) < 1.25 * single_bond(numbers[k], numbers[j])) return false;
    }
    return true;
  }

  /// A stated element stands, unless the other words and the distances agree against it.
  void check_stated(std::size_t k) {
    if (offers_[k].size() == 1) return;
    const AtomRecord& atom = records_->atoms[k];
    const bool bad = misfit(k, numbers[k]) >= poor;
    const bool named = std::ranges::count(readings_of(atom.name, atom.name_kind), numbers[k],
                                          &Reading::number) > 0;
    for (const Reading& offer : offers_[k]) {
      if (offer.number == numbers[k] || (named && !bad) || misfit(k, offer.number) >= fair)
        continue;
      const std::string given = text(called(k), " is given as ", element(numbers[k]).symbol);
      if (bad && !conflict)
        conflict = {k,
                    text(given, ", but its name and distances say ", element(offer.number).symbol)};
      if (!bad && !misnamed)
        misnamed = {k, text(given, ", and is read so, though its name says ",
                            element(offer.number).symbol)};
    }
  }

  const AtomRecords* records_;
  Distance distance_;
  std::vector<std::vector<Reading>> offers_;
};

}  // namespace etr::detail
