#include "viewer/session.hpp"

#include <utility>

#include "base/cpu_clock.hpp"
#include "geometry/bounds.hpp"
#include "geometry/box_hierarchy.hpp"
#include "runtime/contents.hpp"

namespace pvsbake::viewer {

Session::Session(const Scene& scene, const BakedLevel& level, const Options& options)
    : scene_(scene),
      level_(level),
      cursor_(level),
      switches_(options.switches),
      pilot_(scene, level, options.path.empty() ? options.at : options.path.front().eye, options.lookAt),
      start_(pilot_.pose()),
      standpoint_{start_, options.lens, {}},
      doors_(doorsOf(scene)),
      bounds_(boundsOf(scene)) {
    switches_.flying = switches_.flying || switches_.frozen || !pilot_.isStanding();
    for (std::uint32_t door = 0; door < doors_.size(); ++door) {
        for (const std::uint32_t object : doors_[door].objects) doorOfObject_[ObjectId{object}] = DoorId{door};
    }
    everything_ = detail::Contents::of(level).everything();
}

void Session::advance(const Input& input, const std::optional<walk::Pose>& given, const walk::Lens& lens) {
    for (const char key : input.pressed) press(key);
    if (given) {
        pilot_.place(*given);
    } else {
        pilot_.steer(input, switches_.flying);
    }
    if (!switches_.frozen || !hasAdvanced_) standpoint_ = {pilot_.pose(), lens, {}};
    hasAdvanced_ = true;
    const double start = wallSeconds();
    cull();
    cullSeconds_ = wallSeconds() - start;
    rankOccluders();
}

void Session::press(char key) {
    if (key >= '1' && key < '1' + static_cast<int>(kCullingNames.size()))
        switches_.culling = static_cast<Culling>(key - '1');
    if (key == 'C') switches_.cells = !switches_.cells;
    if (key == 'O') switches_.occluders = !switches_.occluders;
    if (key == 'T') toggleDoorAhead();
    if (key == 'G') switches_.ghosts = !switches_.ghosts;
    if (key == 'H') switches_.panels = !switches_.panels;
    if (key == 'V') switches_.flying = !switches_.flying || !pilot_.isOverFloor();
    if (key == 'R') pilot_.place(switches_.frozen ? standpoint_.pose : start_);
    if (key == 'F') {
        switches_.frozen = !switches_.frozen;
        switches_.flying = switches_.frozen || !pilot_.isStanding();
    }
}

bool Session::isOpenDoor(ObjectId object) const {
    const auto door = doorOfObject_.find(object);
    return door != doorOfObject_.end() && cursor_.isDoorOpen(door->second);
}

void Session::toggleDoorAhead() {
    const walk::Pose& pose = pilot_.pose();
    const Segment sight(pose.eye, pose.eye + pose.along * bounds_.merged(Box(pose.eye)).diagonal().norm());
    std::optional<std::pair<double, DoorId>> nearest;
    for (std::uint32_t door = 0; door < doors_.size(); ++door) {
        const std::pair found(doors_[door].shut.exteriorDistance(pose.eye), DoorId{door});
        if (sight.meets(grown(doors_[door].shut, scene_.fromMetres(0.01))) && (!nearest || found < *nearest))
            nearest = found;
    }
    if (nearest) cursor_.setDoorOpen(nearest->second, !cursor_.isDoorOpen(nearest->second));
}

void Session::cull() {
    const Culling culling = switches_.culling;
    standpoint_.cell = cursor_.moveTo(toPoint(standpoint_.pose.eye));
    const CullTests tests{.pvs = culling == Culling::pvs || culling == Culling::both,
                          .gom = culling == Culling::gom || culling == Culling::both};
    drawn_ = culling == Culling::none
                 ? everything_
                 : cursor_.cull(standpoint_.lens.frustumAt(standpoint_.pose, scene_.upAxis), tests);
    if (doors_.empty()) return;
    standing_.clear();
    for (const ObjectId object : drawn_.objects) {
        if (isOpenDoor(object)) {
            drawn_.pieceTriangles -= level_.objectTriangles(object);
        } else {
            standing_.push_back(object);
        }
    }
    drawn_.objects = standing_;
}

void Session::rankOccluders() {
    constexpr std::size_t kCandidates = 48, kShown = 6;
    const std::optional<CellId> cell = switches_.occluders ? standpoint_.cell : std::nullopt;
    if (std::exchange(rankedCell_, cell) == cell) return;
    occluders_.clear();
    if (!cell) return;
    if (!ranker_) ranker_.emplace(scene_, occluders::Precision::quick);
    std::vector<std::uint32_t> visible;
    for (const ObjectId object : cursor_.visibleObjects()) visible.push_back(static_cast<std::uint32_t>(object));
    const occluders::View view{toBox(level_.cellBounds(*cell)), bounds_, scene_.fromMetres(1), scene_.upAxis};
    const std::unique_ptr<occluders::Metric> metric = makeMetric("umbra", occluders::Precision::quick);
    for (const occluders::RankedObject& ranked :
         ranker_->rank(*metric, view, ranker_->shortlist(view.cell, visible, kCandidates))) {
        if (ranked.score > 0 && occluders_.size() < kShown) occluders_.push_back(ObjectId{ranked.object});
    }
}

}  // namespace pvsbake::viewer
