#include <fmt/compile.h>

#include "base/outputs.hpp"
#include "pvsbake/error.hpp"
#include "scene/encoding.hpp"
#include "scene/generate/generate.hpp"

namespace pvsbake {

void writeGenerated(const Scene& scene, const std::filesystem::path& path) {
    if (lowerCase(path.extension().string()) != ".obj") {
        throw Error(fmt::format("cannot name a material file after {}; end the name with .obj", path.string()));
    }
    const std::filesystem::path library = std::filesystem::path(path).replace_extension(".mtl");
    const std::string signature = signatureOf("generate");
    guardOutputs({{path, signature}, {library, signature}});

    std::string text = fmt::format("# {}. Metres, y up.\nmtllib {}\n", signature, library.filename().string());
    text.reserve(40 * scene.vertices.size() + 32 * scene.triangles.size());
    const auto out = std::back_inserter(text);
    const Triangle* last = nullptr;
    std::size_t verticesWritten = 0;
    for (const Triangle& triangle : scene.triangles) {
        const bool beginsObject = last == nullptr || last->object != triangle.object;
        if (beginsObject) text += "o " + scene.objects[triangle.object].name + '\n';
        if (beginsObject || last->opaque != triangle.opaque)
            text += triangle.opaque ? "usemtl solid\n" : "usemtl glass\n";
        const auto& [a, b, c] = triangle.vertices;
        for (; verticesWritten <= std::max({a, b, c}); ++verticesWritten) {
            const Vec3& point = scene.vertices[verticesWritten];
            fmt::format_to(out, FMT_COMPILE("v {} {} {}\n"), point.x(), point.y(), point.z());
        }
        fmt::format_to(out, FMT_COMPILE("f {} {} {}\n"), a + 1, b + 1, c + 1);
        last = &triangle;
    }
    writeOutput(path, text);
    writeOutput(library,
                "# " + signature + ".\nnewmtl solid\nKd 0.75 0.73 0.7\n\nnewmtl glass\nKd 0.6 0.8 0.9\nd 0.3\n");
}

}  // namespace pvsbake
