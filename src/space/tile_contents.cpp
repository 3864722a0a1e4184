#include "space/tile_contents.hpp"

#include <algorithm>

namespace pvsbake {
namespace {

struct Sheet {
    Polygon polygon;
    Vec3 normal;
};

/// The triangle; or, if it is narrower than the gap and so could be lost in a crack, a wider rectangle around it.
/// None if it has no area, since then nothing is drawn.
std::optional<Sheet> sheetOf(const Corners& corners, double gap) {
    const Vec3 doubled = areaNormal(corners);
    if (!(doubled.squaredNorm() > 0)) return std::nullopt;
    const auto edge = [&](std::size_t i) -> Vec3 { return corners[(i + 1) % 3] - corners[i]; };
    std::size_t longest = 0;
    for (std::size_t i = 1; i < 3; ++i) longest = edge(i).squaredNorm() > edge(longest).squaredNorm() ? i : longest;
    const double length = edge(longest).norm();
    if (doubled.norm() >= gap * length) return Sheet{{corners.begin(), corners.end()}, doubled.normalized()};

    const Vec3 along = edge(longest) / length;
    Vec3 across = doubled.normalized().cross(along);
    across = across.norm() > 0.5 ? across.normalized() : along.unitOrthogonal();
    const Vec3 from = corners[longest] - gap * along, to = corners[longest] + (length + gap) * along;
    return Sheet{{from - gap * across, to - gap * across, to + 2 * gap * across, from + 2 * gap * across},
                 along.cross(across)};
}

/// With each side moved out by `margin`, and the corners cut off.
Polygon widened(const Polygon& polygon, double margin) {
    const Vec3 normal = areaNormal({polygon[0], polygon[1], polygon[2]});
    Polygon wider;
    for (std::size_t i = 0; i < polygon.size(); ++i) {
        const Vec3 &from = polygon[i], &to = polygon[(i + 1) % polygon.size()];
        const Vec3 out = margin * (to - from).cross(normal).normalized();
        wider.insert(wider.end(), {from + out, to + out});
    }
    return wider;
}

/// As in a Facet.
std::uint8_t waysOf(const Vec3& normal) {
    unsigned ways = 0;
    for (int axis = 0; axis < 3; ++axis) ways |= (normal[axis] < 0 ? 1U : normal[axis] > 0 ? 2U : 0U) << (2 * axis);
    return static_cast<std::uint8_t>(ways);
}

bool isNarrow(const Polygon& polygon, double width) {
    return areaOf(polygon) < width * boundsOf(polygon).diagonal().norm();
}

}  // namespace

TileSurvey::TileSurvey(const Scene& scene, const GraphSettings& settings, const Box& box,
                       std::span<const std::uint32_t> triangles)
    : scene_(scene), settings_(settings) {
    const Tolerance tolerance = settings.tolerance;
    TileAir air = findAir(box, Obstacles(scene, triangles, tolerance), settings.wide);
    contents_.tile = {box, std::move(air.bsp)};
    contents_.borders.leaks = std::move(air.leaks);
    contents_.fallbacks = air.fallbacks;
    const double largestFace = box.volume() / box.sizes().minCoeff();
    for (const double volume : air.volumes)
        contents_.rooms.emplace_back().isCrevice = volume < settings.wide * largestFace;
    if (air.closedRoom) contents_.rooms[*air.closedRoom].isClosed = true;

    pieces_.reserve(2 * triangles.size());
    for (const std::uint32_t index : triangles) {
        const Corners corners = scene.corners(scene.triangles[index]);
        if (scene.triangles[index].opaque &&
            (boundsOf(corners).max().array() >= box.max().array() - tolerance.gap).any()) {
            contents_.borders.triangles.push_back(index);
        }
        if (const std::optional<Sheet> sheet = sheetOf(corners, tolerance.gap)) {
            addSide({sheet->polygon, sheet->normal, 0, index, true});
            addSide({sheet->polygon, -sheet->normal, 0, index, false});
        }
    }
    for (const Piece& piece : pieces_) {
        const Triangle& triangle = scene.triangles[piece.triangle];
        if (triangle.opaque && (piece.isFront ? triangle.hidesOnlyFromAbove : triangle.oneSided))
            contents_.rooms[piece.room].hasShutBacks = true;
    }
    if (std::ranges::none_of(contents_.rooms, &Room::hasShutBacks)) return;
    std::ranges::copy_if(triangles, std::back_inserter(contents_.tile.nearBacks),
                         [&](std::uint32_t index) { return scene.triangles[index].opaque; });
}

template <class Visit>
Polygon TileSurvey::cutLifted(const Piece& side, double lift, const Visit& visit) const {
    const Tile& tile = contents_.tile;
    const double touch = settings_.tolerance.touch();
    Polygon polygon = side.polygon;
    for (Vec3& corner : polygon) corner += lift * side.normal;
    clip(polygon, tile.box);
    if (polygon.empty()) return polygon;
    const Box bounds = boundsOf(polygon);
    for (int axis = 0; axis < 3; ++axis) {
        const bool onlyTouches =
            bounds.max()[axis] < tile.box.min()[axis] + touch || bounds.min()[axis] > tile.box.max()[axis] - touch;
        if (onlyTouches && std::abs(side.normal[axis]) < 0.9) return {};  // Its edge; the next tile has the rest.
    }
    tile.bsp.cutUp(tile.bsp.root, polygon, touch, visit);
    return polygon;
}

void TileSurvey::addSide(const Piece& side) {
    const Tolerance tolerance = settings_.tolerance;
    const std::size_t first = pieces_.size();
    bool oneRoom = true;
    Polygon whole = cutLifted(side, tolerance.lift(), [&](std::uint32_t room, const Polygon& part) {
        pieces_.push_back({part, side.normal, room, side.triangle, side.isFront});
        oneRoom &= room == pieces_[first].room;
    });
    if (oneRoom && pieces_.size() > first + 1) {
        pieces_.resize(first + 1);
        pieces_.back().polygon = std::move(whole);
    }

    // A poster just behind its wall shows through it. So does a front that only meets the wall, in the sparks that a
    // rasteriser leaves along the seam. A back that runs into a wall does not count.
    const std::size_t end = pieces_.size();
    Piece wider = side;
    if (side.isFront) wider.polygon = widened(side.polygon, tolerance.lift());
    const double strip = side.isFront || isNarrow(side.polygon, 2 * tolerance.gap) ? 0 : tolerance.gap;
    cutLifted(wider, tolerance.lift() + tolerance.liftThrough(), [&](std::uint32_t room, const Polygon& part) {
        const bool isKnown = oneRoom && end > first && room == pieces_[first].room;
        if (!isKnown && !isNarrow(part, strip))
            pieces_.push_back({part, side.normal, room, side.triangle, side.isFront, true});
    });
}

double TileSurvey::wastedArea(double depth) const {
    const Tile& tile = contents_.tile;
    std::vector<std::vector<Vec3>> corners(tile.bsp.roomCount);
    for (int i = 0; i < 8; ++i) {
        const Vec3 corner = grown(tile.box, -settings_.tolerance.gap).corner(static_cast<Box::CornerType>(i));
        tile.bsp.cutUp(tile.bsp.root, {corner, corner, corner}, 0,
                       [&](std::uint32_t room, const Polygon&) { corners[room].push_back(corner); });
    }
    for (const Piece& piece : pieces_) {
        corners[piece.room].insert(corners[piece.room].end(), piece.polygon.begin(), piece.polygon.end());
    }
    double area = 0;
    for (const Piece& piece : pieces_) {
        if (scene_.triangles[piece.triangle].opaque && !piece.showsThrough && !contents_.rooms[piece.room].isClosed &&
            spreadOf(corners[piece.room], Plane::through(piece.polygon[0], piece.normal)).low < -depth) {
            area += areaOf(piece.polygon);
        }
    }
    return area;
}

bool TileSurvey::isUnderfoot(const Piece& piece) const {
    return piece.normal[scene_.upAxis] > 0 &&
           isFloor(scene_, scene_.triangles[piece.triangle], settings_.maxSlopeDegrees);
}

/// `pieces` are of one object.
void TileSurvey::addFacets(std::span<const Piece* const> pieces) {
    // A curved object gets this many facets; its other triangles join the one that they are most like.
    constexpr std::size_t kMostFacets = 16;
    constexpr double kAlike = 1e-3, kFloatError = 1e-6;
    const double gap = settings_.tolerance.gap;
    struct Group {
        Box box;
        Vec3 normal;
        double offset, spread;
        bool facesAir = false;
        std::uint8_t ways = 0;
    };
    boost::container::small_vector<Group, kMostFacets> groups;
    for (const Piece* const each : pieces) {
        const Piece& piece = *each;
        if (!piece.isFront && (settings_.cullBackfaces || !scene_.triangles[piece.triangle].isSeenFromBehind()))
            continue;
        auto group = groups.begin();
        double least = std::numeric_limits<double>::infinity();
        for (auto other = groups.begin(); other != groups.end(); ++other) {
            const bool apart = std::abs(other->normal.dot(piece.polygon[0]) - other->offset) > 10 * gap;
            const double unlikeness = (other->normal - piece.normal).norm() + (apart ? kAlike : 0);
            if (unlikeness < least) std::tie(least, group) = std::pair(unlikeness, other);
        }
        if (groups.size() < kMostFacets && least >= kAlike) {
            group = groups.insert(groups.end(), {Box(), piece.normal, piece.normal.dot(piece.polygon[0]), 0});
        }
        group->facesAir |= !piece.showsThrough && (piece.isFront || isUnderfoot(piece));
        group->ways |= waysOf(piece.normal);
        group->box.extend(boundsOf(piece.polygon));
        group->offset = std::min(group->offset, spreadOf(piece.polygon, Plane{group->normal, 0}).low);
        group->spread = std::max(group->spread, (group->normal - piece.normal).norm());
    }
    for (const Group& group : groups) {
        const Eigen::Vector3f normal = group.normal.cast<float>();
        const double rounding = kFloatError * (group.box.center().norm() + group.box.diagonal().norm());
        contents_.facets.push_back({toFloatBox(grown(group.box, gap)),
                                    {normal.x(), normal.y(), normal.z()},
                                    -floatAbove(gap + rounding - group.offset),
                                    floatAbove(group.spread + kFloatError),
                                    scene_.triangles[pieces[0]->triangle].object,
                                    group.facesAir,
                                    group.ways});
    }
}

TileContents TileSurvey::finish() && {
    const Tolerance tolerance = settings_.tolerance;
    std::vector<Room>& rooms = contents_.rooms;
    std::vector<Box> walls(rooms.size());
    for (const Piece& piece : pieces_) {
        if (piece.showsThrough) continue;
        if (scene_.triangles[piece.triangle].opaque) walls[piece.room].extend(boundsOf(piece.polygon));
        if (!isUnderfoot(piece) && !isNarrow(piece.polygon, 2 * tolerance.gap)) {
            // The inside of a pillar shows the ceiling that it passes through.
            if (piece.isFront && piece.normal[scene_.upAxis] < -0.9) continue;
            (piece.isFront ? rooms[piece.room].showsFronts : rooms[piece.room].showsBacks) = true;
        }
    }

    // Pieces are too large to move about.
    std::vector<std::pair<std::uint64_t, const Piece*>> order;
    order.reserve(pieces_.size());
    for (const Piece& piece : pieces_)
        order.emplace_back(std::uint64_t{piece.room} << 32U | scene_.triangles[piece.triangle].object, &piece);
    std::ranges::sort(order);
    std::vector<const Piece*> ofObject;
    for (std::size_t i = 0; i < order.size(); ++i) {
        ofObject.push_back(order[i].second);
        if (i + 1 < order.size() && order[i + 1].first == order[i].first) continue;
        Room& room = rooms[ofObject[0]->room];
        if (room.endFacet == 0) room.firstFacet = static_cast<std::uint32_t>(contents_.facets.size());
        addFacets(ofObject);
        room.endFacet = static_cast<std::uint32_t>(contents_.facets.size());
        ofObject.clear();
    }
    contents_.facets.shrink_to_fit();
    for (std::size_t i = 0; i < rooms.size(); ++i) {
        rooms[i].hasWalls = !walls[i].isEmpty();
        if (rooms[i].hasWalls) rooms[i].walls = toFloatBox(grown(walls[i], tolerance.lift() + tolerance.gap));
    }
    return std::move(contents_);
}

}  // namespace pvsbake
