#include "analysis/baked/level_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <charconv>

#include "analysis/baked/cell_reader.hpp"
#include "base/text.hpp"

namespace pvsbake {

std::string pointText(const Point& point) { return fmt::format("{:.12g}", fmt::join(point, ",")); }

std::string boundsText(const Bounds& box) { return pointText(box.low) + ',' + pointText(box.high); }

std::string heaviestText(const BakedLevel& level, std::optional<CellId> cell, std::span<const ObjectId> objects) {
    constexpr std::size_t kNamed = 3;
    const detail::Contents& file = detail::Contents::of(level);
    std::vector<std::uint32_t> drawn = cell ? std::vector<std::uint32_t>(file.names.size()) : file.objectTriangles;
    for (const std::uint32_t piece :
         cell ? CellReader(file).pieces(static_cast<std::uint32_t>(*cell)) : std::vector<std::uint32_t>())
        drawn[static_cast<std::size_t>(file.pieces.owners[piece])] += file.pieces.triangles[piece];
    const auto drawnOf = [&](ObjectId object) { return drawn[static_cast<std::size_t>(object)]; };
    std::vector<ObjectId> heaviest(objects.begin(), objects.end());
    std::ranges::stable_sort(heaviest, std::greater(), drawnOf);
    std::vector<std::string> named;
    for (const ObjectId object : std::span(heaviest).first(std::min(heaviest.size(), kNamed)))
        named.push_back(fmt::format("'{}' ({})", forTerminal(level.objectName(object)), withCommas(drawnOf(object))));
    const std::string more =
        objects.size() > kNamed ? fmt::format(" and {} more", withCommas(objects.size() - kNamed)) : "";
    return fmt::format("{}{}", fmt::join(named, ", "), more);
}

ObjectId objectCalled(const std::string& name, const std::vector<std::string>& names) {
    if (const auto found = std::ranges::find(names, name); found != names.end())
        return ObjectId{static_cast<std::uint32_t>(found - names.begin())};
    std::uint32_t number = 0;
    const auto [end, failure] = std::from_chars(name.data(), name.data() + name.size(), number);
    if (failure == std::errc() && end == name.data() + name.size() && number < names.size()) return ObjectId{number};

    constexpr std::size_t kMostOffered = 5;
    const auto alike = [](unsigned char a, unsigned char b) { return std::tolower(a) == std::tolower(b); };
    std::vector<std::string_view> offered;
    for (const std::string& other : names) {
        const bool holdsIt = std::search(other.begin(), other.end(), name.begin(), name.end(), alike) != other.end();
        if (holdsIt && offered.size() < kMostOffered) offered.push_back(other);
    }
    throw Error(fmt::format("there is no object '{}'; {}", name,
                            offered.empty() ? "`pvsbake inspect --json` lists their names and numbers"
                                            : fmt::format("did you mean '{}'?", fmt::join(offered, "', '"))));
}

}  // namespace pvsbake
