#include "analysis/timing/runtime_bench.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>
#include <set>

#include "analysis/baked/fine_cells.hpp"
#include "base/cpu_clock.hpp"
#include "base/random.hpp"
#include "pvsbake/runtime.hpp"
#include "runtime/format.hpp"

namespace pvsbake {
namespace {

/// Eyes for finding cells, and how many of them also cull.
constexpr std::size_t kEyes = 200'000, kStops = 1000;
constexpr std::size_t kShapesPerStop = 512, kHeadings = 6;

Point pointIn(const Bounds& box, Random& random) {
    Point point{};
    for (std::size_t axis = 0; axis < 3; ++axis) point[axis] = random.uniform(box.low[axis], box.high[axis]);
    return point;
}

/// In no order, so that neither the processor's caches nor the cursor's are helped by the eye before.
std::vector<Point> eyesInCells(const BakedLevel& level, Random& random) {
    std::vector<Point> eyes;
    for (std::size_t tries = 0; eyes.size() < kEyes && tries < 10 * kEyes; ++tries) {
        const CellId cell{static_cast<std::uint32_t>(random.below(fineCellCount(level)))};
        const Point eye = pointIn(level.cellBounds(cell), random);
        if (level.findCell(eye)) eyes.push_back(eye);
    }
    if (eyes.empty()) throw Error("no eye was found in any cell, so there is nothing to time");
    return eyes;
}

/// The axis along which cells are thinnest, which is the vertical.
std::size_t verticalOf(const BakedLevel& level) {
    Point sizes{};
    for (std::uint32_t cell = 0; cell < fineCellCount(level); ++cell) {
        const Bounds box = level.cellBounds(CellId{cell});
        for (std::size_t axis = 0; axis < 3; ++axis) sizes[axis] += box.high[axis] - box.low[axis];
    }
    return sizes[2] < sizes[1] ? 2 : 1;
}

/// Measurements of one thing.
class Samples {
public:
    void add(double value) { values_.push_back(value); }

    /// Adds the seconds that `work` takes for each of its `count` parts.
    template <class Work>
    void time(std::size_t count, const Work& work) {
        double seconds = 0;
        // The answer is stored so that no optimiser can drop the work.
        [[maybe_unused]] const volatile std::size_t answer = timed(seconds, work);
        add(seconds / static_cast<double>(count));
    }

    [[nodiscard]] bool empty() const { return values_.empty(); }
    [[nodiscard]] double mean() const {
        return std::accumulate(values_.begin(), values_.end(), 0.0) / static_cast<double>(values_.size());
    }
    [[nodiscard]] double percentile99() {
        std::sort(values_.begin(), values_.end());
        return values_[values_.size() * 99 / 100];
    }

private:
    std::vector<double> values_;
};

template <class Items, class Test>
std::size_t passing(const Items& items, const Test& test) {
    return static_cast<std::size_t>(std::count_if(items.begin(), items.end(), test));
}

/// The bounds of objects: half from the whole level, which are mostly hidden, and half from the PVS, which are not.
std::vector<Bounds> shapesFor(const BakedLevel& level, std::span<const ObjectId> visible, Random& random) {
    std::vector<Bounds> shapes;
    while (shapes.size() < kShapesPerStop) {
        const ObjectId any{static_cast<std::uint32_t>(random.below(level.objectCount()))};
        const bool fromPvs = random.below(2) == 0 && !visible.empty();
        shapes.push_back(level.objectBounds(fromPvs ? visible[random.below(visible.size())] : any));
    }
    return shapes;
}

Frustum levelView(const Point& eye, std::size_t vertical, double heading) {
    Point forward{}, up{};
    forward[0] = std::cos(heading);
    forward[3 - vertical] = std::sin(heading);
    up[vertical] = 1;
    return Frustum::perspective(eye, forward, up, std::numbers::pi / 3, 16.0 / 9);
}

/// With half of all doors shut, changes one that is in view, and asks for the PVS and the map again.
Samples changesOfDoors(const BakedLevel& level, std::span<const Point> eyes, Random& random) {
    Samples changes;
    Cursor cursor(level, 2);
    for (std::uint32_t door = 0; door < level.doorCount(); ++door)
        cursor.setDoorOpen(DoorId{door}, random.below(2) == 0);
    for (const Point& eye : eyes) {
        const Bounds box = level.cellBounds(cursor.moveTo(eye).value());
        const auto ask = [&] { return cursor.visibleObjects().size() + (cursor.maySee(box) ? 1 : 0); };
        ask();
        for (std::uint32_t number = 0; number < level.doorCount(); ++number) {
            const DoorId door{number};
            if (std::ranges::none_of(level.doorObjects(door), [&](ObjectId leaf) { return cursor.maySee(leaf); }))
                continue;
            changes.time(1, [&] {
                cursor.setDoorOpen(door, !cursor.isDoorOpen(door));
                return ask();
            });
        }
    }
    return changes;
}

}  // namespace

std::vector<RuntimeFigure> benchmarkRuntime(std::span<const std::byte> file) {
    double opening = 0;
    const BakedLevel level = timed(opening, [&] { return BakedLevel(file); });
    if (level.cellCount() == 0 || level.objectCount() == 0) throw Error("the file has no cell or no object to time");
    Random random(1);
    const std::vector<Point> eyes = eyesInCells(level, random);
    const std::size_t vertical = verticalOf(level);

    Samples finding, findingFirst, findingAgain, entering, frames, boxes, spheres, inPvs, drawn;
    const auto isInCell = [&](const Point& eye) { return level.findCell(eye).has_value(); };
    finding.time(eyes.size(), [&] { return passing(eyes, isInCell); });
    // Those eyes have decoded the cells' shapes, so the first of each block is timed in a level of its own.
    const BakedLevel fresh(file);
    std::set<std::uint32_t> blocks;
    for (const Point& eye : std::span(eyes).first(std::min(kStops, eyes.size()))) {
        if (blocks.insert(static_cast<std::uint32_t>(level.findCell(eye).value()) / format::kRowsPerBlock).second)
            findingFirst.time(1, [&] { return fresh.findCell(eye) ? std::size_t{1} : 0; });
    }
    // A game asks about a few places over and over, which the processor's caches then hold.
    const auto stops = std::span(eyes).first(std::min(kStops, eyes.size()));
    for (std::size_t pass = 0; pass < kEyes / kStops; ++pass)
        findingAgain.time(stops.size(), [&] { return passing(stops, isInCell); });

    Cursor cursor(level, 2);
    for (const Point& eye : stops) {
        entering.time(1, [&] { return cursor.prefetch(cursor.moveTo(eye).value()).size(); });
        inPvs.add(static_cast<double>(cursor.visibleObjects().size()));

        const double start = random.uniform(0, 2 * std::numbers::pi);
        for (std::size_t turn = 0; turn < kHeadings; ++turn) {
            const double heading = start + 2 * std::numbers::pi * static_cast<double>(turn) / kHeadings;
            std::size_t count = 0;
            frames.time(1, [&] {
                cursor.moveTo(eye);
                return count = cursor.cull(levelView(eye, vertical, heading)).objects.size();
            });
            drawn.add(static_cast<double>(count));
        }

        const std::vector<Bounds> shapes = shapesFor(level, cursor.visibleObjects(), random);
        boxes.time(shapes.size(),
                   [&] { return passing(shapes, [&](const Bounds& box) { return cursor.maySee(box); }); });
        spheres.time(shapes.size(), [&] {
            return passing(shapes, [&](const Bounds& box) { return cursor.maySee(box.low, box.high[0] - box.low[0]); });
        });
    }

    std::vector<RuntimeFigure> figures{{"open", 1e3 * opening, "ms", {}},
                                       {"find_cell", 1e9 * finding.mean(), "ns", 100},
                                       {"find_cell_warm", 1e9 * findingAgain.mean(), "ns", {}},
                                       {"find_cell_first", 1e6 * findingFirst.mean(), "us", {}},
                                       {"box_test", 1e9 * boxes.mean(), "ns", 100},
                                       {"sphere_test", 1e9 * spheres.mean(), "ns", {}},
                                       {"enter_cell", 1e6 * entering.mean(), "us", 200},
                                       {"enter_cell_p99", 1e6 * entering.percentile99(), "us", {}},
                                       {"cull_frame", 1e6 * frames.mean(), "us", 200},
                                       {"cull_frame_p99", 1e6 * frames.percentile99(), "us", {}},
                                       {"objects_in_pvs", inPvs.mean(), "objects", {}},
                                       {"objects_drawn", drawn.mean(), "objects", {}}};
    if (Samples changes = changesOfDoors(level, stops, random); !changes.empty()) {
        figures.push_back({"change_door", 1e6 * changes.mean(), "us", 50});
        figures.push_back({"change_door_p99", 1e6 * changes.percentile99(), "us", {}});
    }
    return figures;
}

}  // namespace pvsbake
