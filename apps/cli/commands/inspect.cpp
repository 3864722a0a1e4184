#include <fmt/format.h>

#include <memory>
#include <nlohmann/json.hpp>

#include "advice/scene_advice.hpp"
#include "base/text.hpp"
#include "cli/commands/commands.hpp"
#include "cli/console.hpp"
#include "options/scene_options.hpp"
#include "scene/statements.hpp"

namespace pvsbake {
namespace {

struct InspectArguments {
    SceneOptions scene;
    AdviceOptions advice;
    double maxSlope = 45;
    bool json = false;
};

struct Areas {
    double surface = 0, walkable = 0;  ///< Square metres.
};

Areas areasOf(const Scene& scene, double maxSlope) {
    Areas areas;
    for (const Triangle& triangle : scene.triangles) {
        const double area = areaNormal(scene.corners(triangle)).norm() / 2 * scene.metresPerUnit * scene.metresPerUnit;
        areas.surface += area;
        if (isFloor(scene, triangle, maxSlope)) areas.walkable += area;
    }
    return areas;
}

const char* classOf(const MaterialUse& use) {
    if (use.opaqueTriangles > 0) return use.seeThroughTriangles > 0 ? "mixed" : "opaque";
    return use.seeThroughTriangles > 0 ? "see-through" : "ignored";
}

std::uint64_t seeThroughTriangles(const LoadedScene& loaded) {
    return static_cast<std::uint64_t>(std::ranges::count(loaded.scene.triangles, false, &Triangle::opaque));
}

std::uint64_t oneSidedTriangles(const Scene& scene) {
    return static_cast<std::uint64_t>(
        std::ranges::count_if(scene.triangles, [](const Triangle& triangle) { return !triangle.isSeenFromBehind(); }));
}

/// Null for an object that does not come from glTF.
nlohmann::json nodeJson(const Object& object) {
    const std::optional<NodeMark>& mark = object.node;
    if (!mark) return nullptr;
    return {{"file", mark->file},
            {"node", mark->node},
            {"instance", mark->instance},
            {"id", mark->id},
            {"moves", object.mayBeAnywhere()}};
}

void printSceneJson(const LoadedScene& loaded, const Areas& areas) {
    using Json = nlohmann::json;
    const Scene& scene = loaded.scene;
    const Box bounds = boundsOf(scene);
    Json materials = Json::array(), names = Json::array(), nodes = Json::array();
    for (const MaterialUse& use : loaded.materials) {
        materials.push_back({{"name", use.name},
                             {"class", classOf(use)},
                             {"reason", use.reason},
                             {"one_sided_triangles", use.oneSidedTriangles},
                             {"triangles", use.opaqueTriangles + use.seeThroughTriangles}});
    }
    for (const Object& object : scene.objects) {
        names.push_back(object.name);
        nodes.push_back(nodeJson(object));
    }
    const SkippedCounts& skipped = loaded.faces.skipped;
    const Json json = {
        {"objects", scene.objects.size()},
        {"object_names", std::move(names)},
        {"object_nodes", std::move(nodes)},
        {"one_sided_triangles", oneSidedTriangles(scene)},
        {"triangles", scene.triangles.size()},
        {"see_through_triangles", seeThroughTriangles(loaded)},
        {"zero_area_faces", loaded.faces.zeroArea},
        {"bent_faces", loaded.faces.bent},
        {"materials", std::move(materials)},
        {"bounds",
         {bounds.min().x(), bounds.min().y(), bounds.min().z(), bounds.max().x(), bounds.max().y(), bounds.max().z()}},
        {"surface_area", areas.surface},
        {"walkable_area", areas.walkable},
        {"dropped",
         {{"ignored_faces", loaded.faces.ignored},
          {"short_faces", skipped.shortFaces},
          {"lines", skipped.lines},
          {"points", skipped.points},
          {"free_forms", skipped.freeForms}}},
        {"scene_hash", fmt::format("{:016x}", hashScene(scene))},
        {"warnings", loaded.warnings},
        {"advice", Json::parse(encodeAdvice(loaded.advice))}};
    // A warning may quote a path, which need not be UTF-8.
    fmt::print("{}\n", json.dump(-1, ' ', false, Json::error_handler_t::replace));
}

std::string describeDropped(const FaceCounts& faces) {
    std::vector<std::string> items;
    for (const auto& [count, noun] : {std::pair(faces.ignored, "ignored face"),
                                      {faces.skipped.shortFaces, "short face"},
                                      {faces.skipped.lines, "line"},
                                      {faces.skipped.points, "point"},
                                      {faces.skipped.freeForms, "free-form element"}}) {
        if (count > 0) items.push_back(counted(count, noun));
    }
    return items.empty() ? "nothing" : fmt::format("{}", fmt::join(items, ", "));
}

void printSceneText(const LoadedScene& loaded, const Areas& areas) {
    const Scene& scene = loaded.scene;
    const Box bounds = boundsOf(scene);
    const Vec3 size = bounds.sizes() * scene.metresPerUnit;
    std::vector<std::string> rules;
    for (const ObjectRule rule : loaded.objectRules) {
        if (std::find(rules.begin(), rules.end(), nameOf(rule)) == rules.end()) rules.push_back(nameOf(rule));
    }
    const std::uint64_t oneSided = oneSidedTriangles(scene);
    fmt::print("objects        {} (by {})\n", withCommas(scene.objects.size()), fmt::join(rules, ", "));
    fmt::print("triangles      {} ({} see-through{})\n", withCommas(scene.triangles.size()),
               withCommas(seeThroughTriangles(loaded)),
               oneSided == 0 ? "" : ", " + withCommas(oneSided) + " one-sided");
    fmt::print("faces          {} ({} with no area, {} bent)\n", withCommas(loaded.faces.read),
               withCommas(loaded.faces.zeroArea), withCommas(loaded.faces.bent));
    fmt::print("dropped        {}\n", describeDropped(loaded.faces));
    fmt::print("bounds         {},{}\n", fmt::join(bounds.min(), ","), fmt::join(bounds.max(), ","));
    fmt::print("size           {:.2f} x {:.2f} x {:.2f} m, {} up\n", size.x(), size.y(), size.z(), "xyz"[scene.upAxis]);
    fmt::print("walkable area  {:.1f} of {:.1f} square metres\n", areas.walkable, areas.surface);
    fmt::print("warnings       {}\n", loaded.warnings.size() + loaded.advice.size());

    fmt::print("\n{:>11}  {:<11}  material\n", "triangles", "class");
    for (const MaterialUse& use : loaded.materials) {
        fmt::print("{:>11}  {:<11}  {}{}{}\n", withCommas(use.opaqueTriangles + use.seeThroughTriangles), classOf(use),
                   use.name.empty() ? "(none)" : forTerminal(use.name),
                   use.reason.empty() ? "" : " (" + use.reason + ")", use.oneSidedTriangles > 0 ? ", one-sided" : "");
    }
    constexpr std::size_t kObjectsShown = 20;
    const std::vector<std::uint32_t> counts = objectTriangleCounts(scene);
    fmt::print("\n{:>11}  {:<11}  object\n", "triangles", "number");
    for (std::size_t i = 0; i < std::min(counts.size(), kObjectsShown); ++i) {
        const Object& object = scene.objects[i];
        fmt::print("{:>11}  {:<11}  {}{}\n", withCommas(counts[i]), i, forTerminal(object.name),
                   object.mayBeAnywhere() ? " (moves, so always visible)"
                   : object.reach > 0 && !object.alwaysVisible
                       ? fmt::format(" (moves up to {:.3g} m)", object.reach * scene.metresPerUnit)
                   : object.alwaysVisible ? " (always visible)"
                                          : "");
    }
    if (counts.size() > kObjectsShown) {
        fmt::print("and {} more; --json lists them all\n", withCommas(counts.size() - kObjectsShown));
    }
}

}  // namespace

void addInspect(Command& program) {
    const auto arguments = std::make_shared<InspectArguments>();
    Command command = program.subcommand("inspect", "Show how a scene is understood, without baking it");
    arguments->scene.declare(command);
    arguments->advice.declare(command);
    command.number("--max-slope", arguments->maxSlope, 0, 89, "The steepest walkable slope, in degrees");
    command.flag("--json", arguments->json, "Print one line of JSON");
    command.example("pvsbake inspect level.obj --up z --see-through 'fence*'");
    command.action([arguments] {
        LoadedScene loaded = arguments->scene.load(printWarning);
        std::ranges::move(adviceOnScene(loaded.scene, arguments->maxSlope), std::back_inserter(loaded.advice));
        arguments->advice.passOn(loaded.advice, printWarning);
        (arguments->json ? printSceneJson : printSceneText)(loaded, areasOf(loaded.scene, arguments->maxSlope));
        return kExitDone;
    });
}

}  // namespace pvsbake
