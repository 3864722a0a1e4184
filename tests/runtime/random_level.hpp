#pragma once

// A level of random boxes, rows and maps, with the answers that docs/format.md gives for it, worked out the slow way.

#include <algorithm>
#include <cmath>
#include <vector>

#include "base/random.hpp"
#include "pvsbake/runtime.hpp"
#include "sample_file.hpp"

namespace sample {

using pvsbake::Bounds;
using pvsbake::Point;
using pvsbake::Random;

inline Point pointIn(const Bounds& box, Random& random) {
    Point point{};
    for (int axis = 0; axis < 3; ++axis) point[axis] = random.uniform(box.low[axis], box.high[axis]);
    return point;
}

inline Bounds cubeAround(const Point& centre, double half) {
    return {{centre[0] - half, centre[1] - half, centre[2] - half},
            {centre[0] + half, centre[1] + half, centre[2] + half}};
}

/// Its corners are multiples of 1/16, so floats hold them.
inline Bounds randomBox(double spread, double largest, Random& random) {
    Bounds box;
    for (int axis = 0; axis < 3; ++axis) {
        box.low[axis] = std::floor(16 * random.uniform(-spread, spread)) / 16;
        box.high[axis] = box.low[axis] + std::floor(16 * random.uniform(0, largest)) / 16;
    }
    return box;
}

inline bool holds(const Bounds& box, const Point& point, double slack = 0) {
    for (int axis = 0; axis < 3; ++axis) {
        if (point[axis] < box.low[axis] - slack || point[axis] > box.high[axis] + slack) return false;
    }
    return true;
}

template <class Id>
std::vector<Id> copyOf(std::span<const Id> ids) {
    return {ids.begin(), ids.end()};
}

class RandomLevel {
public:
    static constexpr double kSlack = 0.01;

    /// Objects lie within 100 of the origin. A step's depth is its number.
    RandomLevel(std::vector<Bounds> cellBoxes, int objectCount, int finestLevel, Random& random)
        : cells(std::move(cellBoxes)) {
        for (int i = 0; i < objectCount; ++i) objects.push_back(randomBox(100, i % 50 == 0 ? 80 : 5, random));
        for (std::size_t cell = 0; cell < cells.size(); ++cell) {
            const double share = random.uniform(-0.1, 1.1);
            std::vector<bool>& row = sees.emplace_back();
            for (int i = 0; i < objectCount; ++i) row.push_back(random.uniform() < share);
            for (int face = 0; face < 6; ++face) {
                const unsigned level = random.below(finestLevel + 1);
                std::string& stored = faces.emplace_back(u8(level));
                for (int i = 0; i < 1 << (2 * level); ++i)
                    stored += u8(random.below(40) == 0 ? 255 : 10 + random.below(50));
            }
        }
    }

    /// Forty cells in a row, so that there are two blocks of rows.
    static RandomLevel usual(Random& random) {
        std::vector<Bounds> row(40);
        for (int i = 0; i < 40; ++i) row[i] = cubeAround({2.0 * i - 40, 0, 0}, 1);
        return {row, 701, 5, random};
    }

    [[nodiscard]] Sections sections() const {
        std::string names, table, boxes, depths;
        for (std::size_t i = 0; i < objects.size(); ++i) {
            names += u32(0);
            for (const Point& corner : {objects[i].low, objects[i].high}) {
                for (const double coordinate : corner) table += f32({static_cast<float>(coordinate)});
            }
            table += u32(i + 1);
        }
        for (const auto& [low, high] : cells) boxes += f64({low[0], low[1], low[2], high[0], high[1], high[2]});
        for (int step = 0; step < 255; ++step) depths += f32({static_cast<float>(step)});
        std::vector<std::string> blocks, cellBlocks, maps(cells.size());
        for (std::size_t face = 0; face < faces.size(); ++face) maps[face / 6] += faces[face];
        for (std::size_t first = 0; first < cells.size(); first += 32) {
            blocks.push_back(block(first, objects.size(), [&](auto row, auto column) { return sees[row][column]; }));
            cellBlocks.push_back(block(first, cells.size(), [](auto row, auto column) { return row == column; }));
        }
        return {{"META", u32(objects.size()) + u32(cells.size()) + u32(0) + u64(7) + f64({0, 0, 0, 0.001, kSlack})},
                {"SETT", "{}"},
                {"NAME", zstd(names)},
                {"OBJS", zstd(table)},
                {"CELL", zstd(boxes + std::string(4 * cells.size(), '\0'))},
                {"PVS ", frameList(blocks)},
                {"C2C ", frameList(cellBlocks)},
                {"GOM ", depths + frameList(maps)}};
    }

    [[nodiscard]] std::vector<pvsbake::ObjectId> rowOf(pvsbake::CellId cell) const {
        std::vector<pvsbake::ObjectId> row;
        for (std::uint32_t i = 0; i < objects.size(); ++i) {
            if (sees[static_cast<std::size_t>(cell)][i]) row.push_back(pvsbake::ObjectId{i});
        }
        return row;
    }

    [[nodiscard]] std::optional<pvsbake::CellId> cellAt(const Point& eye) const {
        for (const double slack : {0.0, kSlack}) {
            for (std::uint32_t cell = 0; cell < cells.size(); ++cell) {
                if (holds(cells[cell], eye, slack)) return pvsbake::CellId{cell};
            }
        }
        return std::nullopt;
    }

    [[nodiscard]] bool mapShows(std::size_t cell, const Point& eye, const Point& point) const {
        const Point v{point[0] - eye[0], point[1] - eye[1], point[2] - eye[2]};
        const auto a =
            std::max_element(v.begin(), v.end(), [](double p, double q) { return p * p < q * q; }) - v.begin();
        const std::string& face = faces[6 * cell + 2 * a + (v[a] > 0 ? 1 : 0)];
        const int width = 1 << face[0];
        const auto texel = [&](int side) {
            return std::min(static_cast<int>((v[(a + side) % 3] / std::abs(v[a]) + 1) * width / 2), width - 1);
        };
        const auto step = static_cast<unsigned char>(face[1 + texel(2) * width + texel(1)]);
        const double past = point[a] - (cells[cell].low[a] + cells[cell].high[a]) / 2;
        return step == 255 || (v[a] > 0 ? past : -past) <= step;
    }

    std::vector<Bounds> cells, objects;
    std::vector<std::vector<bool>> sees;
    std::vector<std::string> faces;  ///< Six for each cell, as stored.

private:
    static std::string frameList(const std::vector<std::string>& contents) {
        std::string ends, frames;
        for (const std::string& bytes : contents) ends += u64((frames += zstd(bytes)).size());
        return ends + frames;
    }

    template <class Has>
    [[nodiscard]] std::string block(std::size_t first, std::size_t columns, const Has& has) const {
        std::string bitmap((columns + 7) / 8, '\0');
        std::array<std::string, 4> runs;
        for (std::size_t column = 0; column < columns; ++column) {
            std::uint32_t pattern = 0;
            for (std::size_t row = first; row < std::min(first + 32, cells.size()); ++row)
                pattern |= (has(row, column) ? 1U : 0U) << (row - first);
            if (pattern == 0) continue;
            bitmap[column / 8] = static_cast<char>(bitmap[column / 8] | 1 << (column % 8));
            for (int run = 0; run < 4; ++run) runs[run] += u8(pattern >> (8 * run));
        }
        return bitmap + runs[0] + runs[1] + runs[2] + runs[3];
    }
};

inline pvsbake::Frustum randomFrustum(const Point& eye, Random& random) {
    const Point forward = pointIn(cubeAround({}, 1), random), up = pointIn(cubeAround({}, 1), random);
    return pvsbake::Frustum::perspective(eye, forward, up, random.uniform(0.2, 2.5), 1.5, random.uniform(50, 300));
}

/// The usual level, opened.
struct OpenLevel {
    Random random{1};
    RandomLevel truth = RandomLevel::usual(random);
    std::string file = fileOf(truth.sections());
    pvsbake::BakedLevel level{bytesOf(file)};

    /// Most are in a cell.
    Point anyEye() { return pointIn({{-43, -1, -1}, {41, 1, 1}}, random); }
};

}  // namespace sample
