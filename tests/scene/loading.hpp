#pragma once

#include <catch2/catch.hpp>
#include <fstream>
#include <string>
#include <vector>

#include "pvsbake/error.hpp"
#include "scene/load_scene.hpp"
#include "support/program.hpp"

namespace pvsbake::test {

using Catch::Matchers::Contains;
using Names = std::vector<std::string>;

/// Four corners of a floor 2 m square. "f 1 2 3 4" faces up.
inline const std::string kSquare = "v 0 0 0\nv 0 0 2\nv 2 0 2\nv 2 0 0\n";

/// Loads `obj` as level.obj, with `mtl` beside it as level.mtl unless that is empty.
inline LoadedScene load(const std::string& obj, const std::string& mtl = "", const LoadOptions& options = {},
                        const Limits& limits = {}) {
    const Workspace folder;
    // Not Workspace::write, which waits for the disk.
    std::ofstream(folder.path("level.obj"), std::ios::binary) << obj;
    if (!mtl.empty()) std::ofstream(folder.path("level.mtl"), std::ios::binary) << mtl;
    return loadScene({folder.path("level.obj")}, options, Detail::visibility, limits);
}

/// The message with which the scene is refused.
inline std::string refusal(const std::string& obj, const std::string& mtl = "", const LoadOptions& options = {},
                           const Limits& limits = {}) {
    try {
        static_cast<void>(load(obj, mtl, options, limits));
    } catch (const Error& error) {
        CHECK(error.kind() == Error::Kind::badInput);
        return error.what();
    }
    return "it was loaded";
}

inline LoadOptions byRule(ObjectRule rule) {
    LoadOptions options;
    options.objects = rule;
    return options;
}

inline std::string warningsOf(const LoadedScene& loaded) {
    std::string text;
    for (const std::string& warning : loaded.warnings) text += warning + '\n';
    return text;
}

inline std::string adviceOf(const LoadedScene& loaded) {
    std::string text;
    for (const Advice& advice : loaded.advice) text += advice.kind + ": " + advice.message + '\n';
    return text;
}

inline Names namesOf(const LoadedScene& loaded) {
    Names names;
    for (const Object& object : loaded.scene.objects) names.push_back(object.name);
    return names;
}

/// For each triangle, '#' if it hides things and '.' if it does not.
inline std::string opacityOf(const LoadedScene& loaded) {
    std::string text;
    for (const Triangle& triangle : loaded.scene.triangles) text += triangle.opaque ? '#' : '.';
    return text;
}

inline double areaOf(const Scene& scene) {
    double area = 0;
    for (const Triangle& triangle : scene.triangles) area += areaNormal(scene.corners(triangle)).norm() / 2;
    return area;
}

inline std::string replaced(std::string text, const std::string& from, const std::string& to) {
    REQUIRE(text.find(from) != std::string::npos);
    for (std::size_t at = 0; (at = text.find(from, at)) != std::string::npos; at += to.size()) {
        text.replace(at, from.size(), to);
    }
    return text;
}

}  // namespace pvsbake::test
