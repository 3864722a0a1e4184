#pragma once

// Parsing a large scene takes seconds, and hashing its bytes a few hundredths. So a baked file carries a note of the
// bytes that its scene was parsed from. The note is an extended attribute, not part of the contents, which thus stay
// the same when a scene is only renamed or exported again. A file that has lost it is just slower to judge.

#include "file/identity.hpp"
#include "scene/load_scene.hpp"

namespace pvsbake {

/// Notes on `output` that the sources of `loaded` gave `identity`. Does nothing where that cannot be stored.
void noteSources(const std::filesystem::path& output, const BakeIdentity& identity, const LoadedScene& loaded);

/// If the note on `output` proves that `files` give `identity`, every file that loading them would read. With
/// `strict`, a scene that had warnings is not vouched for.
[[nodiscard]] std::optional<SourceFiles> inputsIfAsNoted(const std::filesystem::path& output,
                                                         const BakeIdentity& identity,
                                                         const std::vector<std::filesystem::path>& files, bool strict);

}  // namespace pvsbake
