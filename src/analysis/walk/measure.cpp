#include "analysis/walk/measure.hpp"

#include <tbb/parallel_for.h>

#include <utility>

#include "analysis/baked/piece_view.hpp"
#include "geometry/bounds.hpp"
#include "raster/rasteriser.hpp"

namespace pvsbake::walk {
namespace {

/// Drops from `seen` what shows only its back, as a file baked with --cull-backfaces may.
void dropBacks(const Scene& scene, const Vec3& eye, const raster::ItemBuffer& buffer,
               std::vector<std::uint32_t>& seen) {
    std::vector<bool> showsBack(scene.objects.size()), showsFront(scene.objects.size());
    std::uint32_t last = raster::ItemBuffer::kNothing;
    for (const std::uint32_t number : buffer.triangles) {
        if (std::exchange(last, number) == number || number == raster::ItemBuffer::kNothing) continue;
        const Triangle& triangle = scene.triangles[number];
        const Corners corners = scene.corners(triangle);
        (areaNormal(corners).dot(eye - corners[0]) > 0 ? showsFront : showsBack)[triangle.object] = true;
    }
    std::erase_if(seen, [&](std::uint32_t object) { return showsBack[object] && !showsFront[object]; });
}

}  // namespace

std::vector<Frame> measure(const BakedScene& baked, std::span<const Pose> path, const Lens& lens) {
    constexpr std::array<CullTests, kStages.size() - 1> kTests{{{false, false}, {false, true}, {true, false}, {}}};
    const PieceView view(baked.scene(), baked.level());
    const Scene& scene = view.scene();
    const auto objectsOf = [&](const auto& pieces) {
        std::vector<std::uint32_t> objects;
        baked.contents().pieces.listOwners(std::span<const std::ranges::range_value_t<decltype(pieces)>>(pieces),
                                           objects);
        return objects;
    };
    // The processor draws, so that the figures are the same on every machine.
    const std::unique_ptr<raster::Rasteriser> rasteriser = makeRasteriser(scene, raster::Device::processor);
    std::vector<Frame> frames(path.size());
    tbb::parallel_for(tbb::blocked_range<std::size_t>(0, path.size()), [&](const auto& range) {
        Cursor cursor(view.level());
        raster::ItemBuffer buffer{lens.width, lens.height};
        for (std::size_t i = range.begin(); i < range.end(); ++i) {
            Frame& frame = frames[i];
            const auto& [eye, along] = frame.pose = path[i];
            frame.cell = cursor.moveTo(toPoint(eye));
            const Frustum frustum = lens.frustumAt(frame.pose, scene.upAxis);
            DrawList drawn;
            for (std::size_t stage = 0; stage < kTests.size(); ++stage) {
                drawn = cursor.cull(frustum, kTests[stage]);
                frame.objects[stage] = objectsOf(drawn.objects).size();
                frame.triangles[stage] = drawn.triangles;
            }

            const auto camera =
                raster::Camera::looking(eye, along, Vec3::Unit(scene.upAxis), lens.degrees, lens.aspect());
            std::vector<std::uint32_t> seen = rasteriser->visibleObjects(camera, buffer);
            if ((baked.contents().flags & format::kBackfacesCulled) != 0) dropBacks(scene, eye, buffer, seen);
            frame.objects.back() = objectsOf(seen).size();
            for (const std::uint32_t object : seen) {
                frame.triangles.back() += view.level().objectTriangles(ObjectId{object});
                if (!std::binary_search(drawn.objects.begin(), drawn.objects.end(), ObjectId{object}))
                    frame.missed.push_back(object);
            }
            frame.missed = objectsOf(frame.missed);
        }
    });
    return frames;
}

ByStage<double> meansOf(std::span<const Frame> frames, ByStage<std::uint64_t> Frame::*counts) {
    ByStage<double> means{};
    for (std::size_t stage = 0; stage < means.size(); ++stage) {
        for (const Frame& frame : frames) means[stage] += static_cast<double>((frame.*counts)[stage]);
        means[stage] /= static_cast<double>(frames.size());
    }
    return means;
}

}  // namespace pvsbake::walk
