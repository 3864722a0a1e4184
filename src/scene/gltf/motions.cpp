#include "scene/gltf/motions.hpp"

#include <algorithm>

#include "scene/gltf/accessor.hpp"

namespace pvsbake::gltf {
namespace {

/// All within `radius` of a box, which `transform` is yet to be applied to. Putting that off keeps the box tight.
struct Sweep {
    Box box;
    double radius = 0;
    Transform transform = Transform::Identity();

    void settle() {
        const Eigen::Matrix3d square = (transform.linear().transpose() * transform.linear()).cwiseAbs();
        // No vector grows by more, and it is exact for a rotation and a scale.
        radius *= std::sqrt(square.rowwise().sum().maxCoeff());
        box.transform(std::exchange(transform, Transform::Identity()));
    }
    void scaleBy(const Box& factors) {
        settle();
        Box scaled;
        for (const Vec3& factor : {factors.min(), factors.max()})
            scaled.extend(box.min().cwiseProduct(factor)).extend(box.max().cwiseProduct(factor));
        box = scaled;
        radius *= factors.min().cwiseAbs().cwiseMax(factors.max().cwiseAbs()).maxCoeff();
    }
    void turnAnyWay() {
        settle();
        radius += box.min().cwiseAbs().cwiseMax(box.max().cwiseAbs()).norm();
        box = Box(Vec3::Zero().eval());
    }
    void moveBy(const Box& steps) {
        settle();
        box = Box(box.min() + steps.min(), box.max() + steps.max());
    }
};

}  // namespace

Motions::Motions(const Document& document) : document_(document), motions_(document["nodes"].size()) {
    const Field nodes = document["nodes"];
    const auto setFree = [](Motion& motion, std::string_view reason) {
        motion.reason = reason;
        motion.isUnbounded = true;
    };
    for (std::size_t i = 0; i < motions_.size(); ++i) {
        if (nodes[i].extension("KHR_node_visibility")) motions_[i].mayVanish = true;
        if (nodes[i].extension("KHR_physics_rigid_bodies")["motion"]) setFree(motions_[i], "rigid body");
    }
    // A game poses joints, whether or not the file animates them.
    for (const Field& skin : document["skins"].elements()) {
        for (const Field& joint : skin["joints"].elements()) setFree(motions_[joint.indexInto(nodes)], "under a joint");
    }
    for (Pointer& pointer : pointersInto(document, "nodes")) {
        Motion& motion = pointer.index ? motions_[*pointer.index] : ofAny_;
        const std::string_view property = pointer.property;
        if (property.starts_with("/extensions/KHR_node_visibility")) {
            motion.mayVanish = true;
        } else if (property.starts_with("/weights") || property.starts_with("/extras") ||
                   property.starts_with("/extensions/KHR_node_")) {
            // Weights move only the node's own mesh, which has morph targets to say so. The others pick, not draw.
        } else if (pointer.index && pointer.sampler && !nodes[*pointer.index]["matrix"] &&
                   (property == "/translation" || property == "/rotation" || property == "/scale")) {
            motion.reason = "animated";
            motion.keyframes.push_back(std::move(pointer));
        } else {
            setFree(motion, document.root().extension("KHR_interactivity") ? "KHR_interactivity" : "animated");
        }
    }
}

Box Motions::rangeOf(const Motion& motion, std::string_view property, const Vec3& rest) const {
    Box range(rest);
    for (const Pointer& pointer : motion.keyframes) {
        if (pointer.property != property) continue;
        const Accessor times(document_, document_.follow(pointer.sampler["input"], "accessors"));
        const Accessor values(document_, document_.follow(pointer.sampler["output"], "accessors"));
        values.requireWidth(3);
        const auto valueAt = [&](std::uint64_t i) {
            return Vec3(values.value(i, 0), values.value(i, 1), values.value(i, 2));
        };
        const bool isCubic = pointer.sampler["interpolation"].textOr("") == "CUBICSPLINE";
        for (std::uint64_t i = 0; i < values.count && !isCubic; ++i) range.extend(valueAt(i));
        // A cubic curve stays among its control points. Each key has a tangent in, a value and a tangent out.
        for (std::uint64_t key = 0; isCubic && key < std::min(times.count, values.count / 3); ++key) {
            const Vec3 value = valueAt(3 * key + 1);
            const auto thirdTo = [&](std::uint64_t other) { return (times.value(other, 0) - times.value(key, 0)) / 3; };
            range.extend(value);
            if (key > 0) range.extend(value + thirdTo(key - 1) * valueAt(3 * key));
            if (key + 1 < times.count) range.extend(value + thirdTo(key + 1) * valueAt(3 * key + 2));
        }
    }
    return range;
}

double Motions::travelOf(const Box& bounds, std::span<const std::uint32_t> path) const {
    Sweep moved{bounds}, still{bounds};
    for (std::size_t left = path.size(); left > 0; --left) {
        const std::uint32_t number = path[left - 1];
        const Field node = document_["nodes"][number];
        const Motion& motion = motions_[number];
        still.transform = parentFromNode(node) * still.transform;
        if (motion.keyframes.empty()) {
            moved.transform = parentFromNode(node) * moved.transform;
            continue;
        }
        const Pose pose = poseOf(node);
        moved.scaleBy(rangeOf(motion, "/scale", pose.scale));
        if (std::ranges::count(motion.keyframes, "/rotation", &Pointer::property) > 0) {
            moved.turnAnyWay();
        } else {
            moved.transform = Pose{.rotation = pose.rotation}.composed(node["rotation"]);
        }
        moved.moveBy(rangeOf(motion, "/translation", pose.translation));
    }
    moved.settle();
    still.settle();
    const Box reach = grown(moved.box, moved.radius);
    return std::max({0.0, (still.box.min() - reach.min()).maxCoeff(), (reach.max() - still.box.max()).maxCoeff()});
}

}  // namespace pvsbake::gltf
