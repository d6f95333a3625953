// The contacts of the first copy with its neighbours, kept up to date as the polish moves them.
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
  Cloud<Dim> turned;                       // the body's vertices, as oriented

  ContactNetwork(const Problem<Dim>& problem, double skin)
      : survey_(problem.scene(), skin), skin_(skin) {
    for (const BodyPart<Dim>& part : problem.body().parts) {
      for (int v = part.first; v < part.first + part.count; ++v) {
        vertices_.push_back(problem.body().vertices[v] + part.centre);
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
    return survey_.look(placement, links, contacts);
  }

  /// Takes in the last survey and the vertices that have come near, and drops what has moved away.
  /// A new row's slack is at least `least_slack`, and its load balances the barrier.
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
      const std::span pairs_of_balls(first, last);
      if (pairs_of_balls.size() > 2) {
        BallSystem<Lanes, Dim>::assemble(pairs_of_balls, link, turned, barrier);
      } else if (!pairs_of_balls.empty()) {
        BallSystem<double, Dim>::assemble(pairs_of_balls, link, turned, barrier);
      } else {
        first->assemble(link, turned, barrier, tilt_damping);
      }
      first = std::max(first + 1, last);
    }
  }

 private:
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
      const double nearest = scan_.lowest(part, seen.normal);
      const double depth = window(part);
      apart += nearest + seen.level;
      // If the nearest is through the plane, the vertices just clear of it need rows too.
      const double front = std::max(nearest, -seen.level);
      scan_.for_each_below(
          part, seen.normal, front + tuning::row_life * depth, [&](int v, double height) {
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

  ContactSurvey<Dim> survey_;
  double skin_;
  Cloud<Dim> vertices_;
  VertexScan<Dim> scan_;
  std::vector<Row<Dim>> kept_;
};

}  // namespace etr::detail
