#pragma once

#include "jobs/shard.hpp"
#include "options/bake_options.hpp"
#include "options/scene_options.hpp"

namespace pvsbake {

/// All that a user asks of a bake, on a command line or in settings. It must outlive the parse.
///
/// An option that changes the file's bytes belongs in BakeOptions or SceneOptions, and any other here. Every front end
/// then has it.
struct BakeOrder {
    SceneOptions scene;
    BakeOptions bake;
    AdviceOptions advice;
    std::string output, summaryFile, depfile, shardText, update;
    std::vector<std::string> parts;
    std::string depfileFor = "auto";
    std::uint64_t threads = 0;
    bool ifStale = false, watch = false, quiet = false;
    /// The settings file that filled these in, if any. It counts as an input of the bake.
    std::filesystem::path configFile;

    void declare(Options& options);
    /// These throw Error for values that make no sense.
    [[nodiscard]] BakeSettings settings() const { return bake.settings(scene.options()); }
    [[nodiscard]] std::optional<Shard> shard() const;
};

}  // namespace pvsbake
