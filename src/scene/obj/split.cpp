#include "scene/obj/split.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "base/outputs.hpp"
#include "scene/statements.hpp"

namespace pvsbake {
namespace {

namespace fs = std::filesystem;

void appendFace(const Triangle& triangle, const Surface& surface, std::string& text) {
    // Readers expect every corner of a face to have the same fields.
    const auto allHave = [&](std::uint32_t CornerAttributes::*field) {
        return std::all_of(surface.corners.begin(), surface.corners.end(),
                           [&](const CornerAttributes& corner) { return corner.*field != kAbsent; });
    };
    const bool hasTextures = allHave(&CornerAttributes::texture), hasNormals = allHave(&CornerAttributes::normal);
    text += 'f';
    for (std::size_t i = 0; i < 3; ++i) {
        text += ' ' + std::to_string(triangle.vertices[i] + 1);
        if (hasTextures || hasNormals) text += '/';
        if (hasTextures) text += std::to_string(surface.corners[i].texture + 1);
        if (hasNormals) text += '/' + std::to_string(surface.corners[i].normal + 1);
    }
    text += '\n';
}

/// The arguments of a `g` that gives a face of `object` the names that bear on the bake. Empty if it needs none, since
/// some engines start a mesh at each group.
std::string groupFor(const LoadedScene& loaded, const Surface& surface, const std::string& object) {
    if (surface.marks == kAbsent) return "";
    std::string names;
    for (const std::string& name : {loaded.marks[surface.marks].object, loaded.marks[surface.marks].group}) {
        if (!name.empty() && name != object) names += (names.empty() ? "" : " ") + name;
    }
    return names;
}

}  // namespace

std::string splitObjText(const LoadedScene& loaded, const fs::path& folder) {
    const Scene& scene = loaded.scene;
    std::string text = "# " + signatureOf("split") + ": one 'o' for each baked object, in order.\n";
    std::set<fs::path> libraries;
    for (const fs::path& library : loaded.libraries) {
        // A link to an MTL file is not followed: its textures are found from where it stands.
        const fs::path path = (fs::proximate(fs::absolute(library).parent_path(), folder) / library.filename());
        if (libraries.insert(path).second) text += "mtllib " + path.lexically_normal().string() + '\n';
    }
    for (std::size_t i = 0; i < scene.vertices.size(); ++i) {
        const Vec3& point = scene.vertices[i];
        const std::string& colour = loaded.attributes.colours.at(i);
        text += fmt::format("v {} {} {}{}{}\n", point.x(), point.y(), point.z(), colour.empty() ? "" : " ", colour);
    }
    for (const std::string& texture : loaded.attributes.textures) text += "vt " + texture + '\n';
    for (const std::string& normal : loaded.attributes.normals) text += "vn " + normal + '\n';

    std::uint32_t object = kAbsent, smoothing = kAbsent;
    std::string_view material;
    std::string group;
    for (std::size_t i = 0; i < scene.triangles.size(); ++i) {
        const Triangle& triangle = scene.triangles[i];
        const Surface& surface = loaded.surfaces.at(i);
        const bool beginsObject = std::exchange(object, triangle.object) != triangle.object;
        const std::string& own = scene.objects[object].name;
        if (beginsObject) {
            text += "o " + own + '\n';
            group.clear();
        }
        if (const std::string wanted = groupFor(loaded, surface, own); std::exchange(group, wanted) != wanted)
            text += "g " + (wanted.empty() ? own : wanted) + '\n';
        // Some readers forget the material at each object.
        const std::string& name = loaded.materials[surface.material].name;
        if (std::exchange(material, name) != name || (beginsObject && !name.empty())) {
            text += "usemtl " + (name.empty() ? "(null)" : name) + '\n';
        }
        if (std::exchange(smoothing, surface.smoothing) != surface.smoothing) {
            text += smoothing == kAbsent ? "s off\n" : fmt::format("s {}\n", smoothing);
        }
        appendFace(triangle, surface, text);
    }
    return text;
}

std::vector<std::string> findMaterialClashes(const LoadedScene& loaded) {
    std::vector<std::string> warnings;
    std::map<std::string_view, const fs::path*> firstFile;
    for (const MaterialUse& use : loaded.materials) {
        if (use.file.empty()) continue;
        const fs::path& first = *firstFile.try_emplace(use.name, &use.file).first->second;
        std::error_code ignored;
        if (fs::equivalent(first, use.file, ignored)) continue;
        warnings.push_back(fmt::format("{} and {} both define {}, and the output cannot tell them apart; rename one",
                                       first.string(), use.file.string(), excerpt(use.name)));
    }
    return warnings;
}

}  // namespace pvsbake
