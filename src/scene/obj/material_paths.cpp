#include "scene/obj/material_paths.hpp"

#include <algorithm>
#include <optional>

#include "scene/encoding.hpp"
#include "scene/statements.hpp"

namespace pvsbake {
namespace {

namespace fs = std::filesystem;

/// The entry of `folder` that is `name` but for letter case and encoding, preferring an exact match.
std::optional<fs::path> findEntry(const fs::path& folder, const std::string& name) {
    std::error_code failure;
    if (fs::exists(folder / name, failure)) return folder / name;
    const std::string wanted = lowerCase(name);
    std::optional<fs::path> best;
    for (fs::directory_iterator entry(folder.empty() ? "." : folder, failure), end; !failure && entry != end;
         entry.increment(failure)) {
        const fs::path candidate = folder / entry->path().filename();
        if (lowerCase(toUtf8(candidate.filename().string())) == wanted && (!best || candidate < *best))
            best = candidate;
    }
    return best;
}

std::optional<fs::path> findFile(std::string name, const fs::path& folder) {
    std::erase(name, '"');
    for (std::size_t at = 0; (at = name.find("\\ ", at)) != std::string::npos;) name.erase(at, 1);
    std::replace(name.begin(), name.end(), '\\', '/');
    std::vector<std::string> steps;
    for (const fs::path& step : fs::path(name)) steps.push_back(step.string());
    constexpr std::size_t kDeepest = 32;
    if (steps.size() > kDeepest) steps.erase(steps.begin(), steps.end() - kDeepest);
    // The whole path first, then ever shorter ends of it, in case the files were moved together.
    for (std::size_t first = 0; first < steps.size(); ++first) {
        std::optional<fs::path> path = folder;
        for (std::size_t step = first; path && step < steps.size(); ++step) path = findEntry(*path, steps[step]);
        std::error_code ignored;
        if (path && fs::is_regular_file(*path, ignored)) return path;
    }
    return std::nullopt;
}

/// Cuts after each word that ends in ".mtl".
std::vector<std::string> splitAtExtensions(std::string_view arguments) {
    std::vector<std::string> names;
    const char* start = nullptr;
    for (std::string_view word = takeWord(arguments); !word.empty(); word = takeWord(arguments)) {
        if (start == nullptr) start = word.data();
        const std::string lower = lowerCase(word);
        if (lower.ends_with(".mtl") || lower.ends_with(".mtl\"") || arguments.empty()) {
            names.emplace_back(start, word.data() + word.size());
            start = nullptr;
        }
    }
    return names;
}

LibraryPaths librariesOfStatement(std::string_view arguments, const fs::path& folder) {
    LibraryPaths paths;
    const std::vector<std::string> names = splitAtExtensions(arguments);
    std::error_code ignored;
    if (names.size() > 1 && fs::is_regular_file(folder / arguments, ignored)) return {{folder / arguments}, {}};
    for (const std::string& name : names) {
        if (const auto path = findFile(name, folder)) {
            paths.found.push_back(*path);
            continue;
        }
        // Several files with some other extension. All must exist: "old walls.mtl" does not mean "walls.mtl".
        std::vector<fs::path> each;
        bool allExist = true;
        for (std::string_view rest = name; allExist && !rest.empty();) {
            const auto path = findFile(std::string(takeWord(rest)), folder);
            allExist = path.has_value();
            if (path) each.push_back(*path);
        }
        if (allExist) {
            paths.found.insert(paths.found.end(), each.begin(), each.end());
        } else {
            paths.missing.push_back(name);
        }
    }
    return paths;
}

}  // namespace

LibraryPaths findLibraries(const std::vector<std::string>& statements, const fs::path& folder) {
    LibraryPaths all;
    for (const std::string& statement : statements) {
        const LibraryPaths paths = librariesOfStatement(statement, folder);
        all.missing.insert(all.missing.end(), paths.missing.begin(), paths.missing.end());
        for (const fs::path& path : paths.found) {
            if (std::find(all.found.begin(), all.found.end(), path) == all.found.end()) all.found.push_back(path);
        }
    }
    return all;
}

std::optional<fs::path> MissingFile::find() const { return findFile(name, folder); }

std::string textureName(std::string_view arguments) {
    // Options, such as "-s 2 2 1 -clamp on", come before the name.
    for (std::string_view rest = arguments;; arguments = rest) {
        const std::string_view word = takeWord(rest);
        if (rest.empty() || !(word.starts_with('-') || word == "on" || word == "off" || parseReal(word)))
            return word.empty() ? "" : std::string(word.data(), arguments.data() + arguments.size());
    }
}

std::optional<fs::path> findTexture(std::string_view arguments, const fs::path& folder) {
    return findFile(textureName(arguments), folder);
}

}  // namespace pvsbake
