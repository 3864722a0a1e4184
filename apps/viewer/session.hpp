#pragma once

#include <map>

#include "occluders/ranking.hpp"
#include "scene/doors.hpp"
#include "viewer/pilot.hpp"
#include "viewer/viewer.hpp"

namespace pvsbake::viewer {

/// Everything that the viewer knows and does, besides drawing. It culls as a game would, through the public runtime.
class Session {
public:
    /// `scene` must outlive the session.
    Session(const Scene& scene, const BakedLevel& level, const Options& options);

    /// Acts on the keys, moves the camera, to `given` if there is one, and culls for a picture of this lens.
    void advance(const Input& input, const std::optional<walk::Pose>& given, const walk::Lens& lens);

    [[nodiscard]] const Scene& scene() const { return scene_; }
    [[nodiscard]] const BakedLevel& level() const { return level_; }
    [[nodiscard]] const Switches& switches() const { return switches_; }
    [[nodiscard]] const Pilot& pilot() const { return pilot_; }

    /// What the culling looks from: the camera, unless it is frozen.
    struct Standpoint {
        walk::Pose pose;
        walk::Lens lens;
        std::optional<CellId> cell;
    };
    [[nodiscard]] const Standpoint& standpoint() const { return standpoint_; }
    [[nodiscard]] const DrawList& drawn() const { return drawn_; }
    [[nodiscard]] const DrawList& everything() const { return everything_; }
    /// An open door is not drawn at all.
    [[nodiscard]] bool isOpenDoor(ObjectId object) const;
    [[nodiscard]] double cullSeconds() const { return cullSeconds_; }
    /// The best occluders of the standpoint's cell, best first, if they are switched on.
    [[nodiscard]] std::span<const ObjectId> occluders() const { return occluders_; }

private:
    void press(char key);
    /// The nearest whose shut place the middle of the picture meets.
    void toggleDoorAhead();
    void cull();
    void rankOccluders();

    const Scene& scene_;
    BakedLevel level_;
    Cursor cursor_;
    Switches switches_;
    Pilot pilot_;
    walk::Pose start_;
    Standpoint standpoint_;
    bool hasAdvanced_ = false;

    DrawList everything_, drawn_;
    double cullSeconds_ = 0;

    std::vector<Door> doors_;
    std::map<ObjectId, DoorId> doorOfObject_;
    std::vector<ObjectId> standing_;  ///< What is drawn, less the open doors.

    Box bounds_;
    std::optional<occluders::Ranker> ranker_;
    std::optional<CellId> rankedCell_;
    std::vector<ObjectId> occluders_;
};

}  // namespace pvsbake::viewer
