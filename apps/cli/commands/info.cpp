#include <fmt/core.h>

#include <nlohmann/json.hpp>
#include <numeric>

#include "analysis/baked/baked_file.hpp"
#include "analysis/baked/guarantee.hpp"
#include "base/text.hpp"
#include "cli/commands/commands.hpp"
#include "file/edit_notes.hpp"
#include "scene/statements.hpp"

namespace pvsbake {
namespace {

struct InfoArguments {
    std::string file;
    bool json = false;
};

int run(const InfoArguments& arguments) {
    const BakedFile baked(arguments.file);
    const detail::Contents& file = baked.contents();
    const auto triangles = std::accumulate(file.objectTriangles.begin(), file.objectTriangles.end(), std::uint64_t{0});
    const std::string hash = fmt::format("{:016x}", file.sceneHash);
    const auto settings = nlohmann::ordered_json::parse(file.settings, nullptr, false);
    detail::require(settings.is_object(), "its settings cannot be read");
    const Guarantee guarantee = guaranteeOf(file.flags);
    const std::uint32_t updates = updatesOfFile(baked.bytes());
    if (arguments.json) {
        auto doors = nlohmann::ordered_json::array();
        for (const auto& [name, objects] : file.doors) doors.push_back({{"name", name}, {"objects", objects}});
        const nlohmann::ordered_json json{{"format_version", file.version},
                                          {"cells", file.cellBounds.size()},
                                          {"air_cells", file.cellBounds.size() - file.fineCells},
                                          {"objects", file.names.size()},
                                          {"pieces", file.pieces.size()},
                                          {"triangles", triangles},
                                          {"bytes", baked.size()},
                                          {"pvs_bytes", file.pvsBytes},
                                          {"gom_bytes", file.gomBytes},
                                          {"cell_to_cell_bytes", file.cellToCellBytes},
                                          {"door_bytes", file.doorBytes},
                                          {"doors", doors},
                                          {"guarantee", guarantee.name},
                                          {"updated", updates > 0},
                                          {"updates", updates},
                                          {"scene_hash", hash},
                                          {"settings", settings}};
        fmt::print("{}\n", json.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace));
        return kExitDone;
    }
    const auto row = [](std::string_view name, std::string_view value) {
        fmt::print("{:<20}{}\n", forTerminal(name), forTerminal(value));
    };
    const auto bytes = [](std::size_t count) { return count == 0 ? "none" : withCommas(count) + " bytes"; };
    row("format", std::to_string(file.version));
    row("guarantee", fmt::format("{}{}{}", guarantee.name, guarantee.caveat.empty() ? "" : ": ", guarantee.caveat));
    row("made by",
        updates == 0 ? "a whole bake" : fmt::format("a whole bake, then updated {}", counted(updates, "time")));
    row("cells", withCommas(file.cellBounds.size()));
    row("  in the air", withCommas(file.cellBounds.size() - file.fineCells));
    row("objects", withCommas(file.names.size()));
    if (file.pieces.cutsAny()) row("pieces", withCommas(file.pieces.size()));
    row("triangles", withCommas(triangles));
    if (!file.doors.empty()) row("doors", withCommas(file.doors.size()));
    row("size", bytes(baked.size()));
    row("  cell shapes", bytes(file.cellBytes));
    row("  PVS", bytes(file.pvsBytes));
    row("  GOM", bytes(file.gomBytes));
    row("  cell to cell", bytes(file.cellToCellBytes));
    if (!file.doors.empty()) row("  doors", bytes(file.doorBytes));
    row("scene hash", hash);
    fmt::print("settings\n");
    for (const auto& [name, value] : settings.items()) row("  " + name, value.dump());
    return kExitDone;
}

}  // namespace

void addInfo(Command& program) {
    const auto arguments = std::make_shared<InfoArguments>();
    Command command = program.subcommand("info", "Print a baked file's counts, sizes and settings");
    command.text("FILE.pvs", arguments->file, "The baked file").required();
    command.flag("--json", arguments->json, "Print one line of JSON");
    command.example("pvsbake info level.pvs");
    command.action([arguments] { return run(*arguments); });
}

}  // namespace pvsbake
