#include "analysis/check/file_checker.hpp"

#include <fmt/core.h>

#include <nlohmann/json.hpp>

#include "analysis/baked/fine_cells.hpp"
#include "analysis/baked/level_text.hpp"
#include "bake/bake_identity.hpp"
#include "base/text.hpp"
#include "file/baker_version.hpp"
#include "file/edit_notes.hpp"
#include "geometry/bounds.hpp"
#include "runtime/contents.hpp"
#include "scene/load_scene.hpp"
#include "scene/statements.hpp"

namespace pvsbake {

void FileChecker::checkScene(const Scene& scene, const std::string& name) {
    const bool same = hashScene(scene) == file_.identity.scene;
    add({"scene", same,
         same ? fmt::format("{} was baked from {} as it is now", path_, name)
              : fmt::format("{} is stale: the scene or its materials have changed; bake {} again", path_, name)});
}

void FileChecker::checkSettings(const BakeSettings& settings, bool all, std::span<const std::string> given) {
    const BakeIdentity wanted = identityOf(0, settings);
    const BakeIdentity usual = identityOf(0, BakeSettings());
    const std::string difference = settingsDifference(file_.identity, wanted, all ? nullptr : &usual, given);
    if (difference.empty() && wanted == usual && !all) return;
    add({"settings", difference.empty(),
         difference.empty() ? "it was baked with these settings"
                            : fmt::format("{} is stale: it was baked with {}", path_, difference)});
}

void FileChecker::checkBaker(bool mustBeThis) {
    const std::string& baker = file_.identity.baker;
    if (baker == bakerVersion()) return add({"baker", true, fmt::format("it is from this pvsbake, {}", baker)});
    add({"baker", !mustBeThis,
         fmt::format("it is from {}, not this one ({}); it still works, but a new bake may differ",
                     baker.empty() ? "an older pvsbake" : fmt::format("another pvsbake ({})", baker), bakerVersion())});
}

void FileChecker::checkWhole(bool mustBe) {
    const std::uint32_t updates = updatesOfFile(file_.bytes());
    if (updates > 0) {
        add({"whole-bake", !mustBe,
             fmt::format("it was updated {} since its last whole bake; bake without --update for a release",
                         counted(updates, "time"))});
    } else if (mustBe) {
        add({"whole-bake", true, "it is from a whole bake"});
    }
}

void FileChecker::checkCells(const std::string& noun, std::uint64_t CellCost::*measure, std::uint64_t budget) {
    if (budget == kNoBudget) return;
    std::vector<CellCost> over = cellsBy(measure);
    const std::uint64_t most = over.empty() ? 0 : over.front().*measure;
    std::erase_if(over, [&](const CellCost& cost) { return cost.*measure <= budget; });
    add({"max-" + noun + 's', over.empty(),
         over.empty()
             ? fmt::format("no cell draws more than {}; the budget is {}", counted(most, noun), withCommas(budget))
             : fmt::format("{} of {} over the budget of {}", withCommas(over.size()),
                           counted(fineCellCount(file_.level()), "cell") + (over.size() == 1 ? " is" : " are"),
                           counted(budget, noun))});
    addBudget(most, budget, over);
}

void FileChecker::checkBytes(std::uint64_t budget) {
    const std::uint64_t size = file_.bytes().size();
    if (budget == kNoBudget) return;
    const detail::Contents& contents = detail::Contents::of(file_.level());
    add({"max-bytes", size <= budget,
         fmt::format("the file has {} bytes, {} the budget of {} (GOM {}, PVS {}, cell shapes {}, cell to cell {})",
                     withCommas(size), size <= budget ? "within" : "over", withCommas(budget),
                     withCommas(contents.gomBytes), withCommas(contents.pvsBytes), withCommas(contents.cellBytes),
                     withCommas(contents.cellToCellBytes))});
    addBudget(size, budget, size <= budget ? std::vector<CellCost>() : cellsBy(&CellCost::bytes));
}

std::string FileChecker::json() const {
    using Json = nlohmann::ordered_json;
    Json checks = Json::array();
    for (const JunitCase& each : cases_)
        checks.push_back({{"name", each.name}, {"passed", each.passed}, {"message", each.message}});
    for (const Budget& each : budgets_) {
        Json& check = checks[each.check];
        check.update({{"value", each.value}, {"budget", each.budget}, {"worst_cells", Json::array()}});
        for (const CellCost& cost : each.worstCells) {
            check["worst_cells"].push_back({{"cell", cost.cell},
                                            {"box", toSixNumbers(file_.level().cellBounds(cost.cell))},
                                            {"triangles", cost.triangles},
                                            {"objects", cost.objects},
                                            {"calls", cost.calls},
                                            {"bytes", cost.bytes}});
        }
    }
    return Json{{"passed", passed()}, {"checks", checks}}.dump(-1, ' ', false, Json::error_handler_t::replace);
}

void FileChecker::addBudget(std::uint64_t value, std::uint64_t budget, std::vector<CellCost> cells) {
    cells.resize(std::min(cells.size(), worst_));
    Cursor cursor(file_.level());
    for (const CellCost& cost : cells) {
        const Bounds box = file_.level().cellBounds(cost.cell);
        std::vector<std::string>& lines = cases_.back().details;
        lines.push_back(fmt::format("cell {} at {}: {}, {}, {}, {}", static_cast<std::uint32_t>(cost.cell),
                                    boundsText(box), counted(cost.triangles, "triangle"),
                                    counted(cost.objects, "object"), counted(cost.calls, "call"),
                                    counted(cost.bytes, "byte")));
        if (cost.objects > 0)
            lines.push_back("  sees " + heaviestText(file_.level(), cost.cell, cursor.prefetch(cost.cell)));
    }
    budgets_.push_back({cases_.size() - 1, value, budget, std::move(cells)});
}

std::vector<CellCost> FileChecker::cellsBy(std::uint64_t CellCost::*measure) {
    if (costs_.empty()) costs_ = costsOfCells(file_.level());
    std::vector<CellCost> cells = costs_;
    std::ranges::stable_sort(cells, std::greater(), measure);
    return cells;
}

}  // namespace pvsbake
