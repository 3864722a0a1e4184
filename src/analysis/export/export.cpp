#include "analysis/export/export.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "analysis/baked/cell_reader.hpp"
#include "analysis/baked/obj_shapes.hpp"
#include "base/outputs.hpp"
#include "base/text.hpp"
#include "geometry/bounds.hpp"

namespace pvsbake {
namespace {

std::string jsonStringOf(const std::string& text) {
    return nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

/// A cell's objects as `labels` spells them, with `separator` between, and the sum of their triangles.
std::pair<std::string, std::uint64_t> listedRow(const detail::Contents& file, const std::vector<std::uint32_t>& objects,
                                                const std::vector<std::string>& labels, char separator) {
    std::string list;
    std::uint64_t triangles = 0;
    for (const std::uint32_t object : objects) {
        (list += labels[object]) += separator;
        triangles += file.objectTriangles[object];
    }
    if (!list.empty()) list.pop_back();
    return {std::move(list), triangles};
}

}  // namespace

void exportBoxes(const detail::Contents& file, const ExportSink& write) {
    ObjShapes shapes;
    shapes.text = "# " + signatureOf("export") + ": the box of each cell.\n";
    for (std::size_t cell = 0; cell < file.cellBounds.size(); ++cell) {
        shapes.object(fmt::format("cell_{}", cell));
        shapes.box(toBox(file.cellBounds[cell]));
        write(std::exchange(shapes.text, {}));
    }
}

void exportJson(const detail::Contents& file, bool names, const ExportSink& write) {
    std::vector<std::string> labels;
    write("{\"objects\":[");
    for (std::size_t object = 0; object < file.names.size(); ++object) {
        const std::string name = jsonStringOf(file.names[object]);
        labels.push_back(names ? name : std::to_string(object));
        write(fmt::format("{}\n{{\"name\":{},\"box\":[{}],\"triangles\":{}}}", object == 0 ? "" : ",", name,
                          fmt::join(toSixNumbers(file.objectBounds[object]), ","), file.objectTriangles[object]));
    }
    write("\n],\"cells\":[");
    CellReader reader(file);
    for (std::uint32_t cell = 0; cell < file.cellBounds.size(); ++cell) {
        const auto [list, triangles] = listedRow(file, reader.objects(cell), labels, ',');
        write(fmt::format("{}\n{{\"cell\":{},\"box\":[{}],\"air\":{},\"triangles\":{},\"objects\":[{}]}}",
                          cell == 0 ? "" : ",", cell, fmt::join(toSixNumbers(file.cellBounds[cell]), ","),
                          cell >= file.fineCells, triangles, list));
    }
    write("\n]}\n");
}

void exportCsv(const detail::Contents& file, bool names, const ExportSink& write) {
    std::vector<std::string> labels = file.names;
    for (std::size_t object = 0; !names && object < labels.size(); ++object) labels[object] = std::to_string(object);
    write("cell,x0,y0,z0,x1,y1,z1,object_count,triangles,objects\n");
    CellReader reader(file);
    for (std::uint32_t cell = 0; cell < file.cellBounds.size(); ++cell) {
        const std::vector<std::uint32_t> objects = reader.objects(cell);
        const auto [list, triangles] = listedRow(file, objects, labels, names ? '|' : ' ');
        write(fmt::format("{},{},{},{},{}\n", cell, fmt::join(toSixNumbers(file.cellBounds[cell]), ","), objects.size(),
                          triangles, names ? forCsv(list) : list));
    }
}

}  // namespace pvsbake
