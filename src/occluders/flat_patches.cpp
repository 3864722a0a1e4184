#include "occluders/flat_patches.hpp"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

namespace pvsbake::occluders {
namespace {

/// Radians by which a region may bend, and the share of a patch that may be air: room for an exporter's rounding.
constexpr double kBend = 1e-4, kAir = 1e-5;

double triangleArea(const WeldedMesh& mesh, std::uint32_t triangle) {
    return areaNormal(mesh.corners(triangle)).norm() / 2;
}

bool isFilled(const Outline& outline, double area) {
    return std::abs(areaVector(outline).norm() - area) <= kAir * area;
}

struct Patch {
    Outline outline;
    double area = 0;
    std::size_t mergedInto = 0;
};

struct Seam {
    double squaredLength;
    std::size_t first, second;
};

/// Edges between the region's triangles, by position in its list. The longest come first, so quads are mended first.
std::vector<Seam> seamsOf(const WeldedMesh& mesh, const EdgeBundles& bundles, const FlatRegion& region) {
    std::unordered_map<std::uint32_t, std::size_t> earlier;
    std::vector<Seam> seams;
    for (const std::uint32_t triangle : region.triangles) {
        const Corners corners = mesh.corners(triangle);
        for (std::uint32_t i = 0; i < 3; ++i) {
            for (const EdgeId edge : bundles.around(3 * triangle + i)) {
                const auto other = earlier.find(edge / 3);
                if (other == earlier.end()) continue;
                seams.push_back({(corners[(i + 1) % 3] - corners[i]).squaredNorm(), other->second, earlier.size()});
                break;
            }
        }
        earlier.emplace(triangle, earlier.size());
    }
    std::stable_sort(seams.begin(), seams.end(),
                     [](const Seam& a, const Seam& b) { return a.squaredLength > b.squaredLength; });
    return seams;
}

void mergeWhileConvex(std::vector<Patch>& patches, const std::vector<Seam>& seams, const Vec3& normal) {
    const auto find = [&](std::size_t i) {
        while (patches[i].mergedInto != i) i = patches[i].mergedInto = patches[patches[i].mergedInto].mergedInto;
        return i;
    };
    constexpr int kMostRounds = 16;
    bool merged = true;
    for (int round = 0; merged && round < kMostRounds; ++round) {
        merged = false;
        for (const Seam& seam : seams) {
            Patch &first = patches[find(seam.first)], &second = patches[find(seam.second)];
            if (&first == &second) continue;
            Outline both = first.outline;
            both.insert(both.end(), second.outline.begin(), second.outline.end());
            both = convexOutline(both, normal);
            if (!isFilled(both, first.area + second.area)) continue;
            first.outline = std::move(both);
            first.area += second.area;
            second = {{}, 0, first.mergedInto};
            merged = true;
        }
    }
}

}  // namespace

std::vector<FlatRegion> flatRegions(const WeldedMesh& mesh, const EdgeBundles& bundles,
                                    std::span<const std::uint32_t> triangles) {
    std::vector<std::pair<double, std::uint32_t>> largestFirst;
    for (const std::uint32_t triangle : triangles) largestFirst.emplace_back(-triangleArea(mesh, triangle), triangle);
    std::sort(largestFirst.begin(), largestFirst.end());

    std::vector<FlatRegion> regions;
    std::unordered_set<std::uint32_t> taken;
    for (const auto& [negatedArea, seed] : largestFirst) {
        if (!(negatedArea < 0) || !taken.insert(seed).second) continue;
        const Corners base = mesh.corners(seed);
        const Vec3 middle = (base[0] + base[1] + base[2]) / 3;
        FlatRegion region{{seed}, areaNormal(base).stableNormalized()};
        const auto inPlane = [&](const Vec3& p) {
            return std::abs(region.normal.dot(p - middle)) <= kBend * (p - middle).norm();
        };
        for (std::size_t next = 0; next < region.triangles.size(); ++next) {
            const std::uint32_t triangle = region.triangles[next];
            region.area += triangleArea(mesh, triangle);
            for (std::uint32_t i = 0; i < 3; ++i) {
                for (const EdgeId edge : bundles.around(3 * triangle + i)) {
                    const Corners corners = mesh.corners(edge / 3);
                    if (std::all_of(corners.begin(), corners.end(), inPlane) && taken.insert(edge / 3).second)
                        region.triangles.push_back(edge / 3);
                }
            }
        }
        regions.push_back(std::move(region));
    }
    std::stable_sort(regions.begin(), regions.end(),
                     [](const FlatRegion& a, const FlatRegion& b) { return a.area > b.area; });
    return regions;
}

std::vector<Outline> convexPatches(const WeldedMesh& mesh, const EdgeBundles& bundles, const FlatRegion& region) {
    std::vector<Patch> patches;
    Outline whole;
    for (const std::uint32_t triangle : region.triangles) {
        const Corners corners = mesh.corners(triangle);
        whole.insert(whole.end(), corners.begin(), corners.end());
        patches.push_back({{corners.begin(), corners.end()}, triangleArea(mesh, triangle), patches.size()});
    }
    whole = convexOutline(whole, region.normal);
    if (isFilled(whole, region.area)) return {whole};

    mergeWhileConvex(patches, seamsOf(mesh, bundles, region), region.normal);
    std::vector<Outline> outlines;
    for (Patch& patch : patches) {
        if (areaVector(patch.outline).norm() > 0) outlines.push_back(std::move(patch.outline));
    }
    return outlines;
}

}  // namespace pvsbake::occluders
