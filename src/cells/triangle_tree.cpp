#include "cells/triangle_tree.hpp"

#include <tbb/parallel_for.h>
#include <tbb/parallel_sort.h>

#include <algorithm>
#include <bit>

namespace pvsbake {
namespace {

constexpr double kOverlap = 1e-9;

/// The top bits sort by size, so that a few vast triangles do not swell the nodes of all the small ones.
std::uint64_t mortonKeyOf(const Box& box, const Box& all) {
    constexpr unsigned kBits = 20;
    const double extent = std::max(all.sizes().maxCoeff(), 1e-30);
    const auto steps = [&](double length) { return static_cast<std::uint64_t>(length / extent * ((1U << kBits) - 1)); };
    std::uint64_t key = static_cast<std::uint64_t>(std::bit_width(steps(box.sizes().maxCoeff()))) / 4;
    const Vec3 centre = box.center() - all.min();
    const std::array at{steps(centre.x()), steps(centre.y()), steps(centre.z())};
    for (unsigned bit = kBits; bit-- > 0;) {
        for (const std::uint64_t coordinate : at) key = key << 1U | (coordinate >> bit & 1U);
    }
    return key;
}

}  // namespace

TriangleTree::TriangleTree(const std::vector<Corners>& triangles) {
    if (triangles.empty()) return;
    Box all;
    for (const Corners& corners : triangles) all.extend(boundsOf(corners));
    Keys keys(triangles.size());
    tbb::parallel_for(std::size_t{0}, keys.size(), [&](std::size_t i) {
        keys[i] = {mortonKeyOf(boundsOf(triangles[i]), all), static_cast<std::uint32_t>(i)};
    });
    tbb::parallel_sort(keys);
    triangles_.reserve(keys.size());
    for (const auto& [key, index] : keys) triangles_.push_back(triangles[index]);
    add(keys, 0, static_cast<std::uint32_t>(keys.size()));
}

Box TriangleTree::add(const Keys& keys, std::uint32_t first, std::uint32_t end) {
    constexpr std::uint32_t kLeafSize = 6;
    const std::size_t at = nodes_.size();
    const bool isLeaf = end - first <= kLeafSize;
    nodes_.push_back({{}, 0, first, isLeaf ? end - first : 0});
    Box bounds;
    if (isLeaf) {
        for (std::uint32_t i = first; i < end; ++i) bounds.extend(boundsOf(triangles_[i]));
    } else {
        const std::uint64_t bit = std::bit_floor(keys[first].first ^ keys[end - 1].first);
        const auto upper = std::partition_point(keys.begin() + first, keys.begin() + end,
                                                [&](const auto& key) { return (key.first & bit) == 0; });
        const auto middle = bit == 0 ? first + (end - first) / 2 : static_cast<std::uint32_t>(upper - keys.begin());
        bounds = add(keys, first, middle);
        bounds.extend(add(keys, middle, end));
    }
    nodes_[at].bounds = bounds;
    nodes_[at].end = static_cast<std::uint32_t>(nodes_.size());
    return bounds;
}

// Möller and Trumbore, "Fast, Minimum Storage Ray/Triangle Intersection".
std::optional<TriangleTree::Hit> TriangleTree::castAt(const Corners& corners, const Vec3& from, const Vec3& along,
                                                      double most) {
    const Vec3 side = corners[1] - corners[0], other = corners[2] - corners[0], offset = from - corners[0];
    const Vec3 across = along.cross(other), lift = offset.cross(side);
    const double facing = side.dot(across);
    if (facing == 0) return std::nullopt;
    const double u = offset.dot(across) / facing, v = along.dot(lift) / facing, distance = other.dot(lift) / facing;
    if (std::min({u, v, 1 - u - v}) < -kOverlap || distance < 0 || distance > most) return std::nullopt;
    return Hit{distance, facing < 0, &corners};
}

std::optional<TriangleTree::Hit> TriangleTree::cast(const Vec3& from, const Vec3& along, double most) const {
    const Eigen::Array3d inverse = along.unaryExpr([](double part) { return part == 0 ? 1e200 : 1 / part; });
    const auto enters = [&](const Box& box) {
        const Eigen::Array3d low = (box.min() - from).array() * inverse, high = (box.max() - from).array() * inverse;
        return std::max(low.min(high).maxCoeff(), 0.0) <= std::min(low.max(high).minCoeff(), most) * (1 + 1e-9);
    };
    std::optional<Hit> first;
    walk(enters, [&](const Corners& corners) {
        std::optional<Hit> hit = castAt(corners, from, along, most);
        if (!hit) return false;
        // A face that is doubled to show from both sides is a front.
        if (first && hit->distance >= first->distance * (1 - kOverlap)) hit->isBack &= first->isBack;
        first = hit;
        most = std::min(most, hit->distance * (1 + kOverlap));
        return false;
    });
    return first;
}

}  // namespace pvsbake
