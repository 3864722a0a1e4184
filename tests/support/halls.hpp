#pragma once

#include <catch2/catch.hpp>
#include <nlohmann/json.hpp>

#include "analysis/baked/obj_shapes.hpp"
#include "bake/settings.hpp"
#include "file/file_writer.hpp"
#include "file/piece_section.hpp"
#include "scene/load_scene.hpp"
#include "support/program.hpp"
#include "support/scene_builder.hpp"

namespace pvsbake::test {

constexpr const char* kHostileName = "</script><b>{{data}}";

/// A workspace with a scene in level.obj.
struct BuiltLevel : Workspace {
    /// Six faces, wound inward.
    void hall(const std::string& name, const Vec3& low, const Vec3& high) {
        build.object(name);
        const std::size_t first = build.scene.triangles.size();
        build.box(low, high);
        for (std::size_t i = first; i < build.scene.triangles.size(); ++i)
            std::swap(build.scene.triangles[i].vertices[1], build.scene.triangles[i].vertices[2]);
    }

    void crate(const std::string& name, const Vec3& low, double size = 0.5) {
        build.object(name);
        build.box(low, low + Vec3::Constant(size));
    }

    /// Stands the scene up along z. North stays north.
    void turnZUp() {
        for (Vec3& vertex : build.scene.vertices) vertex = Vec3(vertex.x(), -vertex.z(), vertex.y());
    }

    /// Replaces the baked file by a wrong one, whose only cell draws nothing.
    void cullEverythingIn(const Box& cell) const {
        const Scene scene = loadScene({path("level.obj")}, {}).scene;
        FileHead head;
        head.tolerance = {0.001};
        head.plan.bake.scene = hashScene(scene);
        head.plan.bake.settings = encodeSettings({});
        describeObjects(scene, head);
        head.pieceCount = head.objectCount;
        head.pieces = encodePieces(scene, Cutting(head.objectCount));
        FileCells cells;
        cells.shapes.push_back({cell, {}});
        cells.visiblePieces.emplace_back();
        write("level.pvs", encodeFile(head, std::move(cells)));
    }

    /// For `--cells cells.obj`.
    void handMadeCell(const Vec3& low, const Vec3& high) const {
        ObjShapes cell;
        cell.box(Box(low, high));
        write("cells.obj", cell.text);
    }

    void bake(const std::string& options = "") const {
        write("level.obj", objText(build.scene));
        write("scene.mtl", kSceneMtl);
        succeed("bake level.obj -o level.pvs " + options);
    }

    std::string succeed(const std::string& arguments) const {
        const Outcome outcome = run(arguments);
        INFO(arguments << '\n' << outcome.err);
        REQUIRE(outcome.exitCode == 0);
        return outcome.out;
    }

    [[nodiscard]] nlohmann::json jsonOf(const std::string& arguments) const {
        return nlohmann::json::parse(succeed(arguments + " --json"));
    }

    void checkRefused(const std::string& arguments, const std::string& cause) const {
        CAPTURE(arguments);
        const Outcome outcome = run(arguments);
        CHECK(outcome.exitCode == 2);
        CHECK_THAT(outcome.err, Catch::Contains(cause));
    }

    SceneBuilder build;
};

/// Two sealed halls side by side, 6 m square, with another over the western one. The eastern one has the most in it.
struct Halls : BuiltLevel {
    Halls() {
        hall("west", {0, 0, 0}, {6, 3, 6});
        crate(kHostileName, {0.5, 2.3, 0.5});
        hall("east", {6.2, 0, 0}, {12.2, 3, 6});
        for (int i = 0; i < 3; ++i) crate("=lamp, " + std::to_string(i), {11.5, 2.3, 1.0 + i});
        hall("upstairs", {0, 4, 0}, {6, 7, 6});
    }
};

}  // namespace pvsbake::test
