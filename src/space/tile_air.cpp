#include "space/tile_air.hpp"

#include <algorithm>
#include <map>
#include <queue>
#include <set>

#include "geometry/disjoint_sets.hpp"
#include "space/leaves.hpp"
#include "space/rectangles.hpp"

namespace pvsbake {
namespace {

/// Two bodies stay two rooms while their openings are under this share of the smaller one's section.
constexpr double kLeakShare = 0.15;
/// Bodies whose section is under this share of the tile's are not worth a room.
constexpr double kLeastBody = 0.02;

/// Finds connected air by joining spots: open points, each in one leaf. Two spots are joined only through an open
/// point of a contact that both see along a clear line. A leaf whose spots end up apart is *torn*: it runs through a
/// wall or a crack, and is cut there.
class AirJoiner {
public:
    AirJoiner(const Box& tile, ConvexLeaves convex, const Obstacles& obstacles, double wide)
        : obstacles_(obstacles),
          reach_(obstacles.tolerance().inTiles()),
          wide_(wide),
          leastBody_(kLeastBody * sectionOfBox(toFloatBox(tile)) / 3),
          leaves_(tile, std::move(convex.bsp)),
          spotsIn_(leaves_.count()) {
        air_.fallbacks.tilesOutOfPlanes = convex.ranOut ? 1 : 0;
        placeFirstSpots(tile.center());
    }

    TileAir join() && {
        constexpr int kMostRounds = 400;
        const std::size_t mostLeaves = 16 * (obstacles_.covers().size() + leaves_.count()) + 256;
        for (int round = 0;; ++round) {
            joinNewContacts(round == 0);
            settleLeaks();
            const bool mayCut = round < kMostRounds && leaves_.count() < mostLeaves;
            if (!mendTornLeaves(mayCut && air_.fallbacks.tilesOutOfPlanes == 0)) break;
        }
        numberRooms();
        return std::move(air_);
    }

private:
    using Spots = boost::container::small_vector<std::uint32_t, 2>;

    /// Kept for the spot that names a set.
    struct Body {
        double volume = 0, boundary = 0;  ///< The latter is its area on the tile's faces.
    };
    /// An open part of a contact that was not used to join its spots.
    struct Opening {
        OpenPart part;
        std::size_t contact;
        std::array<std::uint32_t, 2> spots;
    };
    using BodyPair = std::pair<std::uint32_t, std::uint32_t>;

    /// A leaf's middle sees most of its contacts.
    void placeFirstSpots(const Vec3& centre) {
        struct Measures {
            Vec3 moment = Vec3::Zero();
            double area = 0, volume = 0;
        };
        std::vector<Measures> measures(leaves_.count());
        for (const Contact& contact : leaves_.contacts) {
            const double area = areas_.emplace_back(areaOf(contact.polygon));
            const Vec3 middle = middleOf(contact.polygon);
            for (std::size_t side = 0; side < 2 && contact.leaves[side] != Contact::kBoundary; ++side) {
                Measures& leaf = measures[contact.leaves[side]];
                leaf.moment += area * middle;
                leaf.area += area;
                leaf.volume += (side == 0 ? area : -area) * contact.normal.dot(middle - centre) / 3;
            }
        }
        for (std::uint32_t leaf = 0; leaf < measures.size(); ++leaf) {
            if (!(measures[leaf].area > 0)) continue;
            const Vec3 middle = measures[leaf].moment / measures[leaf].area;
            if (obstacles_.isOpen(middle, reach_))
                bodies_[addSpot(leaf, middle)].volume = std::max(measures[leaf].volume, 0.0);
        }
    }

    std::uint32_t addSpot(std::uint32_t leaf, const Vec3& point) {
        points_.push_back(point);
        bodies_.emplace_back();
        return spotsIn_[leaf].emplace_back(sets_.add());
    }

    /// A spot of the leaf that sees the part's open point, or a new one there.
    std::uint32_t spotFor(std::uint32_t leaf, const OpenPart& part) {
        for (const std::uint32_t spot : spotsIn_[leaf]) {
            if (!part.isSure || !obstacles_.planeBetween(points_[spot], part.point)) return spot;
        }
        return addSpot(leaf, part.point);
    }

    void unite(std::uint32_t a, std::uint32_t b) {
        a = sets_.find(a);
        b = sets_.find(b);
        if (a == b) return;
        sets_.join(a, b);
        bodies_[sets_.find(a)] = {bodies_[a].volume + bodies_[b].volume, bodies_[a].boundary + bodies_[b].boundary};
    }

    /// Whether the body's section is larger than `area`. A thin slab counts by its area on the tile's faces.
    bool isLarger(std::uint32_t spot, double area) {
        const Body& body = bodies_[sets_.find(spot)];
        return body.boundary > 3 * area || body.volume * body.volume > area * area * area;
    }

    bool staysApart(std::uint32_t a, std::uint32_t b, double openArea) {
        const double least = std::max(openArea / kLeakShare, leastBody_);
        return isLarger(a, least) && isLarger(b, least);
    }

    bool isSettled(const Contact& contact) {
        const Spots &first = spotsIn_[contact.leaves[0]], &second = spotsIn_[contact.leaves[1]];
        if (first.empty() || second.empty()) return false;
        const auto isJoined = [&, body = sets_.find(first[0])](std::uint32_t spot) { return sets_.find(spot) == body; };
        return std::ranges::all_of(first, isJoined) && std::ranges::all_of(second, isJoined);
    }

    std::vector<OpenPart> openPartsOf(Contact& contact, Shaping shaping) {
        std::vector<OpenPart> parts = obstacles_.openParts(contact.polygon, contact.normal, reach_, shaping);
        if (parts.empty()) contact.polygon.clear();
        if (!std::ranges::all_of(parts, &OpenPart::isSure)) ++air_.fallbacks.openingsUndecided;
        return parts;
    }

    /// The largest openings go first, so that bodies have their size by the time that a small one lies between two.
    void joinNewContacts(bool areFirst) {
        std::priority_queue<std::pair<double, std::size_t>> waiting;
        for (; contactsDone_ < leaves_.contacts.size(); ++contactsDone_) {
            Contact& contact = leaves_.contacts[contactsDone_];
            if (!areFirst) areas_.push_back(areaOf(contact.polygon));
            if (contact.polygon.empty()) continue;
            if (contact.leaves[1] != Contact::kBoundary) {
                waiting.emplace(areas_[contactsDone_], contactsDone_);
                continue;
            }
            // No other leaf would tell of air here that is on the far side of a wall, so all of it is looked at.
            for (const OpenPart& part : openPartsOf(contact, Shaping::allCovers)) {
                const std::uint32_t spot = spotFor(contact.leaves[0], part);
                if (areFirst) bodies_[sets_.find(spot)].boundary += areaOf(part.polygon);
            }
        }
        while (!waiting.empty()) {
            const auto [expected, index] = waiting.top();
            waiting.pop();
            Contact& contact = leaves_.contacts[index];
            if (isSettled(contact)) continue;
            std::vector<OpenPart> parts = openPartsOf(contact, Shaping::flatCovers);
            double area = 0;
            for (const OpenPart& part : parts) area += areaOf(part.polygon);
            if (!parts.empty() && area < expected / 2) {
                waiting.emplace(area, index);
            } else {
                joinThrough(index, std::move(parts), area);
            }
        }
    }

    void joinThrough(std::size_t index, std::vector<OpenPart> parts, double area) {
        const Contact& contact = leaves_.contacts[index];
        for (OpenPart& part : parts) {
            if (isSettled(contact)) return;
            const std::uint32_t a = spotFor(contact.leaves[0], part), b = spotFor(contact.leaves[1], part);
            if (sets_.find(a) != sets_.find(b) && staysApart(a, b, area)) {
                openings_.push_back({std::move(part), index, {a, b}});
            } else {
                unite(a, b);
            }
        }
    }

    BodyPair bodiesOf(const Opening& opening) {
        return std::minmax({sets_.find(opening.spots[0]), sets_.find(opening.spots[1])});
    }

    /// A few boxes around the openings between each two bodies.
    std::map<BodyPair, std::vector<FloatBox>> leakBoxes() {
        std::erase_if(openings_, [&](const Opening& opening) {
            const auto [first, second] = bodiesOf(opening);
            return first == second || leaves_.contacts[opening.contact].polygon.empty();
        });
        std::map<BodyPair, std::vector<FloatBox>> boxes;
        for (const Opening& opening : openings_) {
            appendBoxesAround(opening.part.polygon, obstacles_.tolerance().gap, leastBody_, boxes[bodiesOf(opening)]);
        }
        for (auto& [pair, list] : boxes) mergeRectangles(list, {.usual = 8, .most = 8, .tolerableWaste = 0.01});
        return boxes;
    }

    /// Joins the bodies whose openings have added up to too much, and the smallest if there are too many.
    void settleLeaks() {
        for (bool joined = true; joined;) {
            joined = false;
            std::set<std::uint32_t> leaky;
            const auto boxes = leakBoxes();
            for (const auto& [pair, list] : boxes) {
                double area = 0;
                for (const FloatBox& box : list) area += sectionOfBox(box);
                leaky.insert({pair.first, pair.second});
                if (staysApart(pair.first, pair.second, area)) continue;
                unite(pair.first, pair.second);
                joined = true;
            }
            if (joined || leaky.size() <= kMostLeakyRooms) continue;
            const BodyPair least =
                std::ranges::min_element(boxes, {}, [&](const auto& entry) {
                    return std::min(bodies_[entry.first.first].volume, bodies_[entry.first.second].volume);
                })->first;
            unite(least.first, least.second);
            joined = true;
        }
    }

    /// False if no leaf is torn. One that may not be cut joins what it runs between, which is the safe side.
    bool mendTornLeaves(bool mayCut) {
        std::vector<Leaves::Cut> cuts;
        bool anyTorn = false;
        for (std::uint32_t leaf = 0; leaf < spotsIn_.size(); ++leaf) {
            const Spots& spots = spotsIn_[leaf];
            for (const std::uint32_t spot : spots) {
                if (sets_.find(spot) == sets_.find(spots[0])) continue;
                anyTorn = true;
                const std::optional<Plane> plane = obstacles_.planeBetween(points_[spots[0]], points_[spot]);
                if (plane && mayCut) {
                    cuts.push_back({leaf, *plane});
                    break;
                }
                air_.fallbacks.joinsUnproven += plane ? 1 : 0;
                unite(spot, spots[0]);
            }
        }
        for (const auto& [leaf, plane] : cuts) {
            std::array<Spots, 2> halves;
            for (const std::uint32_t spot : spotsIn_[leaf])
                halves[plane.distance(points_[spot]) >= 0 ? 1 : 0].push_back(spot);
            spotsIn_[leaf].clear();
            spotsIn_.insert(spotsIn_.end(), halves.begin(), halves.end());
            wasCut_.push_back(leaf);
        }
        if (!cuts.empty()) leaves_.cut(cuts);
        return anyTorn;
    }

    void numberRooms() {
        constexpr std::uint32_t kNone = ~0U;
        std::vector<std::uint32_t> roomOfBody(sets_.size(), kNone), roomOf(leaves_.count(), kNone);
        for (const std::uint32_t leaf : wasCut_) roomOf[leaf] = 0;  // It is no longer in the tree.
        const auto addRoom = [&](double volume) {
            air_.volumes.push_back(volume);
            return static_cast<std::uint32_t>(air_.volumes.size() - 1);
        };
        for (std::uint32_t leaf = 0; leaf < roomOf.size(); ++leaf) {
            if (!spotsIn_[leaf].empty()) {
                const std::uint32_t body = sets_.find(spotsIn_[leaf][0]);
                if (roomOfBody[body] == kNone) roomOfBody[body] = addRoom(bodies_[body].volume);
                roomOf[leaf] = roomOfBody[body];
            } else if (roomOf[leaf] == kNone) {
                if (!air_.closedRoom) air_.closedRoom = addRoom(0);
                roomOf[leaf] = *air_.closedRoom;
            }
        }
        air_.bsp = leaves_.merged(roomOf, static_cast<std::uint32_t>(air_.volumes.size()));
        for (const auto& [pair, boxes] : leakBoxes()) {
            for (const FloatBox& box : boxes) {
                double width = 0;
                for (const Opening& opening : openings_) {
                    if (width < wide_ && bodiesOf(opening) == pair &&
                        toBox(box).intersects(boundsOf(opening.part.polygon)))
                        width = std::max(width, obstacles_.widthOf(opening.part, wide_));
                }
                air_.leaks.push_back({box, {roomOfBody[pair.first], roomOfBody[pair.second]}, floatAbove(width)});
            }
        }
    }

    const Obstacles& obstacles_;
    Reach reach_;
    double wide_, leastBody_;
    Leaves leaves_;
    std::vector<double> areas_;  ///< Of each contact.
    std::size_t contactsDone_ = 0;
    std::vector<Spots> spotsIn_;  ///< For each leaf.
    std::vector<std::uint32_t> wasCut_;
    // For each spot.
    std::vector<Vec3> points_;
    std::vector<Body> bodies_;
    DisjointSets sets_;

    std::vector<Opening> openings_;
    TileAir air_;
};

}  // namespace

TileAir findAir(const Box& tile, const Obstacles& obstacles, double wide) {
    const auto reachesIn = [&](const Cover& cover) {
        return grown(boundsOf(cover.corners()), obstacles.tolerance().gap / 2).intersects(tile);
    };
    if (std::ranges::none_of(obstacles.covers(), reachesIn)) return {{}, {}, {tile.volume()}, std::nullopt, {}};
    return AirJoiner(tile, splitIntoLeaves(tile, obstacles.covers(), obstacles.tolerance()), obstacles, wide).join();
}

}  // namespace pvsbake
