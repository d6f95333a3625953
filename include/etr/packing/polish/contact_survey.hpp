// Finds the pairs of parts that have come within a skin of touching, and have no contact yet.
#pragma once

#include "etr/packing/objective/problem.hpp"
#include "etr/packing/polish/contact_rows.hpp"

namespace etr::detail {

template <int Dim>
  requires PlaneOrSpace<Dim>
class ContactSurvey {
 public:
  using Contacts = std::vector<PartContact<Dim>>;  // in order of their keys

  ContactSurvey(const Scene<Dim>& scene, double skin) : scene_(scene), skin_(skin) {}

  /// Adds any new links, and returns the least gap of the new contacts, or else the skin.
  double look(const Placement<Dim>& placement, std::vector<Link<Dim>>& links,
              const Contacts& contacts) {
    found_.clear();
    double least = skin_;
    const double reach = (2 + skin_) * (2 + skin_);
    for_each_near(scene_, as_candidate(placement), reach,
                  [&](const Coset<Dim>& coset, const auto& turn, const Point<Dim>& x,
                      const Point<Dim>& offset, bool) {
                    least = std::min(least,
                                     look_at(coset, turn(), x, offset, placement, links, contacts));
                  });
    return least;
  }

  /// Hands over what the last look found. Merging from the back moves each contact at most once.
  void merge_into(Contacts& contacts) {
    std::ranges::sort(found_, {}, &PartContact<Dim>::key);
    std::size_t old = contacts.size();
    contacts.resize(old + found_.size());
    for (; !found_.empty(); found_.pop_back()) {
      for (; old > 0 && contacts[old - 1].key > found_.back().key; --old)
        contacts[old - 1 + found_.size()] = std::move(contacts[old - 1]);
      contacts[old - 1 + found_.size()] = std::move(found_.back());
    }
  }

 private:
  double look_at(const Coset<Dim>& coset, const Linear<Dim>& turn, const Point<Dim>& x,
                 const Point<Dim>& offset, const Placement<Dim>& placement,
                 std::vector<Link<Dim>>& links, const Contacts& contacts) {
    Point<Dim> cells = x + placement.position - coset.linear * placement.position - coset.shift;
    for (double& cell : cells.entries) cell = nearest_integer(cell);
    const Point<Dim> translation = cells + coset.shift;
    // A neighbour and its inverse touch alike, so one of the two is enough.
    const double excess =
        dot(translation + coset.linear * translation, slice<0, Dim>(Point<3>{1, 1e-3, 1e-6}));
    const bool paired = coset.own_inverse && !coset.identity;
    if (paired && excess < -1e-9) return skin_;
    const bool involution = paired && excess < 1e-9;

    auto key = static_cast<std::uint64_t>(&coset - scene_.cosets.data());
    for (const double cell : cells.entries)
      key = (key << 12U) | (static_cast<std::uint64_t>(std::lround(cell)) & 0xFFFU);
    const auto& parts = scene_.body.parts;
    double least = skin_;
    auto known = std::ranges::lower_bound(contacts, key << 20U, {}, &PartContact<Dim>::key);
    for (std::size_t b = 0; b < parts.size(); ++b) {
      const Point<Dim> centre = turn * parts[b].centre + offset;
      for_each_part_near(scene_.body, centre, parts[b].outer + skin_, [&](std::size_t a) {
        const std::uint64_t own_key = (((key << 10U) | b) << 10U) | a;
        while (known != contacts.end() && known->key < own_key) ++known;
        if ((involution && a < b) || (known != contacts.end() && known->key == own_key)) return;
        const auto [gap, plane] = separate(parts[a], parts[b], turn, centre - parts[a].centre);
        if (gap >= skin_) return;
        least = std::min(least, gap);
        const int link =
            link_for(links, {key, coset.cartesian, translation, placement.rotation * offset});
        found_.push_back({own_key,
                          link,
                          {&parts[a], &parts[b]},
                          {placement.rotation * plane.normal, plane.level}});
      });
    }
    return least;
  }

  /// The gap of two parts and, if they are near and need one, a plane halfway between them.
  [[nodiscard]] std::pair<double, Plane<Dim>> separate(const BodyPart<Dim>& a,
                                                       const BodyPart<Dim>& b,
                                                       const Linear<Dim>& turn,
                                                       const Point<Dim>& ray) const {
    const auto top = [&](const BodyPart<Dim>& part, const Point<Dim>& normal) {
      return dot(normal, extreme_vertex(scene_.body, part, normal)) + part.radius;
    };
    const double distance = norm(ray);
    if (a.count == 1 && b.count == 1) return {distance - a.radius - b.radius, {}};
    // Most pairs show their gap along the line of centres already.
    const Point<Dim> line = (1 / distance) * ray;
    if (distance - top(a, line) - top(b, -transposed_times(turn, line)) >= skin_)
      return {skin_, {}};
    const double far = 1 / (1 + skin_ / (a.inner + b.inner));
    const auto exit = cast_ray(scene_.body, a, b, turn, ray, far, 1e100, true);
    const double gap = gap_of(exit, ray);
    if (gap >= skin_) return {gap, {}};
    const Point<Dim> normal = unit(exit.normal);
    return {gap, {normal, top(a, normal) + dot(normal, a.centre) + gap / 2}};
  }

  static int link_for(std::vector<Link<Dim>>& links, const Link<Dim>& link) {
    for (int k = 0; k < std::ssize(links); ++k) {
      if (links[k].key == link.key) return k;
    }
    links.push_back(link);
    return static_cast<int>(links.size()) - 1;
  }

  Scene<Dim> scene_;
  double skin_;
  Contacts found_;
};

}  // namespace etr::detail
