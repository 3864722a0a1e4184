#include "scene/gltf/load_gltf.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "pvsbake/error.hpp"
#include "scene/clusters.hpp"
#include "scene/doors.hpp"
#include "scene/gltf/material.hpp"
#include "scene/gltf/nodes.hpp"
#include "scene/gltf/primitive.hpp"
#include "scene/statements.hpp"

namespace pvsbake {
namespace gltf {
namespace {

/// A primitive that has triangles.
struct Part {
    std::uint32_t primitive;
    Finish finish;
    NameMatch match;  ///< By the names of its material and its mesh.
    Tally tally;
    std::vector<Vec3> vertices{};
    std::vector<IndexTriple> triangles{};
};

/// A mesh is read once, however often it is placed.
struct MeshParts {
    std::vector<Part> parts;
    Tally kept, all;  ///< The former leaves out the parts that are ignored.
    bool isRead = false;
};

class SceneFiller {
public:
    SceneFiller(const Document& document, const FileRequest& request, NameRules& rules, LoadedScene& loaded)
        : document_(document),
          request_(request),
          rules_(rules),
          loaded_(loaded),
          scene_(loaded.scene),
          finishes_(document),
          motions_(document),
          placed_(placeNodes(document, motions_, request.options, rules, loaded.warnings)),
          placements_(placed_.placements) {}

    void fill() {
        const std::vector<Family> families = gatherFamilies();
        checkTotals(families);
        rule_ = request_.options.objects == ObjectRule::automatic ? ObjectRule::object : request_.options.objects;
        loaded_.objectRules.push_back(rule_);
        for (const Family& family : families) addFamily(family);
        if (request_.detail == Detail::drawing) loaded_.attributes.colours.resize(scene_.vertices.size());
        if (withoutTriangles_ == 0) return;
        loaded_.warnings.push_back(document_.root().at(fmt::format(
            "left out {} whose mesh has no triangles; draw such nodes always", counted(withoutTriangles_, "node"))));
    }

private:
    /// The placements that share their objects: a node, then its coarse levels of detail.
    using Family = std::vector<const Placement*>;

    [[nodiscard]] Field nodeOf(const Placement& placement) const { return document_["nodes"][placement.node]; }

    std::vector<Family> gatherFamilies() {
        std::vector<Family> families;
        std::vector<std::size_t> familyOf(placements_.size());
        for (std::size_t i = 0; i < placements_.size(); ++i) {
            const Placement& placement = placements_[i];
            const Placement* finest = placement.finest ? &placements_[*placement.finest] : nullptr;
            const bool joins = finest != nullptr && !finest->standing.match.ignore &&
                               (!placement.isInstanced || placement.instances == finest->instances);
            familyOf[i] = joins ? familyOf[*placement.finest] : families.size();
            if (!joins) families.emplace_back();
            families[familyOf[i]].push_back(&placement);
        }
        return families;
    }

    MeshParts& meshOf(const Placement& placement) {
        const auto [entry, isNew] = meshes_.try_emplace(placement.mesh);
        MeshParts& mesh = entry->second;
        if (!isNew) return mesh;
        const Field field = document_["meshes"][placement.mesh];
        for (std::uint32_t i = 0; i < field["primitives"].size(); ++i) {
            const Field primitive = field["primitives"][i];
            Part part{i, finishes_.of(primitive), {}, tallyOf(document_, primitive)};
            part.match = matchOfPart(document_, field, part.finish, rules_);
            mesh.all += part.tally;
            if (!part.match.ignore) mesh.kept += part.tally;
            if (!part.match.ignore && part.tally.triangles > 0) mesh.parts.push_back(std::move(part));
        }
        return mesh;
    }

    [[nodiscard]] Tally keptOf(const Placement& placement) {
        const Tally kept = meshOf(placement).kept;
        return placement.standing.match.ignore ? Tally() : kept;
    }

    /// Works from the counts alone, so that a file that multiplies too far takes no memory.
    void checkTotals(const std::vector<Family>& families) {
        const Limits& limits = request_.limits;
        // In doubles, which cannot overflow, and are exact well past the limits.
        const auto real = [](std::uint64_t count) { return static_cast<double>(count); };
        double triangles = real(scene_.triangles.size()), vertices = real(scene_.vertices.size());
        double objects = real(scene_.objects.size()), nameBytes = 0;
        bool hasTriangles = false;
        for (const Family& family : families) {
            const Field node = nodeOf(*family[0]);
            const double instances = real(family[0]->instances), before = triangles;
            for (const Placement* placement : family) {
                hasTriangles |= meshOf(*placement).all.triangles > 0 && instances > 0;
                triangles += instances * real(keptOf(*placement).triangles);
                vertices += instances * real(keptOf(*placement).vertices);
            }
            if (triangles == before) continue;
            objects += instances;
            nameBytes += instances * real(document_.nameIn(node["name"]).size() + idOf(document_, node).size());
            constexpr std::uint64_t kMostNameBytes = 1U << 30U;
            for (const auto& [count, limit, noun] : {std::tuple(triangles, limits.triangles, "triangles"),
                                                     {vertices, limits.vertices, "vertices"},
                                                     {objects, limits.objects, "objects"},
                                                     {nameBytes, kMostNameBytes, "bytes of names"}}) {
                if (count <= real(limit)) continue;
                node.fail(fmt::format(
                    "with {} the scene is over the limit of {} {}; bake a part of it",
                    family[0]->isInstanced ? "its " + counted(family[0]->instances, "instance") : "this node",
                    withCommas(limit), noun));
            }
        }
        if (!hasTriangles) {
            document_.root().fail(families.empty() ? "the scene has no node with a mesh; export the level's meshes"
                                                   : "the scene has no triangles; export faces, not lines or points");
        }
        if (scene_.triangles.empty()) {
            scene_.triangles.reserve(static_cast<std::size_t>(triangles));
            scene_.vertices.reserve(static_cast<std::size_t>(vertices));
        }
    }

    const std::vector<Part>& partsOf(const Placement& placement) {
        MeshParts& mesh = meshOf(placement);
        if (std::exchange(mesh.isRead, true)) return mesh.parts;
        for (Part& part : mesh.parts) {
            const Primitive primitive(document_, document_["meshes"][placement.mesh]["primitives"][part.primitive]);
            const Accessor positions = primitive.attribute("POSITION");
            positions.requireWidth(3);
            Selection used(primitive.triangles());
            part.triangles = std::move(used.triangles);
            part.vertices.reserve(used.vertices.size());
            for (const std::uint32_t i : used.vertices)
                part.vertices.emplace_back(positions.value(i, 0), positions.value(i, 1), positions.value(i, 2));
        }
        return mesh.parts;
    }

    void addFamily(const Family& family) {
        const Placement& head = *family[0];
        const Field node = nodeOf(head);
        Object object{nameOfNode(document_, head.node)};
        object.node = {static_cast<std::uint32_t>(loaded_.sources.size() - 1), head.node, 0, idOf(document_, node)};
        Tally kept;
        std::vector<Instances> instances;
        for (const Placement* placement : family) {
            const Tally &all = meshOf(*placement).all, own = keptOf(*placement);
            kept += own;
            loaded_.faces.read += head.instances * all.triangles;
            loaded_.faces.ignored += head.instances * (all.triangles - own.triangles);
            loaded_.faces.skipped.lines += head.instances * all.lines;
            loaded_.faces.skipped.points += head.instances * all.points;
            placement->standing.match.applyTo(object);
            instances.emplace_back(document_, nodeOf(placement->isInstanced ? *placement : head));
        }
        if (kept.triangles == 0) {
            withoutTriangles_ += kept.lines + kept.points > 0 ? 1 : 0;
            return;
        }
        // Lines and points are drawn too, and nothing is known of where they show.
        object.alwaysVisible |= kept.lines + kept.points > 0;
        object.node->staysWhole = kept.lines + kept.points > 0 || head.standing.moves || object.mayBeAnywhere() ||
                                  head.isInstanced || family.size() > 1 || !head.standing.door.door.empty();

        for (std::uint32_t instance = 0; instance < head.instances; ++instance) {
            const std::size_t first = scene_.triangles.size();
            object.node->instance = instance;
            object.door = head.standing.door.door;
            if (head.isInstanced && object.door.find('\0') != std::string::npos)
                object.door = doorApart(object.door, instance);
            runs_.clear();
            for (std::size_t i = 0; i < family.size(); ++i) {
                if (family[i]->standing.match.ignore) continue;
                const auto before = static_cast<std::uint32_t>(scene_.triangles.size());
                for (const Part& part : partsOf(*family[i]))
                    addPart(*family[i], part, instances[i].nodeFromInstance(instance));
                addToModelParts(*family[i], head, instance, before);
            }
            addObjects(withTravel(object, head, instances[0].nodeFromInstance(instance)), first,
                       object.node->staysWhole ? ObjectRule::object : rule_);
        }
    }

    /// With how far the file's animations take it, where that decides.
    Object withTravel(Object object, const Placement& placement, const Transform& nodeFromMesh) {
        const Standing& standing = placement.standing;
        if (object.door.empty() && placement.path.empty()) return object;
        Box bounds;
        for (const Part& part : partsOf(placement)) {
            for (const Vec3& vertex : part.vertices) bounds.extend(nodeFromMesh * vertex);
        }
        if (bounds.isEmpty()) return object;
        const double travel = motions_.travelOf(bounds, placement.path);
        const bool isBounded = travel <= scene_.fromMetres(kFarthestReachMetres);
        if (!object.door.empty() && !standing.door.isLoose) {
            object.alwaysVisible |= standing.isUnbounded || !isBounded;
            object.travel = isBounded ? travel : 0;
            return object;
        }
        // A loose part may be a door of its own, which swings.
        const double swing = object.door.empty() ? 0 : bounds.transformed(placement.worldFromNode).diagonal().norm();
        const bool isFree = !isBounded || (!object.door.empty() && standing.isUnbounded);
        object.reach = isFree ? std::numeric_limits<double>::infinity() : std::max({object.reach, travel, swing});
        return object;
    }

    /// For the triangles from `first` on, which are of that instance of `head`.
    void addToModelParts(const Placement& placement, const Placement& head, std::uint32_t instance,
                         std::uint32_t first) {
        for (const std::uint32_t number : placement.standing.modelParts) {
            const auto& [part, owner] = placed_.modelParts[number];
            const std::uint32_t own = owner == head.node || owner == placement.node ? instance : 0;
            const auto [entry, isNew] = modelParts_.try_emplace({number, own}, loaded_.modelParts.size());
            if (isNew) {
                std::string& key = loaded_.modelParts.emplace_back(part).declaredModel;
                if (!key.empty()) key += fmt::format(" {} {}", loaded_.sources.size(), own);
            }
            loaded_.modelParts[entry->second].add({first, static_cast<std::uint32_t>(scene_.triangles.size())});
        }
    }

    [[nodiscard]] Ruling rulingOn(const Placement& placement, const Part& part, bool isMirroredInstance,
                                  NameMatch& names) const {
        const Standing& standing = placement.standing;
        const std::string node = nameOfNode(document_, placement.node);
        names = part.match;
        names |= standing.match;
        const bool isUnsure = isMirroredInstance && part.finish.sides != Sides::both;
        FaceFacts facts{.names = names,
                        .sides = isUnsure ? Sides::frontOrBack : part.finish.sides,
                        .isNamedOpaque = names.opaque && rules_.isOpaque(node),
                        .object = node,
                        .material = part.finish.name,
                        .clearReason = part.finish.seeThroughReason,
                        .clearSign = part.finish.clearSign,
                        .absentReason = standing.absentReason};
        const Motions::Motion& any = motions_.ofAnyNode();
        if (any.mayVanish || any.isUnbounded) facts.scriptReason = "what a KHR_interactivity graph may pick as it runs";
        if (any.isUnbounded && !names.opaque && names.reach == 0) names.reach = std::numeric_limits<double>::infinity();
        return ruleOn(facts);
    }

    void addPart(const Placement& placement, const Part& part, const Transform& nodeFromMesh) {
        const Transform worldFromMesh = placement.worldFromNode * nodeFromMesh;
        const auto firstVertex = static_cast<std::uint32_t>(scene_.vertices.size());
        // Draco data may hold more than its accessors say.
        if (scene_.triangles.size() + part.triangles.size() > request_.limits.triangles ||
            firstVertex + part.vertices.size() > request_.limits.vertices)
            nodeOf(placement).fail("with this node the scene is over the limit of triangles or vertices");
        const double farthest = scene_.fromMetres(request_.limits.metresFromOrigin);
        for (const Vec3& vertex : part.vertices) {
            const Vec3& placed = scene_.vertices.emplace_back(worldFromMesh * vertex);
            if ((placed.array().abs() <= farthest).all()) continue;
            nodeOf(placement).fail(
                fmt::format("it puts a vertex at {}; coordinates must be finite, and within {:g} of 0",
                            fmt::join(placed, ","), farthest));
        }

        NameMatch names;
        const Ruling ruling = rulingOn(placement, part, nodeFromMesh.linear().determinant() < 0, names);
        Triangle triangle = ruling.triangle;
        const std::uint32_t material = numberOf(part.finish);
        const auto first = static_cast<std::uint32_t>(scene_.triangles.size());
        loaded_.note(ruling, material, {first, first + static_cast<std::uint32_t>(part.triangles.size())});

        const bool mirrors = worldFromMesh.linear().determinant() < 0;
        for (std::uint32_t i = 0; i < part.triangles.size(); ++i) {
            const auto [a, b, c] = part.triangles[i];
            triangle.vertices = {firstVertex + a, firstVertex + (mirrors ? c : b), firstVertex + (mirrors ? b : c)};
            scene_.triangles.push_back(triangle);
            if (areaNormal(scene_.corners(triangle)).isZero(0)) ++loaded_.faces.zeroArea;
            if (request_.detail == Detail::drawing)
                loaded_.surfaces.push_back({material, kAbsent, {}, part.primitive, i});
        }
        runs_.push_back({scene_.triangles.size(), material, std::move(names)});
    }

    /// The material's number in the scene.
    std::uint32_t numberOf(const Finish& finish) {
        const auto [entry, isNew] = uses_.try_emplace(finish.material, loaded_.materials.size());
        if (isNew) loaded_.materials.push_back({finish.name, finish.material ? document_.file() : "", ""});
        return static_cast<std::uint32_t>(entry->second);
    }

    /// Makes the triangles from `first` on one object, or cuts them up by `rule`.
    void addObjects(const Object& whole, std::size_t first, ObjectRule rule) {
        const std::span<Triangle> triangles = std::span(scene_.triangles).subspan(first);
        const std::vector<std::uint32_t> clusters =
            rule == ObjectRule::cluster ? findClusters(scene_, triangles) : std::vector<std::uint32_t>();
        const std::size_t firstObject = scene_.objects.size();
        std::map<std::size_t, std::uint32_t> objectOfKey;
        for (std::size_t i = 0, run = 0; i < triangles.size(); ++i) {
            while (runs_[run].end <= first + i) ++run;
            const std::size_t key = rule == ObjectRule::cluster    ? clusters[i]
                                    : rule == ObjectRule::triangle ? i
                                    : rule == ObjectRule::material ? runs_[run].material
                                    : rule == ObjectRule::group    ? run
                                                                   : 0;
            const auto [entry, isNew] = objectOfKey.try_emplace(key, static_cast<std::uint32_t>(scene_.objects.size()));
            if (isNew && scene_.objects.size() >= request_.limits.objects) {
                document_.root().fail(fmt::format("the scene is over the limit of {} objects; use --objects cluster",
                                                  withCommas(request_.limits.objects)));
            }
            if (isNew) scene_.objects.push_back(whole);
            triangles[i].object = entry->second;
            runs_[run].names.applyTo(scene_.objects[entry->second]);
        }
        for (std::size_t i = firstObject; i < scene_.objects.size() && objectOfKey.size() > 1; ++i)
            scene_.objects[i].name = fmt::format("{}_{}", nameOf(rule), i);
    }

    /// The triangles of one part, among those of the object that is being added.
    struct Run {
        std::size_t end;
        std::uint32_t material;
        NameMatch names;
    };

    const Document& document_;
    const FileRequest& request_;
    NameRules& rules_;
    LoadedScene& loaded_;
    Scene& scene_;
    Finishes finishes_;
    Motions motions_;
    PlacedNodes placed_;
    const std::vector<Placement>& placements_;
    /// For a part of `placed_` and an instance, its number among the scene's.
    std::map<std::pair<std::uint32_t, std::uint32_t>, std::size_t> modelParts_;
    std::map<std::uint32_t, MeshParts> meshes_;
    std::map<std::optional<std::uint32_t>, std::size_t> uses_;
    std::vector<Run> runs_;
    ObjectRule rule_ = ObjectRule::object;
    std::uint64_t withoutTriangles_ = 0;
};

}  // namespace
}  // namespace gltf

bool isGltfFile(const std::filesystem::path& file) {
    const std::string ending = lowerCase(file.extension().string());
    return ending == ".gltf" || ending == ".glb";
}

void addGltf(const std::filesystem::path& file, const FileRequest& request, NameRules& rules, LoadedScene& loaded) {
    const gltf::Document document(file, request.limits);
    ObjSource& source = loaded.sources.emplace_back(ObjSource{file.stem().string(), document.digest(), {}, {}});
    loaded.inputs.push_back(file);
    for (const auto& [path, digest] : document.externals()) {
        source.libraries.push_back(path);
        source.libraryDigests.push_back(digest);
        loaded.inputs.push_back(file.parent_path() / path);
    }
    gltf::SceneFiller(document, request, rules, loaded).fill();
}

}  // namespace pvsbake
