#pragma once

// What `bake --shard` writes and `merge` reads. A part is no .pvs file, so that no game can take it for a level.

#include <filesystem>

#include "bake/bake.hpp"
#include "file/identity.hpp"
#include "jobs/shard.hpp"

namespace pvsbake {

struct Findings;

constexpr std::string_view kPartMagic{"\x89PVP\r\n\x1a\n", 8};

/// The head, and the records of the shard's jobs. The bytes depend on the plan and the shard alone.
[[nodiscard]] std::string encodePart(const Findings& findings, Shard shard);

/// Whether a file begins as a part does.
[[nodiscard]] bool isPart(std::string_view file);

/// Likewise as a part or a whole .pvs file.
[[nodiscard]] bool beginsAsBaked(std::string_view file);

/// What a part says of itself.
struct PartLabel {
    PlanIdentity plan;
    Shard shard;
    BakeTotals totals;  ///< Of its own cells, with no times.
};

/// Throws Error if `file` is no part, is damaged, or is from another version of the baker.
[[nodiscard]] PartLabel labelOfPart(std::string_view file);

/// The file that one machine would have baked. `parts` are in any order. Throws Error, naming the paths, unless they
/// are all the parts of one bake, once each.
[[nodiscard]] BakeResult mergeParts(const std::vector<std::filesystem::path>& parts, unsigned threads);

/// What all the parts of a bake hold. Throws Error as mergeParts does, or if they are not from this scene and these
/// settings, whether or not they link cells.
[[nodiscard]] Findings partsToLink(const std::vector<std::filesystem::path>& parts, const Scene& scene,
                                   BakeSettings settings);

}  // namespace pvsbake
