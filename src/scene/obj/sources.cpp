#include "scene/obj/sources.hpp"

#include <algorithm>

#include "scene/gltf/load_gltf.hpp"
#include "scene/statements.hpp"

namespace pvsbake {

bool addIfUnchanged(const std::filesystem::path& file, const ObjSource& source, SourceFiles& files) {
    if (file.stem() != source.stem || digestOfFile(file) != source.digest) return false;
    LibraryPaths libraries;
    if (isGltfFile(file)) {
        for (const std::string& buffer : source.libraries) libraries.found.push_back(file.parent_path() / buffer);
    } else {
        // They are looked for again, since one that was missing may have come, or one nearer than that which was read.
        libraries = findLibraries(source.libraries, file.parent_path());
    }
    const auto holds = [](const std::filesystem::path& path, std::uint64_t digest) {
        return digestOfFile(path) == digest;
    };
    if (!std::ranges::equal(libraries.found, source.libraryDigests, holds)) return false;
    files.found.push_back(file);
    std::ranges::copy(libraries.found, std::back_inserter(files.found));
    for (const std::string& name : libraries.missing) files.missing.push_back({name, file.parent_path()});
    for (const TextureSource& texture : source.textures) {
        if (texture.library >= libraries.found.size()) return false;
        const std::filesystem::path folder = libraries.found[texture.library].parent_path();
        const std::optional<std::filesystem::path> image = findTexture(texture.arguments, folder);
        if ((image ? digestOfFile(*image) : std::nullopt) != texture.digest) return false;
        if (!image) files.missing.push_back({textureName(texture.arguments), folder});
        if (image && std::ranges::count(files.found, *image) == 0) files.found.push_back(*image);
    }
    return true;
}

}  // namespace pvsbake
