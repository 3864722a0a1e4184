#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "analysis/baked/baked_file.hpp"
#include "analysis/baked/closed_doors.hpp"
#include "analysis/baked/points_file.hpp"
#include "base/text.hpp"
#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "geometry/bounds.hpp"
#include "options/values.hpp"

namespace pvsbake {
namespace {

struct QueryArguments {
    std::vector<std::string> closed;
    std::string file, at, points;
    bool gom = false, names = false, cells = false, json = false;
};

struct Answer {
    std::optional<CellId> cell;
    std::vector<ObjectId> objects;
    std::span<const CellId> cells;
};

Answer answerAt(const Point& eye, const QueryArguments& arguments, const BakedLevel& level, Cursor& cursor) {
    Answer answer{cursor.moveTo(eye), {}, {}};
    if (arguments.gom) {
        for (std::uint32_t i = 0; i < level.objectCount(); ++i) {
            if (cursor.maySee(level.objectBounds(ObjectId{i}))) answer.objects.push_back(ObjectId{i});
        }
    } else {
        const std::span<const ObjectId> visible = cursor.visibleObjects();
        answer.objects.assign(visible.begin(), visible.end());
    }
    if (arguments.cells) answer.cells = cursor.visibleCells();
    return answer;
}

void printJson(const Answer& answer, const QueryArguments& arguments, const BakedLevel& level) {
    using Json = nlohmann::ordered_json;
    Json json{{"cell", answer.cell ? Json(*answer.cell) : Json()},
              {"box", answer.cell ? Json(toSixNumbers(level.cellBounds(*answer.cell))) : Json()},
              {"objects", Json::array()}};
    Json& objects = json["objects"];
    for (const ObjectId object : answer.objects)
        objects.push_back(arguments.names ? Json(level.objectName(object)) : Json(object));
    if (arguments.cells) json["cells"] = std::vector(answer.cells.begin(), answer.cells.end());
    fmt::print("{}\n", json.dump(-1, ' ', false, Json::error_handler_t::replace));
}

void printText(const Point& eye, const Answer& answer, const QueryArguments& arguments, const BakedLevel& level) {
    std::uint64_t triangles = 0;
    for (const ObjectId object : answer.objects) triangles += level.objectTriangles(object);
    fmt::print("{}: {}, {} of {} objects, {} triangles\n", fmt::join(eye, ","),
               answer.cell ? fmt::format("cell {}", static_cast<std::uint32_t>(*answer.cell)) : "in no cell",
               withCommas(answer.objects.size()), withCommas(level.objectCount()), withCommas(triangles));
    const auto printNumbers = [](std::string_view title, const auto& ids) {
        std::string line(title);
        for (const auto id : ids) line += fmt::format(" {}", static_cast<std::uint32_t>(id));
        fmt::print("  {}\n", line);
    };
    if (arguments.names) {
        for (const ObjectId object : answer.objects) fmt::print("  {}\n", forTerminal(level.objectName(object)));
    } else {
        printNumbers("objects:", answer.objects);
    }
    if (arguments.cells) printNumbers("cells:", answer.cells);
}

int run(const QueryArguments& arguments) {
    if (arguments.at.empty() == arguments.points.empty()) throw Error("query takes either --at x,y,z or --points FILE");
    BakedFile baked(arguments.file);
    baked.shutDoors(doorsMatching(baked.contents(), arguments.closed, printWarning));
    const BakedLevel& level = baked.level();
    if (arguments.cells && !level.hasCellToCell()) {
        throw Error(arguments.file + " does not say which cells see which; bake it with --cell-to-cell");
    }
    if (arguments.gom && !level.hasOcclusionMaps())
        printWarning(arguments.file + " has no occlusion maps, so every object passes");
    const std::vector<Point> eyes =
        arguments.at.empty() ? readPoints(arguments.points) : std::vector{toPoint(parsePoint("--at", arguments.at))};
    Cursor cursor(level);
    for (const Point& eye : eyes) {
        const Answer answer = answerAt(eye, arguments, level, cursor);
        if (arguments.json) {
            printJson(answer, arguments, level);
        } else {
            printText(eye, answer, arguments, level);
        }
    }
    return kExitDone;
}

}  // namespace

void addQuery(Command& program) {
    const auto arguments = std::make_shared<QueryArguments>();
    Command command = program.subcommand("query", "List what may be seen from an eye");
    command.text("FILE.pvs", arguments->file, "The baked file").required();
    command.text("--at", arguments->at, "The eye, as x,y,z in the scene's coordinates");
    command.input("--points", arguments->points, "A file of eyes, one 'x y z' a line; - for standard input");
    command.flag("--gom", arguments->gom, "Ignore the PVS, and test each object's bounds against the occlusion map");
    command.flag("--names", arguments->names, "Give objects' names instead of their numbers");
    command.flag("--cell-to-cell", arguments->cells, "Also list the cells that may be seen");
    command.flag("--json", arguments->json, "Print one line of JSON for each eye");
    command.texts("--closed", arguments->closed, "Doors that match this glob are shut (may be repeated)");
    command.example("pvsbake query level.pvs --at 4,1.7,-12 --names");
    command.action([arguments] { return run(*arguments); });
}

}  // namespace pvsbake
