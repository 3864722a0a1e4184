#pragma once

#include <cstdint>

#include "occluders/outline.hpp"

namespace pvsbake::occluders {

/// A box cut down by half-spaces, in floating point. Use one object again and again to spare allocations.
class Polytope {
public:
    void assign(const Box& box, std::span<const HalfSpace> limits);

    [[nodiscard]] std::size_t faceCount() const { return faces_.ends.size(); }
    /// Counter-clockwise from outside.
    [[nodiscard]] std::span<const Vec3> face(std::size_t index) const;
    [[nodiscard]] double volume() const;
    /// The mean of the faces' corners. The polytope must have faces.
    [[nodiscard]] Vec3 middle() const;

private:
    struct Faces {
        std::vector<Vec3> corners;
        std::vector<std::uint32_t> ends;

        void clear();
        /// Ends the face being added, or drops it if it has under three corners.
        void close();
    };

    void cut(const HalfSpace& limit, double tolerance);
    void addCap(const Vec3& normal, double tolerance);

    Faces faces_, next_;
    std::vector<double> excess_;
    std::vector<std::pair<double, Vec3>> rim_;
};

/// The volume of the part of `box` inside all of `limits`, by CGAL with exact arithmetic and rounded once.
[[nodiscard]] double exactVolume(const Box& box, std::span<const HalfSpace> limits);

}  // namespace pvsbake::occluders
