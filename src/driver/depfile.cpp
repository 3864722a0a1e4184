#include "driver/depfile.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "base/outputs.hpp"
#include "pvsbake/error.hpp"

namespace pvsbake {
namespace {

/// Ninja ends a path at these, and has no escape for them. From 1.12 on it reads the first four.
constexpr std::string_view kBarredByNinja = "'\"&?*;<>^`|", kBarredByLaterNinja = kBarredByNinja.substr(4);

/// What in `path` the reader has no spelling for. Empty if there is nothing.
std::string unspellable(const std::string& path, BuildTool reader) {
    if (std::ranges::any_of(path, [](unsigned char letter) { return letter < ' ' || letter == 0x7F; }))
        return "a line break, a tab or another control character";
    if (path.ends_with('\\')) return "a last backslash";
    const std::string_view barred = reader == BuildTool::ninja        ? kBarredByNinja
                                    : reader == BuildTool::laterNinja ? kBarredByLaterNinja
                                    : reader == BuildTool::make       ? ";"
                                                                      : "";
    if (const std::size_t at = path.find_first_of(barred); at != std::string::npos)
        return fmt::format("the character {}", path[at]);
    const bool isMake = reader == BuildTool::make;
    if (path.find('\\') != std::string::npos && path.find_first_of(isMake ? "#:$%|*?[" : "#:$") != std::string::npos)
        return "a backslash as well as a character that needs one";
    if (isMake && path.ends_with(')')) return "a last bracket, which marks the member of an archive";
    if (isMake && (path.starts_with('~') || path.starts_with("./~"))) return "a first ~, which marks a home folder";
    return "";
}

enum class RuleSide { target, input };

std::string spelled(const std::string& path, BuildTool reader, RuleSide side) {
    const bool isMake = reader == BuildTool::make;
    if (const std::string fault = unspellable(path, reader); !fault.empty()) {
        const bool isNinja = reader == BuildTool::ninja || reader == BuildTool::laterNinja;
        const char* tool = isMake ? "Make" : isNinja ? "this Ninja" : "CMake";
        throw Error(
            fmt::format("--depfile cannot name {}: {} misreads a path with {}; rename it, or give a relative path "
                        "without that. If another tool reads the depfile, name it with --depfile-for",
                        path, tool, fault));
    }
    // Make takes % for a pattern only before the colon, and | for the start of order-only inputs only after it.
    const std::string_view escaped = !isMake ? "#:" : side == RuleSide::target ? "#:*?[%" : "#:*?[|";
    std::string word;
    std::size_t backslashes = 0;
    for (const char letter : path) {
        if (letter == ' ') word.append(backslashes + 1, '\\');
        if (escaped.find(letter) != std::string_view::npos) word += '\\';
        if (letter == '$') word += '$';
        backslashes = letter == '\\' ? backslashes + 1 : 0;
        // Make looks for an assignment before it expands functions.
        word += isMake && letter == '=' ? "$(strip =)" : std::string(1, letter);
    }
    // "&:" would group the targets.
    return isMake && side == RuleSide::target && word.ends_with('&') ? word + ' ' : word;
}

}  // namespace

Depfile::Depfile(std::filesystem::path path, BuildTool reader, const std::filesystem::path& target,
                 std::span<const std::filesystem::path> inputs)
    : path_(std::move(path)) {
    // CMake would take a relative path to start from its binary folder.
    const auto located = [&](const std::filesystem::path& file) {
        return (reader == BuildTool::cmake ? std::filesystem::absolute(file) : file).string();
    };
    text_ = spelled(located(target), reader, RuleSide::target) + ':';
    // With an empty rule of its own, an input that is deleted makes the target stale instead of stopping Make.
    std::string emptyRules;
    std::set<std::string> listed;
    for (const std::filesystem::path& input : inputs) {
        std::string name = located(input);
        if (!listed.insert(name).second) continue;
        if (reader == BuildTool::cmake && !unspellable(name, BuildTool::ninja).empty()) {
            linked_.emplace_back(name);
            name = located(linkFor(linked_.size() - 1));
        }
        text_ += " \\\n  " + spelled(name, reader, RuleSide::input);
        emptyRules += spelled(name, reader, RuleSide::target) + ":\n";
    }
    text_ += '\n' + emptyRules;
}

void Depfile::write() const {
    for (std::size_t number = 0; number < linked_.size(); ++number) {
        const std::filesystem::path link = linkFor(number);
        std::error_code failure;
        if (std::filesystem::is_symlink(link, failure)) std::filesystem::remove(link, failure);
        std::filesystem::create_symlink(linked_[number], link, failure);
        if (failure)
            throw Error(fmt::format("cannot write {}: {}", link.string(), failure.message()), Error::Kind::environment);
    }
    writeOutput(path_, text_);
}

std::filesystem::path Depfile::linkFor(std::size_t number) const {
    return fmt::format("{}.{}.link", path_.string(), number);
}

}  // namespace pvsbake
