#pragma once

#include <optional>
#include <string>
#include <vector>

#include "geometry/vec.hpp"
#include "scene/load_options.hpp"

namespace pvsbake {

struct ShieldSettings;

enum class Method { sweep, shield };
/// As `--method` spells them, in the order of Method.
constexpr std::array<std::string_view, 2> kMethodNames = {"sweep", "shield"};

/// How much time a bake spends to cull more. It never affects the guarantee.
enum class Quality { draft, normal, final };
/// As `--quality` spells them, in the order of Quality.
constexpr std::array<std::string_view, 3> kQualityNames = {"draft", "normal", "final"};

/// Everything besides the scene that decides a file's bytes. Lengths are metres; points and boxes are in the scene's
/// own coordinates.
struct BakeSettings {
    Method method = Method::sweep;
    Quality quality = Quality::normal;
    double cellSize = 2;
    double eyeLow = 0.5, eyeHigh = 2.2;
    double gap = 0.001;
    double maxSlopeDegrees = 45;
    bool uniformCells = false;
    bool cullBackfaces = false;
    bool occlusionMaps = true;
    double gamma = 0.02;
    bool cellToCell = false;
    std::string metric = "umbra";
    std::optional<std::uint32_t> occluders;  ///< By default, what suits the method.
    std::vector<Box> volumes;
    std::vector<Box> handMadeCells;  ///< If there are any, they take the place of the cells over the floors.
    std::vector<Vec3> starts;
    LoadOptions scene;  ///< Only recorded, so that the scene can be read the same way again.
};

[[nodiscard]] ShieldSettings shieldSettingsOf(const BakeSettings& settings);

/// One line of JSON.
[[nodiscard]] std::string encodeSettings(const BakeSettings& settings);
/// How the scene was read, from a file's settings. Throws Error if they are not what encodeSettings writes.
[[nodiscard]] LoadOptions loadOptionsIn(std::string_view settings);

}  // namespace pvsbake
