// The contacts of the first copy with its neighbours, kept up to date as the polish moves them.
#pragma once

#include "etr/packing/ball_rows.hpp"
#include "etr/packing/problem.hpp"

namespace etr::detail {

/// Every pair of parts within `skin` of touching has a contact.
template <int Dim>
  requires PlaneOrSpace<Dim>
class ContactNetwork {
 public:
  std::vector<Link<Dim>> links;
  std::vector<PartContact<Dim>> contacts;  // in order of their keys, so each link's lie together
  Cloud<Dim> turned;                       // the body's vertices, as oriented

  ContactNetwork(const Problem<Dim>& problem, double skin) : scene_(problem.scene()), skin_(skin) {
    for (const BodyPart<Dim>& part : scene_.body.parts) {
      for (int v = part.first; v < part.first + part.count; ++v) {
        vertices_.push_back(scene_.body.vertices[v] + part.centre);
      }
    }
  }

  [[nodiscard]] double skin() const { return skin_; }

  void move_to(const Placement<Dim>& placement) {
    turned = vertices_;
    for (Point<Dim>& vertex : turned) vertex = placement.rotation * vertex;
    scan_.assign(turned);
    const Point<Dim> centre = placement.lattice * placement.position;
    for (Link<Dim>& link : links) {
      link.offset = link.turn * centre - centre + placement.lattice * link.translation;
    }
  }

  /// Sets each row's trial gap, for planes moved by `fraction` of their steps. Returns the least
  /// gap of a vertex that should have a row but has none, or else the skin.
  double measure(double fraction) {
    double least = skin_;
    for (PartContact<Dim>& contact : contacts) {
      const Link<Dim>& link = links[contact.link];
      if (contact.of_balls()) {
        contact.rows[0].trial_gap = contact.gap_of_balls(link, turned);
        continue;
      }
      const Plane<Dim> plane = contact.plane.moved(fraction * contact.plane_step);
      auto row = contact.rows.begin();
      for (int side = 0; side < 2; ++side) {
        const Plane<Dim> seen = contact.seen_from(side, plane, link);
        auto next = row;
        for (; row != contact.rows.end() && row->side == side; ++row)
          row->trial_gap = dot(seen.normal, turned[row->vertex]) + seen.level;
        const BodyPart<Dim>& part = *contact.parts[side];
        if (row - next == part.count) continue;
        scan_.for_each_below(part, seen.normal, window(part) - seen.level,
                             [&](int v, double height) {
                               while (next != row && next->vertex < v) ++next;
                               if (next == row || next->vertex != v)
                                 least = smaller(least, height + seen.level);
                             });
      }
    }
    return least;
  }

  /// Finds pairs of parts that have come near, and returns the least of their gaps.
  double survey(const Placement<Dim>& placement) {
    found_.clear();
    double least = skin_;
    const double reach = (2 + skin_) * (2 + skin_);
    for_each_near(scene_, as_candidate(placement), reach,
                  [&](const Coset<Dim>& coset, const auto& turn, const Point<Dim>& x,
                      const Point<Dim>& offset, bool) {
                    least = std::min(least, survey_neighbour(placement, coset, turn(), x, offset));
                  });
    return least;
  }

  /// Takes in the last survey and the vertices that have come near, and drops what has moved away.
  /// A new row's slack is at least `least_slack`, and its load balances the barrier.
  void refresh(double barrier, double least_slack) {
    take_in_survey();
    const auto new_row = [&](int side, int v, double gap) {
      const double slack = std::max(gap, least_slack);
      return Row<Dim>{v, side, gap, slack, barrier / slack, gap};
    };
    for (PartContact<Dim>& contact : contacts) {
      if (!contact.of_balls()) {
        refresh_rows(contact, new_row);
      } else if (contact.rows.empty()) {
        contact.rows.push_back(new_row(0, 0, contact.gap_of_balls(links[contact.link], turned)));
      } else if (contact.rows[0].gap > keep * skin_) {
        contact.rows.clear();
      }
    }
    std::erase_if(contacts, [](const PartContact<Dim>& contact) { return contact.rows.empty(); });
  }

  /// Sets each link's Newton system.
  void assemble(double barrier, double tilt_damping) {
    for (Link<Dim>& link : links) {
      link.used = false;
      link.hessian = {};
      link.force = {};
    }
    for (auto first = contacts.begin(); first != contacts.end();) {
      Link<Dim>& link = links[first->link];
      link.used = true;
      const auto last = std::find_if(first, contacts.end(), [&](const PartContact<Dim>& contact) {
        return contact.link != first->link || !contact.of_balls();
      });
      if (last == first) {
        (first++)->assemble(link, turned, barrier, tilt_damping);
      } else if (last - first > 2) {
        BallSystem<Lanes, Dim>::assemble({std::exchange(first, last), last}, link, turned, barrier);
      } else {
        BallSystem<double, Dim>::assemble({std::exchange(first, last), last}, link, turned,
                                          barrier);
      }
    }
  }

 private:
  static constexpr double keep = 1.6;  // rows last to this many skins, so that they do not flicker

  /// Merges from the back, so that each contact moves at most once.
  void take_in_survey() {
    std::ranges::sort(found_, {}, &PartContact<Dim>::key);
    std::size_t old = contacts.size();
    contacts.resize(old + found_.size());
    for (; !found_.empty(); found_.pop_back()) {
      for (; old > 0 && contacts[old - 1].key > found_.back().key; --old)
        contacts[old - 1 + found_.size()] = std::move(contacts[old - 1]);
      contacts[old - 1 + found_.size()] = std::move(found_.back());
    }
  }

  /// How far behind its nearest vertex a part has rows. A part of many vertices would have hundreds
  /// within a skin, which cost time and only slow the descent.
  [[nodiscard]] double window(const BodyPart<Dim>& part) const {
    constexpr double few = 80;
    return part.count > few ? skin_ * few / part.count : skin_;
  }

  /// Each side keeps its nearest vertex, so a plane is never loose.
  template <std::invocable<int, int, double> NewRow>
  void refresh_rows(PartContact<Dim>& contact, const NewRow& new_row) {
    double apart = 0;
    kept_.clear();
    auto row = contact.rows.begin();
    for (int side = 0; side < 2; ++side) {
      const Plane<Dim> seen = contact.seen_from(side, contact.plane, links[contact.link]);
      const BodyPart<Dim>& part = *contact.parts[side];
      const double nearest = scan_.lowest(part, seen.normal);
      const double depth = window(part);
      apart += nearest + seen.level;
      // If the nearest is through the plane, the vertices just clear of it need rows too.
      const double front = std::max(nearest, -seen.level);
      scan_.for_each_below(part, seen.normal, front + keep * depth, [&](int v, double height) {
        while (row != contact.rows.end() && std::pair(row->side, row->vertex) < std::pair(side, v))
          ++row;
        if (row != contact.rows.end() && row->side == side && row->vertex == v) {
          kept_.push_back(*row);
        } else if (height < front + depth) {
          kept_.push_back(new_row(side, v, height + seen.level));
        }
      });
    }
    contact.rows = kept_;
    if (apart > keep * skin_) contact.rows.clear();
  }

  double survey_neighbour(const Placement<Dim>& placement, const Coset<Dim>& coset,
                          const Linear<Dim>& turn, const Point<Dim>& x, const Point<Dim>& offset) {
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
        const int link = link_for({key, coset.cartesian, translation, placement.rotation * offset});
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

  int link_for(const Link<Dim>& link) {
    for (int k = 0; k < std::ssize(links); ++k) {
      if (links[k].key == link.key) return k;
    }
    links.push_back(link);
    return static_cast<int>(links.size()) - 1;
  }

  Scene<Dim> scene_;
  double skin_;
  Cloud<Dim> vertices_;
  VertexScan<Dim> scan_;
  std::vector<PartContact<Dim>> found_;
  std::vector<Row<Dim>> kept_;
};

}  // namespace etr::detail
