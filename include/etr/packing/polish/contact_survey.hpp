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

  /// `parts` are those of each body in turn, which the contacts point to.
  ContactSurvey(const Problem<Dim>& problem, std::span<const BodyPart<Dim>> parts)
      : scene_(problem.scene()), skin_(problem.bodies().skin()) {
    scene_.margin = skin_;
    const BodyPart<Dim>* next = parts.data();
    for (int body = 0; body < problem.bodies().count(); ++body) {
      first_parts_[body] = next;
      next += problem.bodies()[body].parts.size();
    }
  }

  /// Adds any new links, and returns the least gap of the new contacts, or else the skin. With
  /// `wary`, it gives up at the first overlap.
  double look(const Placement<Dim>& placement, std::vector<Link<Dim>>& links,
              const Contacts& contacts, bool wary) {
    found_.clear();
    find_spare(links, contacts);
    double least = skin_;
    for_each_near<true>(
        scene_, as_candidate(placement), 4.0,
        [&](const Meeting<Dim>& meeting, const auto& turn, const Point<Dim>& x,
            const Point<Dim>& offset, bool) {
          if (wary && least <= 0) return;
          least = std::min(least, look_at(meeting, turn(), x, offset, placement, links, contacts));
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
  /// Links that no contact has are used again.
  void find_spare(const std::vector<Link<Dim>>& links, const Contacts& contacts) {
    spare_.resize(links.size());
    std::iota(spare_.begin(), spare_.end(), 0);
    for (const PartContact<Dim>& contact : contacts) spare_[contact.link] = -1;
    std::erase(spare_, -1);
  }

  int add_link(std::vector<Link<Dim>>& links, const Link<Dim>& link) {
    if (spare_.empty()) {
      links.push_back(link);
      return static_cast<int>(links.size()) - 1;
    }
    const int place = spare_.back();
    spare_.pop_back();
    links[place] = link;
    return place;
  }

  [[nodiscard]] std::uint64_t key_of(const Meeting<Dim>& meeting, const Point<Dim>& cells) const {
    std::uint64_t key =
        (meeting.bodies[0] * most_bodies + meeting.bodies[1]) * scene_.cosets.size() +
        (&meeting.coset - scene_.cosets.data());
    for (const double cell : cells.entries)
      key = (key << 14U) | (static_cast<std::uint64_t>(static_cast<std::int64_t>(cell)) & 0x3FFFU);
    return key;
  }

  double look_at(const Meeting<Dim>& meeting, const Linear<Dim>& turn, const Point<Dim>& x,
                 const Point<Dim>& offset, const Placement<Dim>& placement,
                 std::vector<Link<Dim>>& links, const Contacts& contacts) {
    const Coset<Dim>& coset = meeting.coset;
    const Site<double, Dim>& own = placement.sites[meeting.bodies[0]];
    Point<Dim> cells =
        x + own.position - coset.linear * placement.sites[meeting.bodies[1]].position - coset.shift;
    for (double& cell : cells.entries) cell = nearest_integer(cell);
    const Point<Dim> translation = cells + coset.shift;
    // A body's own copy and its inverse touch it alike, so one of the two is enough.
    const double excess =
        dot(translation + coset.linear * translation, slice<0, Dim>(Point<3>{1, 1e-3, 1e-6}));
    const bool paired =
        meeting.bodies[0] == meeting.bodies[1] && coset.own_inverse && !coset.identity;
    if (paired && excess < -1e-9) return skin_;
    const bool involution = paired && excess < 1e-9;

    const std::uint64_t key = key_of(meeting, cells);
    double least = skin_;
    auto known = std::ranges::lower_bound(
        contacts, key, {}, [](const PartContact<Dim>& contact) { return contact.key.link; });
    int link = known != contacts.end() && known->key.link == key ? known->link : -1;
    for_each_part_facing(meeting.pair, turn, offset, skin_, [&](std::size_t b) {
      const BodyPart<Dim>& other = meeting.pair.other.parts[b];
      const Point<Dim> centre = turn * other.centre + offset;
      for_each_part_near(meeting.pair.own, centre, other.outer + skin_, [&](std::size_t a) {
        const ContactKey own_key{key, static_cast<std::uint32_t>((b << 16U) | a)};
        while (known != contacts.end() && known->key < own_key) ++known;
        if ((involution && a < b) || (known != contacts.end() && known->key == own_key)) return;
        const BodyPart<Dim>& part = meeting.pair.own.parts[a];
        const auto [gap, plane] = separate(meeting.pair, part, other, turn, centre - part.centre);
        if (gap >= skin_) return;
        least = std::min(least, gap);
        if (link < 0)
          link = add_link(links,
                          {meeting.bodies, coset.cartesian, translation, own.rotation * offset});
        found_.push_back(
            {own_key,
             link,
             {first_parts_[meeting.bodies[0]] + a, first_parts_[meeting.bodies[1]] + b},
             {own.rotation * plane.normal, plane.level},
             allowance_for(gap, part.is_ball() && other.is_ball())});
      });
    });
    return least;
  }

  /// Two balls have one row, and other parts share their overlap between the sides of a plane.
  [[nodiscard]] double allowance_for(double gap, bool of_balls) const {
    if (gap > -tuning::least_allowance) return 0;
    return (of_balls ? 1 : 0.5) * (tuning::allowed_gap * skin_ - gap);
  }

  /// The gap of two parts and, if they are near and need one, a plane halfway between them.
  [[nodiscard]] std::pair<double, Plane<Dim>> separate(Pair<Dim> pair, const BodyPart<Dim>& a,
                                                       const BodyPart<Dim>& b,
                                                       const Linear<Dim>& turn,
                                                       const Point<Dim>& ray) const {
    const auto top = [](const Body<Dim>& body, const BodyPart<Dim>& part,
                        const Point<Dim>& normal) {
      return dot(normal, extreme_vertex(body, part, normal)) + part.radius;
    };
    const double distance = norm(ray);
    if (a.is_ball() && b.is_ball()) return {distance - touching_distance(a, b), {}};
    // Most pairs show their gap along the line of centres already.
    const Point<Dim> line = (1 / distance) * ray;
    if (distance - top(pair.own, a, line) - top(pair.other, b, -transposed_times(turn, line)) >=
        skin_)
      return {skin_, {}};
    const double far = 1 / (1 + skin_ / (a.inner + b.inner));
    const auto exit = cast_ray(pair, a, b, turn, ray, far, 1e100, true);
    const double gap = gap_of(exit, ray);
    if (gap >= skin_) return {gap, {}};
    const Point<Dim> normal = unit(exit.normal);
    return {gap, {normal, top(pair.own, a, normal) + dot(normal, a.centre) + gap / 2}};
  }

  Scene<Dim> scene_;
  double skin_;
  std::array<const BodyPart<Dim>*, most_bodies> first_parts_{};
  Contacts found_;
  std::vector<int> spare_;
};

}  // namespace etr::detail
