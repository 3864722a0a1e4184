#include "scene/obj/load_obj.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/text.hpp"
#include "pvsbake/error.hpp"
#include "scene/encoding.hpp"
#include "scene/obj/material_doubts.hpp"
#include "scene/obj/materials.hpp"
#include "scene/obj/objects.hpp"
#include "scene/statements.hpp"
#include "scene/texture_alpha.hpp"
#include "scene/triangulate.hpp"

namespace pvsbake {
namespace {

namespace fs = std::filesystem;

template <class Item>
void append(std::vector<Item>& list, std::vector<Item>& more) {
    if (list.empty()) {
        list.swap(more);
    } else {
        list.insert(list.end(), std::make_move_iterator(more.begin()), std::make_move_iterator(more.end()));
    }
}

/// Adds one OBJ file to a scene.
class FileLoader {
public:
    FileLoader(const fs::path& path, const ObjSettings& settings, NameRules& rules, LoadedScene& loaded)
        : settings_(settings),
          rules_(rules),
          loaded_(loaded),
          file_(readObj(path, settings, loaded.warnings)),
          library_(file_.libraries, path.parent_path(), settings.limits, loaded.warnings) {
        loaded.sources.push_back({path.stem().string(), file_.digest, file_.libraries, library_.digests()});
        loaded.inputs.push_back(path);
        for (const fs::path& library : library_.files()) {
            loaded.inputs.push_back(library);
            loaded.libraries.push_back(library);
        }
        for (const std::string& name : library_.missingFiles()) loaded.missing.push_back({name, path.parent_path()});
    }

    void load(ObjectRule wanted, bool isAlone) {
        const std::size_t firstTriangle = loaded_.scene.triangles.size();
        matchNames();
        classifyParts();
        addTriangles();
        listModelParts(firstTriangle);
        const ObjectRule rule = chooseRule(wanted, file_, isAlone);
        loaded_.objectRules.push_back(rule);
        const std::string defaultName = isAlone ? "default" : forTerminal(toUtf8(fs::path(file_.name).stem().string()));
        addObjects(loaded_.scene, firstTriangle, {file_, matches_, rule, defaultName, settings_.limits.objects});
        if (rule == ObjectRule::object && file_.emptyObjects > 0) {
            warn(
                fmt::format("left out {} with no faces, so object numbers do not follow the 'o' statements; "
                            "'pvsbake inspect --json' lists the numbers",
                            counted(file_.emptyObjects, "object")));
        }
        FaceCounts& counts = loaded_.faces;
        counts.read += file_.faces.size();
        counts.skipped.lines += file_.skipped.lines;
        counts.skipped.points += file_.skipped.points;
        counts.skipped.freeForms += file_.skipped.freeForms;
        counts.skipped.shortFaces += file_.skipped.shortFaces;
    }

private:
    struct PartClass {
        std::uint32_t material;  ///< In LoadedScene::materials.
        Ruling ruling, ofBentFaces;
        std::uint32_t marks;  ///< As in a Surface.
    };

    void warn(std::string_view message) { loaded_.warnings.push_back(fmt::format("{}: {}", file_.name, message)); }

    void matchNames() {
        for (const std::string& name : file_.objects) objectMatches_.push_back(rules_.match(name));
        for (const std::string& name : file_.groups) groupMatches_.push_back(rules_.matchGroup(name));
        std::vector<NameMatch> materials;
        for (const std::string& name : file_.materials) materials.push_back(rules_.matchMaterial(name));
        for (const auto* names : {&file_.objects, &file_.groups}) {
            for (const std::string& name : *names) levelNames_.note(name);
        }
        std::vector<PartMatch> parts;
        for (const ObjPart& part : file_.parts) {
            PartMatch& match = parts.emplace_back();
            if (part.object != kAbsent) match.byOtherNames |= objectMatches_[part.object];
            if (part.group != kAbsent) match.byOtherNames |= groupMatches_[part.group];
            if (part.material != kAbsent) match.byMaterial = materials[part.material];
            if (std::min({part.object, part.group, part.material}) == kAbsent) match.byOtherNames = rules_.match("");
            matches_.emplace_back(match.byOtherNames) |= match.byMaterial;
        }
        for (const std::string& doubt : doubtsOfMaterials(file_, library_, parts)) warn(doubt);
    }

    void classifyParts() {
        // The last slot is for faces with no material.
        std::vector<std::uint32_t> uses(file_.materials.size() + 1, kAbsent);
        for (std::size_t number = 0; number < file_.parts.size(); ++number) {
            const ObjPart& part = file_.parts[number];
            const std::size_t slot = std::min<std::size_t>(part.material, file_.materials.size());
            const bool isNamed = slot < file_.materials.size();
            const MaterialDefinition* definition = isNamed ? library_.find(file_.materials[slot]) : nullptr;
            if (uses[slot] == kAbsent) {
                uses[slot] = static_cast<std::uint32_t>(loaded_.materials.size());
                MaterialUse& use = loaded_.materials.emplace_back();
                if (isNamed) use = {file_.materials[slot], {}, "not defined"};
                if (definition != nullptr) use = {use.name, definition->file, ""};
            }
            FaceFacts facts{matches_[number]};
            facts.isNamedOpaque = (part.object != kAbsent && objectMatches_[part.object].opaque) ||
                                  (part.object == kAbsent && part.group != kAbsent && groupMatches_[part.group].opaque);
            if (definition != nullptr) {
                facts.material = file_.materials[slot];
                facts.clearReason = definition->seeThroughReason;
                facts.clearSign = clearSignOf(*definition, facts.names);
            }
            facts.object = part.object != kAbsent  ? file_.objects[part.object]
                           : part.group != kAbsent ? file_.groups[part.group]
                                                   : facts.material;
            const Ruling ofFlatFaces = ruleOn(facts);
            facts.isBent = true;
            classes_.push_back(
                {uses[slot], ofFlatFaces, ruleOn(facts), settings_.keepAttributes ? marksOf(part) : kAbsent});
        }
    }

    /// An image is read only where it decides.
    std::string_view clearSignOf(const MaterialDefinition& material, const NameMatch& names) {
        if (material.hasDoubtfulTf) return "a Tf that may mean glass";
        if (material.colourTexture.empty() || !material.seeThroughReason.empty() || names.settlesOpacity()) return "";
        const auto [entry, isNew] = signs_.try_emplace(&material);
        if (!isNew) return entry->second;
        const std::optional<fs::path> image = findTexture(material.colourTexture, material.file.parent_path());
        const auto library = std::ranges::find(library_.files(), material.file) - library_.files().begin();
        loaded_.sources.back().textures.push_back(
            {material.colourTexture, static_cast<std::uint32_t>(library), image ? digestOfFile(*image) : std::nullopt});
        if (!image) {
            loaded_.missing.push_back({textureName(material.colourTexture), material.file.parent_path()});
            return "";
        }
        if (std::ranges::count(loaded_.inputs, *image) == 0) loaded_.inputs.push_back(*image);
        const TextureAlpha alpha = alphas_.of(*image);
        return entry->second = alpha == TextureAlpha::some     ? "transparent pixels in the colour texture"
                               : alpha == TextureAlpha::unread ? "a colour texture whose alpha was not read"
                                                               : "";
    }

    /// Those names of the part's object and group that bear on the bake.
    std::uint32_t marksOf(const ObjPart& part) {
        FaceMarks marks;
        const auto tells = [&](const std::string& name, const NameMatch& match) {
            return match != NameMatch() || levelNames_.tells(name);
        };
        if (part.object != kAbsent && tells(file_.objects[part.object], objectMatches_[part.object]))
            marks.object = file_.objects[part.object];
        if (part.group != kAbsent && tells(file_.groups[part.group], groupMatches_[part.group]))
            marks.group = file_.groups[part.group];
        if (marks.object.empty() && marks.group.empty()) return kAbsent;
        loaded_.marks.push_back(std::move(marks));
        return static_cast<std::uint32_t>(loaded_.marks.size() - 1);
    }

    void addTriangles() {
        constexpr double kBentMetres = 0.01;
        Scene& scene = loaded_.scene;
        firstVertex_ = static_cast<std::uint32_t>(scene.vertices.size());
        const std::size_t expected = scene.triangles.size() + file_.corners.size() - 2 * file_.faces.size();
        checkTotals(expected, scene.vertices.size() + file_.vertices.size());
        if (scene.triangles.empty()) scene.triangles.reserve(expected);

        Triangulator triangulator;
        for (std::size_t index = 0; index < file_.faces.size(); ++index) {
            const ObjFace& face = file_.faces[index];
            if (matches_[face.part].ignore) {
                ++loaded_.faces.ignored;
                continue;
            }
            if (!triangulator.cut(file_.cornersOf(index), file_.vertices)) {
                throw Error(
                    fmt::format("{}:{}: the face crosses itself too often to have a meaning; triangulate it "
                                "before export",
                                file_.name, face.line));
            }
            const bool isBent = triangulator.bend() * scene.metresPerUnit > kBentMetres;
            loaded_.faces.bent += isBent ? 1 : 0;
            addFace(index, triangulator, isBent);
        }
        append(scene.vertices, file_.vertices);
        append(loaded_.attributes.colours, file_.attributes.colours);
        append(loaded_.attributes.textures, file_.attributes.textures);
        append(loaded_.attributes.normals, file_.attributes.normals);
    }

    /// Lists what may be levels of detail. Each triangle's `object` is still its part.
    void listModelParts(std::size_t firstTriangle) {
        const std::vector<Triangle>& triangles = loaded_.scene.triangles;
        std::map<const std::string*, std::size_t> partOfName;
        auto end = static_cast<std::uint32_t>(firstTriangle);
        for (std::uint32_t first = end; first < triangles.size(); first = end) {
            const std::uint32_t number = triangles[first].object;
            while (end < triangles.size() && triangles[end].object == number) ++end;
            const ObjPart& part = file_.parts[number];
            for (const std::string* name : {part.object == kAbsent ? nullptr : &file_.objects[part.object],
                                            part.group == kAbsent ? nullptr : &file_.groups[part.group]}) {
                if (name == nullptr || !levelNames_.tells(*name)) continue;
                const auto [entry, isNew] = partOfName.try_emplace(name, loaded_.modelParts.size());
                if (isNew) loaded_.modelParts.push_back({*name});
                loaded_.modelParts[entry->second].add({first, end});
            }
        }
    }

    void addFace(std::size_t index, const Triangulator& cut, bool isBent) {
        const ObjFace& face = file_.faces[index];
        const PartClass& part = classes_[face.part];
        const std::span<const std::uint32_t> corners = file_.cornersOf(index);
        const std::size_t firstCrossing = file_.vertices.size();
        for (auto point = static_cast<std::uint32_t>(corners.size()); point < cut.points().size(); ++point) {
            file_.vertices.push_back(cut.points()[point]);
            auto& colours = file_.attributes.colours;
            if (settings_.keepAttributes) colours.push_back(std::string(colours[corners[cut.cornerOf(point)]]));
        }
        checkTotals(loaded_.scene.triangles.size() + cut.triangles().size(), firstVertex_ + file_.vertices.size());
        bool hasArea = false;
        const Ruling& ruling = isBent ? part.ofBentFaces : part.ruling;
        const auto first = static_cast<std::uint32_t>(loaded_.scene.triangles.size());
        loaded_.note(ruling, part.material, {first, first + static_cast<std::uint32_t>(cut.triangles().size())});
        Triangle triangle = ruling.triangle;
        triangle.object = face.part;
        for (const auto& points : cut.triangles()) {
            for (std::size_t i = 0; i < 3; ++i) {
                const std::size_t vertex =
                    points[i] < corners.size() ? corners[points[i]] : firstCrossing + points[i] - corners.size();
                triangle.vertices[i] = firstVertex_ + static_cast<std::uint32_t>(vertex);
            }
            loaded_.scene.triangles.push_back(triangle);
            if (triangle.bent == Bent::first) triangle.bent = Bent::later;
            const std::vector<Vec3>& at = cut.points();
            hasArea = hasArea || !areaNormal({at[points[0]], at[points[1]], at[points[2]]}).isZero(0);
            if (!settings_.keepAttributes) continue;
            Surface& surface =
                loaded_.surfaces.emplace_back(Surface{part.material, file_.parts[face.part].smoothing, {}});
            surface.marks = part.marks;
            for (std::size_t i = 0; i < 3; ++i)
                surface.corners[i] = attributesAt(face.firstCorner + cut.cornerOf(points[i]));
        }
        if (!hasArea) ++loaded_.faces.zeroArea;
    }

    /// Numbered for the whole scene. An index to nothing is dropped: it has no bearing on what is seen.
    [[nodiscard]] CornerAttributes attributesAt(std::size_t corner) const {
        const auto moved = [](std::uint32_t index, const auto& inFile, const auto& before) {
            return index < inFile.size() ? static_cast<std::uint32_t>(before.size() + index) : kAbsent;
        };
        const CornerAttributes& own = file_.cornerAttributes[corner];
        return {moved(own.texture, file_.attributes.textures, loaded_.attributes.textures),
                moved(own.normal, file_.attributes.normals, loaded_.attributes.normals)};
    }

    void checkTotals(std::size_t triangles, std::size_t vertices) const {
        const Limits& limits = settings_.limits;
        if (triangles <= limits.triangles && vertices <= limits.vertices) return;
        throw Error(
            fmt::format("{}: with this file the scene is over the limit of {} triangles or {} vertices; bake "
                        "a part of it",
                        file_.name, withCommas(limits.triangles), withCommas(limits.vertices)));
    }

    const ObjSettings& settings_;
    NameRules& rules_;
    LoadedScene& loaded_;
    ObjFile file_;
    MaterialLibrary library_;
    std::vector<NameMatch> objectMatches_, groupMatches_;
    std::map<const MaterialDefinition*, std::string_view> signs_;
    std::vector<NameMatch> matches_;  ///< For each part.
    std::vector<PartClass> classes_;  ///< Likewise.
    LevelNames levelNames_;
    TextureAlphas alphas_;
    std::uint32_t firstVertex_ = 0;
};

}  // namespace

void addObj(const fs::path& file, const FileRequest& request, NameRules& rules, LoadedScene& loaded) {
    const ObjSettings settings{request.limits, request.options.metresPerUnit, request.detail == Detail::drawing};
    FileLoader(file, settings, rules, loaded).load(request.options.objects, request.isAlone);
}

}  // namespace pvsbake
