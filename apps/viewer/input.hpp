#pragma once

#include <string>

#include "geometry/vec.hpp"

namespace pvsbake::viewer {

/// What the user did during one frame.
struct Input {
    double seconds = 0;
    Vec3 move = Vec3::Zero();  ///< Right, up and forward, each from -1 to 1.
    Vec2 turn = Vec2::Zero();  ///< Radians to the right and upward.
    bool hurries = false;
    double wheel = 0;       ///< Notches away from the user.
    std::string pressed{};  ///< The digits and capital letters of the keys that went down, in order.
};

}  // namespace pvsbake::viewer
