#include "occluders/weld.hpp"

#include <algorithm>

namespace pvsbake::occluders {
namespace {

/// For each key, the position of the first key equal to it.
template <class Key>
std::vector<std::uint32_t> firstOccurrences(const std::vector<Key>& keys) {
    std::vector<std::pair<Key, std::uint32_t>> sorted;
    sorted.reserve(keys.size());
    for (const Key& key : keys) sorted.emplace_back(key, static_cast<std::uint32_t>(sorted.size()));
    std::sort(sorted.begin(), sorted.end());
    std::vector<std::uint32_t> first(keys.size());
    for (std::size_t i = 0, run = 0; i < sorted.size(); ++i) {
        if (sorted[i].first != sorted[run].first) run = i;
        first[sorted[i].second] = sorted[run].second;
    }
    return first;
}

}  // namespace

EdgeBundles::EdgeBundles(const WeldedMesh& mesh) : bundleOf_(3 * mesh.triangles.size()) {
    std::vector<std::pair<std::uint64_t, EdgeId>> sorted;
    sorted.reserve(bundleOf_.size());
    for (const VertexIds& ids : mesh.triangles) {
        for (std::size_t i = 0; i < 3; ++i) {
            const auto [low, high] = std::minmax(ids[i], ids[(i + 1) % 3]);
            sorted.emplace_back(std::uint64_t{low} << 32U | high, static_cast<EdgeId>(sorted.size()));
        }
    }
    std::sort(sorted.begin(), sorted.end());
    for (std::uint32_t i = 0; i < sorted.size(); ++i) {
        if (i == 0 || sorted[i].first != sorted[i - 1].first) starts_.push_back(i);
        edges_.push_back(sorted[i].second);
        bundleOf_[sorted[i].second] = static_cast<std::uint32_t>(starts_.size() - 1);
    }
    starts_.push_back(static_cast<std::uint32_t>(sorted.size()));
}

std::vector<std::vector<std::uint32_t>> opaqueTrianglesByObject(const Scene& scene) {
    std::vector<std::vector<std::uint32_t>> lists(scene.objects.size());
    for (std::uint32_t i = 0; i < scene.triangles.size(); ++i) {
        const Triangle& triangle = scene.triangles[i];
        if (triangle.opaque && !triangle.hidesOnlyFromAbove) lists[triangle.object].push_back(i);
    }
    return lists;
}

WeldedMesh weld(const Scene& scene, std::span<const std::uint32_t> triangles) {
    WeldedMesh mesh;
    std::vector<std::uint32_t> vertexOf;
    {
        std::vector<std::array<double, 3>> positions;
        positions.reserve(3 * triangles.size());
        for (const std::uint32_t triangle : triangles) {
            for (const Vec3& p : scene.corners(scene.triangles[triangle])) positions.push_back({p.x(), p.y(), p.z()});
        }
        vertexOf = firstOccurrences(positions);
        for (std::size_t corner = 0; corner < vertexOf.size(); ++corner) {
            if (vertexOf[corner] == corner) {
                vertexOf[corner] = static_cast<std::uint32_t>(mesh.vertices.size());
                mesh.vertices.emplace_back(positions[corner].data());
            } else {
                vertexOf[corner] = vertexOf[vertexOf[corner]];
            }
        }
    }
    const auto idsOf = [&](std::size_t i) {
        return VertexIds{vertexOf[3 * i], vertexOf[3 * i + 1], vertexOf[3 * i + 2]};
    };
    std::vector<VertexIds> unwound(triangles.size());
    for (std::size_t i = 0; i < triangles.size(); ++i) {
        unwound[i] = idsOf(i);
        std::sort(unwound[i].begin(), unwound[i].end());
    }
    const std::vector<std::uint32_t> first = firstOccurrences(unwound);
    std::vector<bool> hasBack(triangles.size());
    for (std::size_t i = 0; i < triangles.size(); ++i) {
        VertexIds ids = idsOf(i);
        std::rotate(ids.begin(), std::ranges::find(ids, idsOf(first[i])[0]), ids.end());
        if (!scene.triangles[triangles[i]].oneSided || ids != idsOf(first[i])) hasBack[first[i]] = true;
    }
    for (std::size_t i = 0; i < triangles.size(); ++i) {
        if (first[i] != i || unwound[i][0] == unwound[i][1] || unwound[i][1] == unwound[i][2]) continue;
        mesh.triangles.push_back(idsOf(i));
        mesh.objects.push_back(scene.triangles[triangles[i]].object);
        mesh.isOneSided.push_back(!hasBack[i]);
    }
    return mesh;
}

}  // namespace pvsbake::occluders
