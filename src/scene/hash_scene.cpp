#include <xxhash.h>

#include <algorithm>
#include <bit>

#include "scene/doors.hpp"
#include "scene/levels_of_detail.hpp"
#include "scene/load_scene.hpp"

namespace pvsbake {
namespace {

/// Hashes little-endian words a block at a time, each block seeded with the hash so far.
class Hasher {
public:
    void add(std::uint64_t word) {
        std::array<char, 8> bytes{};
        for (std::size_t i = 0; i < bytes.size(); ++i) bytes[i] = static_cast<char>(word >> (8 * i));
        add(std::string_view(bytes.data(), bytes.size()));
    }
    void add(double number) { add(std::bit_cast<std::uint64_t>(number + 0.0)); }  // -0 becomes 0.
    void add(std::string_view bytes) {
        block_ += bytes;
        if (block_.size() >= kBlockBytes) finish();
    }
    std::uint64_t finish() {
        hash_ = XXH64(block_.data(), block_.size(), hash_);
        block_.clear();
        return hash_;
    }

private:
    static constexpr std::size_t kBlockBytes = 1U << 16U;
    std::string block_;
    std::uint64_t hash_ = 0;
};

template <std::size_t kCount>
std::uint64_t hashOfWords(const std::array<std::uint64_t, kCount>& words) {
    std::array<char, 8 * kCount> bytes{};
    for (std::size_t i = 0; i < bytes.size(); ++i) bytes[i] = static_cast<char>(words[i / 8] >> (i % 8 * 8));
    return XXH3_64bits(bytes.data(), bytes.size());
}

/// The same whichever corner comes first.
std::uint64_t hashOfTriangle(const Scene& scene, const Triangle& triangle) {
    Corners corners = scene.corners(triangle);
    const auto isLess = [](const Vec3& a, const Vec3& b) { return std::ranges::lexicographical_compare(a, b); };
    std::rotate(corners.begin(), std::ranges::min_element(corners, isLess), corners.end());
    std::array<std::uint64_t, 10> words{};
    for (std::size_t i = 0; i < 9; ++i) words[i] = std::bit_cast<std::uint64_t>(corners[i / 3].data()[i % 3] + 0.0);
    for (const bool flag : {triangle.bent != Bent::no, triangle.opaque, triangle.mayBeFloor, triangle.oneSided,
                            triangle.mayShowBack, triangle.hidesWhenShut, triangle.hidesAtItsLevel})
        words[9] = 2 * words[9] + (flag ? 1 : 0);
    return hashOfWords(words);
}

}  // namespace

std::uint64_t hashScene(const Scene& scene) {
    Hasher hasher;
    const auto addTagged = [&](std::uint64_t number, bool one, bool other) {
        hasher.add(number << 2U | (one ? 2U : 0U) | (other ? 1U : 0U));
    };
    hasher.add(scene.metresPerUnit);
    addTagged(scene.triangles.size(), scene.upAxis == 2, scene.floorsOfEitherWinding);
    for (const Triangle& triangle : scene.triangles) {
        // The hash is in baked files. So each flag is 0 in its usual state, and one that is added changes few hashes.
        const Object& object = scene.objects[triangle.object];
        const bool hasUnusualBack = triangle.isSeenFromBehind() && triangle.oneSided == object.node.has_value();
        std::uint64_t flags = 0;
        for (const bool flag : {triangle.bent != Bent::no, triangle.hidesAtItsLevel, hasUnusualBack,
                                triangle.hidesWhenShut, !triangle.isSeenFromBehind()})
            flags = 2 * flags + (flag ? 1 : 0);
        addTagged(flags << 32U | triangle.object, triangle.opaque, triangle.mayBeFloor && object.door.empty());
        for (const Vec3& corner : scene.corners(triangle)) {
            for (int axis = 0; axis < 3; ++axis) hasher.add(corner[axis]);
        }
    }
    for (const Object& object : scene.objects) {
        addTagged(object.name.size(), false, object.alwaysVisible);
        hasher.add(object.name);
        if (!object.door.empty()) addTagged(object.door.size(), true, true);
        hasher.add(object.door);
        if (object.reach > 0 && !(object.node && object.mayBeAnywhere())) hasher.add(object.reach);
        if (object.travel > 0) hasher.add(-object.travel);
        if (!object.node) continue;
        hasher.add(std::uint64_t{object.node->node} << 32U | object.node->instance);
        addTagged(std::uint64_t{object.node->file} << 32U | object.node->id.size(), true, object.mayBeAnywhere());
        hasher.add(object.node->id);
    }
    for (const LodModel& model : scene.models) {
        addTagged(model.levels.size(), model.mayHide, model.isTakenAsOpaque);
        for (const std::vector<std::uint32_t>& level : model.levels) {
            hasher.add(std::uint64_t{level.size()});
            for (const std::uint32_t triangle : level) hasher.add(std::uint64_t{triangle});
        }
    }
    return hasher.finish();
}

std::vector<std::uint64_t> hashTriangles(const Scene& scene) {
    const std::uint64_t ofScene =
        hashOfWords<3>({static_cast<std::uint64_t>(scene.upAxis), scene.floorsOfEitherWinding ? 1U : 0U,
                        std::bit_cast<std::uint64_t>(scene.metresPerUnit)});
    std::vector<std::uint64_t> hashes;
    hashes.reserve(scene.triangles.size());
    for (const Triangle& triangle : scene.triangles) hashes.push_back(hashOfTriangle(scene, triangle) + ofScene);
    return hashes;
}

std::vector<std::uint64_t> hashObjects(const Scene& scene) {
    // Sums do not depend on the order.
    std::vector<std::uint64_t> hashes(scene.objects.size());
    for (const Triangle& triangle : scene.triangles) hashes[triangle.object] += hashOfTriangle(scene, triangle);
    for (const LodModel& model : scene.models) {
        std::uint64_t whole = model.isTakenAsOpaque ? 2 : model.mayHide ? 1 : 0;
        for (const std::vector<std::uint32_t>& level : model.levels) {
            std::uint64_t sum = 0;
            for (const std::uint32_t triangle : level) sum += hashOfTriangle(scene, scene.triangles[triangle]);
            whole = hashOfWords<2>({whole, sum});
        }
        hashes[scene.triangles[model.levels[0][0]].object] += whole;
    }
    for (std::size_t i = 0; i < hashes.size(); ++i) {
        std::uint64_t flags = 0;
        for (const bool flag : {scene.objects[i].alwaysVisible, scene.upAxis == 2, scene.floorsOfEitherWinding})
            flags = 2 * flags + (flag ? 1 : 0);
        hashes[i] = hashOfWords<5>({hashes[i], flags, std::bit_cast<std::uint64_t>(scene.metresPerUnit),
                                    std::bit_cast<std::uint64_t>(scene.objects[i].reach),
                                    std::bit_cast<std::uint64_t>(scene.objects[i].travel)});
    }
    const auto coverAll = [&](std::span<const std::uint32_t> objects) {
        std::uint64_t whole = 0;
        for (const std::uint32_t object : objects) whole += hashes[object];
        for (const std::uint32_t object : objects) hashes[object] = hashOfWords<2>({hashes[object], whole});
    };
    for (const Door& door : doorsOf(scene)) coverAll(door.objects);
    for (const SharingSet& set : sharingSetsOf(scene)) coverAll(set.objects);
    return hashes;
}

}  // namespace pvsbake
