#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "options/options.hpp"
#include "pvsbake/error.hpp"
#include "scene/load_scene.hpp"

namespace pvsbake {

/// What --strict makes of a scene's warnings, and --strict-advice of advice.
class StoppedByWarning : public Error {
public:
    /// There is at least one.
    StoppedByWarning(std::string_view name, const std::vector<std::string>& warnings);

    std::string option;  ///< Without its dashes.
    std::string firstWarning;
};

/// What to do with advice. It must outlive the parse.
class AdviceOptions {
public:
    void declare(Options& options);
    /// Gives each piece to `warn`. With --strict-advice, then throws StoppedByWarning if there are any.
    void passOn(std::span<const Advice> advice, const std::function<void(const std::string&)>& warn) const;
    [[nodiscard]] bool isStrict() const { return strict_; }

private:
    bool strict_ = false;
};

/// What to do with a scene that is all but surely not in metres, if the user gave no unit.
enum class WrongUnit { warns, stops };

/// The positional SCENE.obj... and the options that say how to read it. It must outlive the parse.
class SceneOptions {
public:
    using Warn = std::function<void(const std::string& message)>;

    void declare(Options& options);
    /// For a command that names the files in its own way.
    void declareWithoutFiles(Options& options);

    /// Reads the scene, and gives its warnings to `warn`. With --strict, then throws StoppedByWarning if there are any.
    [[nodiscard]] LoadedScene load(const Warn& warn, Detail detail = Detail::visibility,
                                   WrongUnit wrongUnit = WrongUnit::warns) const;
    /// The same for one that has been read.
    void vet(LoadedScene& loaded, const Warn& warn, WrongUnit wrongUnit) const;
    /// Treats further warnings in the same way.
    void passOn(const std::vector<std::string>& warnings, const Warn& warn) const;
    [[nodiscard]] LoadOptions options() const;
    [[nodiscard]] std::vector<std::filesystem::path> files() const;
    [[nodiscard]] bool isStrict() const { return strict_; }

private:
    double metresPerUnit_ = 0;  ///< 0 until the user gives one.
    std::vector<std::string> files_;
    LoadOptions options_;
    std::string objects_ = "auto", up_ = "y", floors_ = "up";
    bool strict_ = false;
};

}  // namespace pvsbake
