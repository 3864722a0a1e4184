#include "base/outputs.hpp"

#include <fmt/core.h>

#include <fstream>

#include "base/files.hpp"
#include "base/text.hpp"
#include "pvsbake/error.hpp"

namespace pvsbake {
namespace {

constexpr std::string_view kSignature = "Made by pvsbake ";
/// A signature is within this many bytes of the start, even in a GLB file.
constexpr std::size_t kStartBytes = 96;
/// All that a bake writes begins with the first, and a finished file with the second.
constexpr std::string_view kFromBake = "\x89PV", kWholeBake = "\x89PVS";

/// The command that signed it, if any.
std::string_view signerOf(std::string_view start) {
    start = start.substr(0, kStartBytes);
    const std::size_t at = start.find(kSignature);
    if (at == std::string_view::npos) return {};
    start.remove_prefix(at + kSignature.size());
    return start.substr(0, start.find_first_not_of("abcdefghijklmnopqrstuvwxyz"));
}

bool isNamedAsScene(const std::filesystem::path& path) {
    // Those that we read, their buffers, and what they are commonly exported from.
    constexpr std::string_view kEndings =
        " .obj .mtl .gltf .glb .bin .blend .fbx .dae .ply .stl .3dm .3ds .max .ma .mb .skp .ifc .usd .usda .usdc .usdz"
        " .tscn .scn .map .vmf .bsp ";
    return kEndings.find(fmt::format(" {} ", lowerCase(path.extension().string()))) != std::string_view::npos;
}

void requireReplaceable(const std::filesystem::path& path, std::string_view start) {
    requireWritable(path);
    if (std::error_code ignored; isStream(path) || !std::filesystem::is_regular_file(path, ignored)) return;
    std::string old(kStartBytes, '\0');
    std::ifstream file(path, std::ios::binary);
    old.resize(static_cast<std::size_t>(file.read(old.data(), std::ssize(old)).gcount()));
    if (file.is_open() && old.empty()) return;
    const auto refusal = [&](std::string_view kind) {
        return Error(fmt::format("{} is {}, which this would overwrite; choose another output path, or delete it first",
                                 path.string(), kind));
    };
    if (old.starts_with(kFromBake)) {
        if (!start.starts_with(old.starts_with(kWholeBake) ? kWholeBake : kFromBake)) throw refusal("a baked file");
    } else if (old.starts_with("glTF") || isNamedAsScene(path) || isNamedAsScene(followLinks(path))) {
        if (signerOf(old).empty() || signerOf(old) != signerOf(start)) throw refusal("a scene file");
    }
}

}  // namespace

std::string signatureOf(std::string_view command) { return std::string(kSignature).append(command); }

void guardOutputs(const std::vector<Output>& outputs, std::span<const std::filesystem::path> inputs) {
    std::vector<std::filesystem::path> taken(inputs.begin(), inputs.end());
    for (const auto& [path, start] : outputs) {
        if (path.empty()) continue;
        for (const std::filesystem::path& other : taken) requireDistinct(path, other);
        requireReplaceable(path, start);
        taken.push_back(path);
    }
}

void writeOutput(const std::filesystem::path& path, std::string_view contents, const std::filesystem::path& draft) {
    requireReplaceable(path, contents);
    replaceFile(path, contents, draft);
}

}  // namespace pvsbake
