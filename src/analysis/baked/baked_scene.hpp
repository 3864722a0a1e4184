#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "analysis/baked/made_file.hpp"
#include "scene/load_scene.hpp"

namespace pvsbake {

/// Throws Error if `files` are too few, or plainly the wrong way round.
void requireSceneThenBakedFile(std::string_view command, const std::vector<std::string>& files);

/// A .pvs file and the scene that it was baked from, read with the options that the file records.
class BakedScene {
public:
    /// `files` are the scene's OBJ files, then the .pvs file; `command` is named if they are too few. Throws Error if
    /// one cannot be read, or if the scene is no longer the one that was baked. The scene's warnings are not printed.
    BakedScene(std::string_view command, const std::vector<std::string>& files, Detail detail = Detail::visibility);

    [[nodiscard]] const std::string& path() const { return path_; }
    [[nodiscard]] const BakedFile& file() const { return file_; }
    [[nodiscard]] const BakedLevel& level() const { return file_.level(); }
    [[nodiscard]] const detail::Contents& contents() const { return file_.contents(); }
    [[nodiscard]] const LoadedScene& loaded() const { return loaded_; }
    [[nodiscard]] const Scene& scene() const { return loaded_.scene; }

    /// In both the scene and the level. `shut` has a byte for each door.
    void shutDoors(const std::vector<std::uint8_t>& shut);

    /// The files that were read, and `another` unless that is empty.
    [[nodiscard]] std::vector<std::filesystem::path> inputs(const std::string& another = "") const;

private:
    std::string path_;
    MadeFile file_;
    LoadedScene loaded_;
};

}  // namespace pvsbake
