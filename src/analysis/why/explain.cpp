#include "analysis/why/explain.hpp"

#include "analysis/why/openings.hpp"
#include "analysis/why/rebake.hpp"
#include "analysis/why/sight_search.hpp"
#include "bake/decode_settings.hpp"

namespace pvsbake::explain {
namespace {

/// Each part that draws has a twin on the processor.
BakeSettings withoutOpenGl(BakeSettings settings) {
    settings.rasteriser = raster::Device::processor;
    if (settings.metric == "stencil") settings.metric = "ratio";
    return settings;
}

bool sharesAnswer(const Scene& scene, std::uint32_t object) {
    std::vector<std::uint32_t> objects{object};
    Sharing(scene).complete(objects);
    return objects.size() > 1;
}

std::optional<SightLine> sightLineAlong(const std::vector<Chain>& chains, const Vec3& origin, SightSearch& sight) {
    constexpr int kRays = 300'000;
    for (const Chain& chain : chains) {
        std::vector<Box> windows{chain.start.translated(origin)};
        for (const Chain::Link& link : chain.links) windows.push_back(link.window.translated(origin));
        windows.push_back(chain.end.translated(origin));
        if (auto line = sight.through(windows, kRays / static_cast<int>(chains.size()))) return line;
    }
    return std::nullopt;
}

/// For an object that is drawn, but that rays aimed at it do not reach.
void explainByRooms(const Scene& scene, const Rebake& rebake, std::uint32_t object, bool wasSwept, SightSearch& sight,
                    Explanation& explanation) {
    constexpr double kLeastSlack = 1.0 / 256, kMostSlack = 1;
    const Vec3& origin = rebake.layout.origin;
    ChainSearch search{rebake.graph, grown(rebake.box, rebake.graph.tolerance.gap), rebake.rooms, object};
    std::vector<Chain> chains = findChains(search);
    explanation.sightLine = sightLineAlong(chains, origin, sight);
    if (explanation.sightLine) return;
    explanation.needsWidth = chains.empty();
    for (search.slack = kLeastSlack; wasSwept && chains.empty() && search.slack <= kMostSlack; search.slack *= 2)
        chains = findChains(search);
    explanation.reason = chains.empty() ? Reason::unproved : Reason::openings;
    if (chains.empty()) return;

    const Chain& chain = chains.front();
    explanation.way.emplace_back(chain.start.center() + origin);
    for (const Chain::Link& link : chain.links) explanation.way.emplace_back(link.window.center() + origin);
    explanation.way.emplace_back(chain.end.center() + origin);
    explanation.openings = openingsAlong(chain, rebake.graph, origin, scene, sight.walls());
    const auto narrowest = std::ranges::min_element(explanation.openings, {}, &Opening::leastSpan);
    if (narrowest != explanation.openings.end())
        explanation.narrowest = static_cast<std::size_t>(narrowest - explanation.openings.begin());
}

}  // namespace

Explanation explain(const Scene& scene, const BakedLevel& level, const Vec3& eye, ObjectId object) {
    const detail::Contents& file = detail::Contents::of(level);
    const BakeSettings settings = withoutOpenGl(decodeSettings(file));
    const auto number = static_cast<std::uint32_t>(object);
    Cursor cursor(level);
    Explanation explanation;
    explanation.method = kMethodNames.at(static_cast<std::size_t>(settings.method));
    explanation.cell = cursor.moveTo(toPoint(eye));
    explanation.pieces = static_cast<std::uint32_t>(level.objectPieces(object).size());
    for (const PieceId piece : cursor.visiblePieces()) {
        if (file.pieces.ownerOf(piece) != object) continue;
        ++explanation.piecesDrawn;
        explanation.trianglesDrawn += level.pieceTriangles(piece);
    }
    if (!explanation.cell) return explanation;
    explanation.isDrawn = cursor.maySee(object);
    if (explanation.isDrawn && scene.objects[number].alwaysVisible) {
        explanation.reason = Reason::alwaysVisible;
        return explanation;
    }

    SightSearch sight(scene, file, *explanation.cell, number);
    explanation.sightLine = sight.fromEye(eye);
    if (!explanation.sightLine) explanation.sightLine = sight.fromCell();
    const auto rebake = [&] { return Rebake(scene, file, settings, *explanation.cell); };
    const auto door = level.findDoor(scene.objects[number].door);
    if (!explanation.sightLine && explanation.isDrawn && door && cursor.isDoorOpen(*door)) {
        explanation.reason = Reason::openDoor;
    } else if (!explanation.sightLine && explanation.isDrawn && scene.objects[number].reach > 0) {
        explanation.reason = Reason::moves;
    } else if (!explanation.sightLine && explanation.isDrawn && sharesAnswer(scene, number)) {
        explanation.reason = Reason::otherLevel;
    } else if (!explanation.sightLine && explanation.isDrawn) {
        explainByRooms(scene, rebake(), number, settings.method == Method::sweep, sight, explanation);
    } else if (!explanation.sightLine) {
        explanation.reason = Reason::removed;
        explanation.stage = onlyCullingStage(settings).value_or("");
        if (explanation.stage.empty()) rebake().blame(number, explanation);
    }
    explanation.rays = sight.rays();
    if (explanation.sightLine) {
        explanation.reason = Reason::sightLine;
    } else {
        explanation.blockers = sight.blockers();
    }
    return explanation;
}

}  // namespace pvsbake::explain
