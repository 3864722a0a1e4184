// Which door a node is part of, whether it hides while that is shut, and how far it goes when open.

#include "scene/doors.hpp"
#include "scene/gltf/sample.hpp"
#include "scene/reach.hpp"

namespace pvsbake::test {
namespace {

struct DoorTree : Sample {
    /// `path` is such as "doors/door_a". A name that ends in "!" is animated, and the last has a mesh.
    std::size_t leaf(const std::string& path) {
        const std::size_t node = nodeAt(path);
        json["nodes"][node]["mesh"] = 0;
        return node;
    }

    void animate(std::size_t node, const char* path, const std::vector<float>& values,
                 const char* interpolation = "LINEAR") {
        const std::size_t times = accessor(bytesOf(std::vector<float>{0, 3}), kFloat, "SCALAR", 2);
        Json animation;
        animation["samplers"][0] = {{"input", times}, {"output", vectors(values)}, {"interpolation", interpolation}};
        animation["channels"][0] = {{"sampler", 0}, {"target", {{"node", node}, {"path", path}}}};
        add("animations", animation);
    }

    [[nodiscard]] Scene withDoors() const {
        LoadOptions options;
        options.doors = {"door*"};
        return load(options).scene;
    }

    /// For each object but the sample's own, its door; in brackets if it hides nothing while that is shut.
    [[nodiscard]] Names doorsOfObjects() const {
        const Scene scene = withDoors();
        Names names;
        for (const Triangle& triangle : std::span(scene.triangles).subspan(1)) {
            const std::string& door = scene.objects[triangle.object].door;
            names.push_back(triangle.hidesWhenShut ? door : '(' + door + ')');
        }
        return names;
    }

private:
    std::size_t nodeAt(const std::string& path) {
        if (const auto known = nodes_.find(path); known != nodes_.end()) return known->second;
        const std::size_t slash = path.rfind('/');
        const Json node = {{"name", path.substr(slash + 1, path.size() - slash - 1 - (path.ends_with('!') ? 1 : 0))}};
        const std::size_t number = slash == std::string::npos ? root(node) : add("nodes", node);
        if (slash != std::string::npos) {
            const std::size_t parent = nodeAt(path.substr(0, slash));
            json["nodes"][parent]["children"].push_back(number);
        }
        if (path.ends_with('!')) animate(number, "translation", {0, 0, 0, 0, 0.5, 0});
        return nodes_[path] = number;
    }

    std::map<std::string, std::size_t> nodes_;
};

TEST_CASE_METHOD(DoorTree, "what is under a door's node is part of it, and hides only if it stands still there") {
    const auto [paths, doors] = GENERATE(table<Names, Names>({
        {{"doors/door_a", "doors/door_b!"}, {"door_a", "door_b"}},
        {{"doors/east/door_a", "doors/west/door_b", "doors/frame"}, {"door_a", "door_b", "doors"}},
        {{"door_1/door_1_mesh"}, {"door_1"}},
        {{"door_1!/door_panel", "door_1!/door_handle"}, {"door_1", "door_1"}},
        {{"door_1/left!", "door_1/right!"}, {"door_1", "door_1"}},
        {{"door_1", "door_1/handle"}, {"door_1", "door_1"}},
        {{"door_1", "door_1/hatch!", "door_1/hatch!/knob"}, {"door_1", "(door_1)", "(door_1)"}},
        {{"door_1", "door_1/door_wicket"}, {"door_1", "(door_1)"}},
        {{"door_1/panel", "door_1/hatch!"}, {"door_1", "(door_1)"}},
        {{"door_1!/door_panel", "door_1!/door_hatch!"}, {"door_1", "(door_1)"}},
        {{"lift!/door_1"}, {"()"}},
    }));
    CAPTURE(paths);
    for (const std::string& path : paths) leaf(path);
    CHECK(doorsOfObjects() == doors);
}

TEST_CASE_METHOD(DoorTree, "a door's swing holds wherever its animations take it") {
    const std::size_t hinge = leaf("door_1"), part = leaf("door_1/part");
    const Box plain = objectReaches(withDoors()).at(1);
    Vec3 reached;
    SECTION("sliding") {
        animate(hinge, "translation", {0, 0, 0, 0, 0, 11});
        reached = {0, 0, 13};
    }
    SECTION("past its keys, on a curve") {
        animate(hinge, "translation", {0, 0, 0, 0, 0, 0, 40, 0, 0, -40, 0, 0, 0, 0, 0, 0, 0, 0}, "CUBICSPLINE");
        reached = {31, 0, 0};
    }
    SECTION("growing") {
        animate(hinge, "scale", {1, 1, 1, 1, 1, -9});
        reached = {0, 0, -18};
    }
    SECTION("about a far hinge") {
        json["nodes"][hinge].erase("mesh");
        json["nodes"][part]["translation"] = {20, 0, 0};
        animate(hinge, "rotation", {0, 0, 0, 0, 0, 0});
        reached = {-21, 0, 0};
    }
    const Box swing = objectReaches(withDoors()).at(1);
    CHECK((swing.contains(reached) && !plain.contains(reached)));
    CHECK(swing.sizes().maxCoeff() < 100);
}

TEST_CASE_METHOD(DoorTree,
                 "a hatch is seen wherever it slides while its door is shut, and a door's floor is walked on") {
    leaf("door_1");
    animate(leaf("door_1/hatch"), "translation", {0, 0, 0, 7, 0, 0});
    const Scene scene = withDoors();
    CHECK((scene.objects[1].reach == 0 && scene.objects[2].reach == 7));
    CHECK(scene.triangles[1].mayBeFloor);
}

}  // namespace
}  // namespace pvsbake::test
