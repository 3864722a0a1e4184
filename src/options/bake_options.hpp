#pragma once

#include <filesystem>

#include "bake/settings.hpp"
#include "options/options.hpp"
#include "options/scene_options.hpp"

namespace pvsbake {

/// The options that decide a bake's result, apart from those of the scene. It must outlive the parse.
class BakeOptions {
public:
    static constexpr std::uint64_t kMostRays = 1'000'000'000;

    void declare(Options& options);
    /// Only those that mean the same to every method: where the cells go, and the gap.
    void declareShared(Options& options);

    /// Reads the files of --cells and --navmesh. Throws Error for values that make no sense, alone or together.
    [[nodiscard]] BakeSettings settings(const LoadOptions& scene) const;

private:
    static constexpr std::uint64_t kUnset = ~std::uint64_t{0};

    BakeSettings settings_;
    std::string method_ = "sweep", quality_ = "normal", rasteriser_ = "cpu", eyeHeight_ = "0.5,2.2", cellsFile_;
    std::vector<std::string> volumes_, starts_, regions_;
    std::string navmeshFile_;
    std::uint64_t occluders_ = kUnset;
    bool noMaps_ = false;
};

/// A bake in the wrong unit is useless, and may take hours.
[[nodiscard]] WrongUnit wrongUnitFor(const BakeSettings& settings);

}  // namespace pvsbake
