// The contacts of each body's first copy with its neighbours, kept up to date as the polish moves
// them.
#pragma once

#include "etr/packing/polish/ball_rows.hpp"
#include "etr/packing/polish/contact_survey.hpp"

namespace etr::detail {

/// Every pair of parts within `skin` of touching has a contact.
template <int Dim>
  requires PlaneOrSpace<Dim>
class ContactNetwork {
 public:
  std::vector<Link<Dim>> links;
  std::vector<PartContact<Dim>> contacts;  // in order of their keys, so each link's lie together
  Cloud<Dim> turned;                       // the bodies' vertices, as oriented

  /// Gaps are held at `clearance`, which may be negative.
  ContactNetwork(const Problem<Dim>& problem, double clearance)
      : bodies_(&problem.bodies()),
        parts_(parts_of(*bodies_, clearance)),
        survey_(problem, parts_),
        skin_(bodies_->skin()) {
    turned.resize(parts_.back().first + parts_.back().count);
  }

  [[nodiscard]] double skin() const { return skin_; }

  void move_to(const Placement<Dim>& placement) {
    auto next = turned.begin();
    for (int body = 0; body < bodies_->count(); ++body) {
      const BodyData<Dim>& data = (*bodies_)[body];
      const Linear<Dim>& rotation = placement.sites[body].rotation;
      for (auto rim = data.rims.begin(); const BodyPart<Dim>& part : data.parts) {
        for (int v = part.first; v < part.first + part.count; ++v)
          *next++ = rotation * (data.vertices[v] + part.centre);
        for (const Point<Dim>& point : *rim++) *next++ = rotation * point;
      }
      rotations_[body] = rotation;
      centres_[body] = placement.lattice * placement.sites[body].position;
    }
    if (!bodies_->only_balls) scan_.assign(turned);
    for (Link<Dim>& link : links) {
      link.offset = link.turn * centres_[link.bodies[1]] - centres_[link.bodies[0]] +
                    placement.lattice * link.translation;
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
        const double lift = lift_of(part, link.bodies[side], seen.normal);
        for (auto own = next; own != row && own->vertex < part.first + part.moving; ++own)
          own->trial_gap += lift;
        if (row - next == part.count) continue;
        for_each_below(part, seen.normal, lift, window(part) - seen.level,
                       [&](int v, double height) {
                         while (next != row && next->vertex < v) ++next;
                         if (next == row || next->vertex != v)
                           least = smaller(least, height + seen.level);
                       });
      }
    }
    return least;
  }

  /// Finds pairs of parts that have come near, and returns the least of their gaps. With `wary`,
  /// any gap below 0 will do, and the survey is then of no further use.
  double survey(const Placement<Dim>& placement, bool wary) {
    return survey_.look(placement, links, contacts, wary);
  }

  /// Takes in the last survey and the vertices that have come near, and drops what has moved away.
  /// A new row's slack is at least `least_slack`, and its multiplier balances the barrier.
  void refresh(double barrier, double least_slack) {
    survey_.merge_into(contacts);
    const auto new_row = [&](int side, int v, double gap) {
      const double slack = std::max(gap, least_slack);
      return Row<Dim>{v, side, gap, slack, barrier / slack, gap};
    };
    for (PartContact<Dim>& contact : contacts) {
      if (!contact.of_balls()) {
        refresh_rows(contact, new_row);
      } else if (contact.rows.empty()) {
        contact.rows.push_back(new_row(0, 0, contact.gap_of_balls(links[contact.link], turned)));
      } else if (contact.rows[0].gap > tuning::row_life * skin_) {
        contact.rows.clear();
      }
    }
    std::erase_if(contacts, [](const PartContact<Dim>& contact) { return contact.rows.empty(); });
  }

  /// Finds the support points and the curvature that the next Newton system needs.
  void measure_curves() {
    if (!bodies_->curved) return;
    for (PartContact<Dim>& contact : contacts) {
      const Link<Dim>& link = links[contact.link];
      for (int side = 0; side < 2; ++side) {
        if (contact.parts[side]->curve != nullptr)
          contact.measure_curve(side, link, rotations_[link.bodies[side]]);
      }
    }
  }

  /// Takes back some of each contact's allowance. Returns whether any had one.
  bool withdraw_allowances() {
    bool any_allowed = false;
    for (PartContact<Dim>& contact : contacts) {
      if (contact.allowance == 0) continue;
      any_allowed = true;
      const double opened = std::ranges::min(contact.rows, {}, &Row<Dim>::gap).gap;
      const double cut = std::clamp(
          opened + tuning::withdrawal * std::max(contact.allowance, skin_), 0.0, contact.allowance);
      contact.allowance -= cut;
      for (Row<Dim>& row : contact.rows) row.gap -= cut;
    }
    return any_allowed;
  }

  /// Calls visit(link, contacts) for each link that has any.
  template <std::invocable<const Link<Dim>&, std::span<PartContact<Dim>>> Visit>
  void for_each_link(const Visit& visit) {
    for (auto first = contacts.begin(), last = first; first != contacts.end(); first = last) {
      while (last != contacts.end() && last->link == first->link) ++last;
      visit(links[first->link], std::span(first, last));
    }
  }

  /// The Newton system of one link's contacts.
  template <int Spins>
  [[nodiscard]] LinkSystem<Dim, Spins> assemble(const Link<Dim>& link,
                                                std::span<PartContact<Dim>> own, double barrier,
                                                double tilt_damping) const {
    LinkSystem<Dim, Spins> system;
    for (auto first = own.begin(); first != own.end();) {
      const auto last = std::find_if_not(
          first, own.end(), [](const PartContact<Dim>& contact) { return contact.of_balls(); });
      const std::span pairs_of_balls(first, last);
      if constexpr (Spins > 0) {
        if (pairs_of_balls.empty()) first->assemble(system, link, turned, barrier, tilt_damping);
        if (pairs_of_balls.size() > 2)
          BallSystem<Lanes, Dim, Spins>::assemble(system, pairs_of_balls, link, turned, barrier);
      }
      if (pairs_of_balls.size() == 1 || pairs_of_balls.size() == 2)
        BallSystem<double, Dim, Spins>::assemble(system, pairs_of_balls, link, turned, barrier);
      first = std::max(first + 1, last);
    }
    return system;
  }

 private:
  /// The parts of each body in turn, which refer to `turned`.
  static std::vector<BodyPart<Dim>> parts_of(const BodySet<Dim>& bodies, double clearance) {
    std::vector<BodyPart<Dim>> parts;
    for (int body = 0, first = 0; body < bodies.count(); ++body) {
      for (auto rim = bodies[body].rims.begin(); BodyPart<Dim> part : bodies[body].parts) {
        if (part.curve != nullptr) part.moving = part.count;
        part.count += static_cast<int>(rim++->size());
        part.first = std::exchange(first, first + part.count);
        part.radius += clearance / 2;
        parts.push_back(part);
      }
    }
    return parts;
  }

  /// What the part's curve adds to the heights of its moving vertices.
  [[nodiscard]] double lift_of(const BodyPart<Dim>& part, int body,
                               const Point<Dim>& normal) const {
    if (part.curve == nullptr) return 0;
    return dot(normal, lowest_point(*part.curve, rotations_[body], normal));
  }

  template <std::invocable<int, double> Visit>
  ETR_INLINE void for_each_below(BodyPart<Dim> part, const Point<Dim>& normal, double lift,
                                 double limit, const Visit& visit) const {
    for (; part.moving > 0; --part.moving, --part.count, ++part.first) {
      const double height = dot(normal, turned[part.first]) + lift;
      if (height < limit) visit(part.first, height);
    }
    scan_.for_each_below(part, normal, limit, visit);
  }

  [[nodiscard]] double lowest(const BodyPart<Dim>& part, const Point<Dim>& normal,
                              double lift) const {
    if (part.moving == 0) return scan_.lowest(part, normal);
    BodyPart<Dim> core = part;
    core.count = part.moving;
    return scan_.lowest(core, normal) + lift;
  }

  /// How far behind its nearest vertex a part has rows.
  [[nodiscard]] double window(const BodyPart<Dim>& part) const {
    return skin_ * std::min(1.0, tuning::few_vertices / part.count);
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
      const double lift = lift_of(part, links[contact.link].bodies[side], seen.normal);
      const double nearest = lowest(part, seen.normal, lift);
      const double depth = window(part);
      apart += nearest + seen.level;
      // If the nearest is through the plane, the vertices just clear of it need rows too.
      const double front = std::max(nearest, -seen.level);
      for_each_below(part, seen.normal, lift, front + tuning::row_life * depth,
                     [&](int v, double height) {
                       while (row != contact.rows.end() &&
                              std::pair(row->side, row->vertex) < std::pair(side, v))
                         ++row;
                       if (row != contact.rows.end() && row->side == side && row->vertex == v) {
                         kept_.push_back(*row);
                       } else if (height < front + depth) {
                         kept_.push_back(new_row(side, v, height + seen.level));
                       }
                     });
    }
    contact.rows = kept_;
    if (apart > tuning::row_life * skin_) contact.rows.clear();
  }

  const BodySet<Dim>* bodies_;
  std::vector<BodyPart<Dim>> parts_;
  ContactSurvey<Dim> survey_;
  double skin_;
  Cloud<Dim> centres_ = Cloud<Dim>(bodies_->count());
  std::vector<Linear<Dim>> rotations_ = std::vector<Linear<Dim>>(bodies_->count());
  VertexScan<Dim> scan_;
  std::vector<Row<Dim>> kept_;
};

}  // namespace etr::detail
