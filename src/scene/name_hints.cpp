#include "scene/name_hints.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <span>
#include <vector>

#include "base/text.hpp"

namespace pvsbake {
namespace {

struct UndrawnWords {
    Undrawn kind;
    std::string_view words;  ///< Each ends with a space.
};

constexpr std::array<UndrawnWords, 5> kUndrawnWords{{
    // Unreal's prefixes, Godot's import hints for what it does not show, and plain words.
    {Undrawn::collider,
     "ucx ubx usp ucp mcdcx colonly convcolonly occonly noimp navmesh collider colliders collision collisions "},
    {Undrawn::trigger, "trigger triggers triggerbox triggervolume triggerzone triggerarea aaatrigger toolstrigger "},
    // The tool textures of the Quake family, Source and TrenchBroom.
    {Undrawn::solidBrush,
     "clip playerclip monsterclip npcclip botclip weapclip weaponclip fullclip modelclip grenadeclip caulk nodraw "
     "nodrawnonsolid skip toolsclip toolsplayerclip toolsnpcclip toolsgrenadeclip toolsnodraw toolsskip "
     "toolsinvisible toolsinvisibleladder "},
    {Undrawn::hintBrush,
     "hint hintskip subtlehint areaportal clusterportal antiportal donotenter nodrop lightgrid toolshint "
     "toolsareaportal toolsoccluder toolsblocklight toolsblockbullets toolsorigin toolsfog "},
    {Undrawn::emptySpace,
     "ifcspace ifcopening ifcopeningelement ifcopeningstandardcase ifcspatialzone ifcvirtualelement "
     "ifcexternalspatialelement "},
}};

bool isSmallLetter(char letter) { return letter >= 'a' && letter <= 'z'; }
bool isCapital(char letter) { return letter >= 'A' && letter <= 'Z'; }
bool isNumeral(char letter) { return letter >= '0' && letter <= '9'; }

/// "UCX_oldGate01.002" has ucx, old, gate, 01 and 002.
std::vector<std::string> wordsOfName(std::string_view name) {
    std::vector<std::string> words;
    char last = ' ';
    for (const char letter : name) {
        const auto isPartOfWord = [](char each) {
            return isSmallLetter(each) || isCapital(each) || isNumeral(each) || static_cast<unsigned char>(each) > 127;
        };
        if (isPartOfWord(letter)) {
            if (!isPartOfWord(last) || isNumeral(last) != isNumeral(letter) ||
                (isSmallLetter(last) && isCapital(letter)))
                words.emplace_back();
            words.back() += isCapital(letter) ? static_cast<char>(letter - 'A' + 'a') : letter;
        }
        last = letter;
    }
    return words;
}

/// Where `wanted` ends if it starts at word `first`. Odd letter case may have cut it into several words.
std::optional<std::size_t> endOfWord(std::span<const std::string> words, std::size_t first, std::string_view wanted) {
    for (; first < words.size() && wanted.starts_with(words[first]); ++first) {
        wanted.remove_prefix(words[first].size());
        if (wanted.empty()) return first + 1;
    }
    return std::nullopt;
}

std::string modelNamed(std::span<const std::string> words) { return fmt::format("{}", fmt::join(words, "")); }

/// Less what tells copies apart, such as ".001", "~2" or " (1)".
std::string_view withoutCopyMark(std::string_view name) {
    const std::size_t mark = name.find_last_not_of("0123456789)");
    return mark != std::string_view::npos && std::string_view(".~(").find(name[mark]) != std::string_view::npos
               ? name.substr(0, mark)
               : name;
}

/// Whether `words` has any of those in `list`, where each ends with a space.
bool hasAnyWord(std::span<const std::string> words, std::string_view list) {
    for (std::size_t end = 0; (end = list.find(' ')) != std::string_view::npos; list.remove_prefix(end + 1)) {
        for (std::size_t at = 0; at < words.size(); ++at) {
            if (words[at][0] == list[0] && endOfWord(words, at, list.substr(0, end))) return true;
        }
    }
    return false;
}

NameHints hintsOfWords(std::span<const std::string> words) {
    NameHints hints;
    const auto* const found =
        std::ranges::find_if(kUndrawnWords, [&](const UndrawnWords& entry) { return hasAnyWord(words, entry.words); });
    if (found != kUndrawnWords.end()) hints.undrawn = found->kind;
    hints.isClear = hasAnyWord(words, "glass water ");
    return hints;
}

}  // namespace

NameHints hintsOfName(std::string_view name) {
    const std::vector<std::string> words = wordsOfName(withoutCopyMark(name));
    NameHints hints = hintsOfWords(words);
    if (hints.undrawn != Undrawn::no) return hints;
    for (std::size_t at = 0; at < words.size(); ++at) {
        const std::size_t number = endOfWord(words, at, "lod").value_or(words.size());
        if (number == words.size() || !isNumeral(words[number][0])) continue;
        hints.model = modelNamed(at > 0 ? std::span(words).first(at) : std::span(words).subspan(number + 1));
        std::from_chars(words[number].data(), words[number].data() + words[number].size(), hints.level.emplace());
        return hints;
    }
    hints.model = modelNamed(words);
    return hints;
}

NameHints hintsOfMaterial(std::string_view name) {
    const std::vector<std::string> words = wordsOfName(withoutCopyMark(name));
    NameHints hints = hintsOfWords(words);
    // As the name of a node, "origin" is often the root of a whole level.
    if (hints.undrawn == Undrawn::no && hasAnyWord(words, "origin invisible ")) hints.undrawn = Undrawn::solidBrush;
    return hints;
}

ImportSuffix importSuffixOf(std::string_view name) {
    static constexpr std::array<std::pair<std::string_view, bool>, 11> kSuffixes{{{"col", false},
                                                                                  {"colonly", false},
                                                                                  {"occ", false},
                                                                                  {"occonly", false},
                                                                                  {"noimp", false},
                                                                                  {"convcol", true},
                                                                                  {"convcolonly", true},
                                                                                  {"rigid", true},
                                                                                  {"navmesh", true},
                                                                                  {"vehicle", true},
                                                                                  {"wheel", true}}};
    // Godot looks past the numbers that editors give to copies.
    const std::string_view stem = name.substr(0, name.find_last_not_of("0123456789._~ ") + 1);
    const std::size_t mark = stem.find_last_of("-_$");
    if (mark == std::string_view::npos) return {};
    const auto* const found =
        std::ranges::find(kSuffixes, lowerCase(stem.substr(mark + 1)), &std::pair<std::string_view, bool>::first);
    return found == kSuffixes.end() ? ImportSuffix() : ImportSuffix{stem.substr(mark), found->second};
}

}  // namespace pvsbake
