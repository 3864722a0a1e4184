#include "scene/gltf/split_glb.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>
#include <set>

#include "base/outputs.hpp"
#include "pvsbake/error.hpp"
#include "scene/gltf/material.hpp"
#include "scene/gltf/nodes.hpp"
#include "scene/gltf/primitive.hpp"
#include "scene/gltf/uri.hpp"
#include "scene/statements.hpp"

namespace pvsbake {
namespace gltf {
namespace {

/// What a buffer view holds, by the specification's numbers.
enum class Target { other = 0, vertices = 34962, indices = 34963 };

void appendWord(std::string& bytes, std::size_t word) {
    for (unsigned shift = 0; shift < 32; shift += 8) bytes += static_cast<char>(word >> shift);
}

std::size_t roundedToWords(std::size_t bytes) { return (bytes + 3) / 4 * 4; }

/// Copies a document, with new accessors, views and meshes that hold only what is used.
class GlbCopy {
public:
    GlbCopy(const Document& document, const LoadedScene& loaded, NameRules& rules)
        : document_(document), loaded_(loaded), rules_(rules), finishes_(document), json_(document.root().json()) {
        for (const char* list : {"accessors", "bufferViews", "meshes"}) json_[list] = Json::array();
    }

    /// `placements` are those of the baked scene.
    void copyMeshes(const std::vector<Placement>& placements) {
        const Scene& scene = loaded_.scene;
        std::map<std::uint32_t, std::vector<Piece>> piecesOfNode;
        for (std::size_t i = 0; i < scene.triangles.size(); ++i) {
            const Object& object = scene.objects[scene.triangles[i].object];
            if (object.node->instance > 0) continue;
            std::vector<Piece>& pieces = piecesOfNode[object.node->node];
            if (pieces.empty() || pieces.back().object != &object) pieces.push_back({&object, {}});
            pieces.back().triangles[loaded_.surfaces[i].primitive].push_back(loaded_.surfaces[i].triangle);
        }
        std::set<std::uint32_t> ignored;
        for (const Placement& placement : placements) {
            if (placement.standing.match.ignore) ignored.insert(placement.node);
        }
        for (std::uint32_t number = 0; number < document_["nodes"].size(); ++number) {
            const Field node = document_["nodes"][number];
            if (!node["mesh"]) continue;
            if (const std::vector<Piece>& pieces = piecesOfNode[number]; pieces.size() > 1) {
                addPieces(number, pieces);
            } else if (const std::optional<std::size_t> mesh =
                           ignored.contains(number) ? std::nullopt : wholeMesh(node)) {
                json_["nodes"][number]["mesh"] = *mesh;
                continue;
            } else if (!pieces.empty()) {
                node.fail("only its coarse levels of detail draw anything; give it a mesh, or take MSFT_lod off it");
            }
            Json& emptied = json_["nodes"][number];
            for (const char* key : {"mesh", "skin", "weights"}) emptied.erase(key);
            dropExtension(emptied, "EXT_mesh_gpu_instancing");
        }
    }

    /// Everything else that has data in a buffer or in a file.
    void copyRest(const std::filesystem::path& folder) {
        forEachIn("nodes", [&](const Field& node, Json& copy) {
            const Field attributes = node.extension("EXT_mesh_gpu_instancing")["attributes"];
            for (const std::string& name : copy.contains("mesh") ? attributes.keys() : std::vector<std::string>())
                copy["extensions"]["EXT_mesh_gpu_instancing"]["attributes"][name] = wholeAccessor(attributes[name]);
        });
        forEachIn("skins", [&](const Field& skin, Json& copy) {
            if (const Field matrices = skin["inverseBindMatrices"])
                copy["inverseBindMatrices"] = wholeAccessor(matrices);
        });
        forEachIn("animations", [&](const Field& animation, Json& copy) {
            for (std::size_t i = 0; i < animation["samplers"].size(); ++i) {
                for (const char* key : {"input", "output"}) {
                    const std::size_t accessor = wholeAccessor(animation["samplers"][i][key]);
                    copy["samplers"][i][key] = accessor;
                }
            }
        });
        forEachIn("images", [&](const Field& image, Json& copy) {
            if (image["bufferView"]) copy["bufferView"] = addView(document_.view(image["bufferView"]), Target::other);
            if (!image["uri"] || !isPathUri(image["uri"].text())) return;
            const std::filesystem::path path =
                std::filesystem::absolute(document_.file()).parent_path() / unescapeUri(image["uri"].text());
            copy["uri"] = escapeUri(path.lexically_normal().lexically_proximate(folder.lexically_normal()).string());
        });
        for (const char* list : {"extensionsUsed", "extensionsRequired"}) {
            json_[list] = Json::array();
            for (const Field& name : document_[list].elements()) {
                if (name.text() != kDracoExtension && !name.text().ends_with("_meshopt_compression"))
                    json_[list].push_back(name.text());
            }
            if (json_[list].empty()) json_.erase(list);
        }
    }

    std::string finish() && {
        json_["buffers"] = Json::array({Json::object({{"byteLength", binary_.size()}})});
        // The signature must come first in the file.
        nlohmann::ordered_json asset = {{"generator", signatureOf("split")}};
        json_["asset"].erase("generator");
        asset.update(nlohmann::ordered_json(json_["asset"]));
        json_.erase("asset");
        std::string text = fmt::format(R"({{"asset":{},{})", asset.dump(), json_.dump().substr(1)), file;
        text.resize(roundedToWords(text.size()), ' ');
        const std::size_t size = 28 + text.size() + binary_.size();
        if (size > 0xFFFFFFFF)
            throw Error("the pieces are over the 4 GB that a GLB file holds; split a part of the scene");
        file.reserve(size);
        for (const std::size_t word : std::initializer_list<std::size_t>{kGlbMagic, 2, size, text.size(), kJsonChunk})
            appendWord(file, word);
        file += text;
        appendWord(file, binary_.size());
        appendWord(file, kBinaryChunk);
        file += binary_;
        return file;
    }

private:
    struct Piece {
        const Object* object;
        std::map<std::uint32_t, std::vector<std::uint32_t>> triangles;  ///< For each primitive that it has some of.
    };

    template <class Visit>
    void forEachIn(const char* list, const Visit& visit) {
        for (std::size_t i = 0; i < document_[list].size(); ++i) visit(document_[list][i], json_[list][i]);
    }

    static void dropExtension(Json& owner, std::string_view name) {
        if (!owner.contains("extensions") || !owner["extensions"].is_object()) return;
        owner["extensions"].erase(std::string(name));
        if (owner["extensions"].empty()) owner.erase("extensions");
    }

    std::size_t append(const char* list, Json element) {
        json_[list].push_back(std::move(element));
        return json_[list].size() - 1;
    }

    std::size_t addView(std::string_view bytes, Target target, std::size_t stride = 0) {
        Json view = {{"buffer", 0}, {"byteOffset", binary_.size()}, {"byteLength", bytes.size()}};
        if (target != Target::other) view["target"] = static_cast<int>(target);
        if (target == Target::vertices) view["byteStride"] = stride;
        binary_ += bytes;
        binary_.resize(roundedToWords(binary_.size()));
        return append("bufferViews", std::move(view));
    }

    /// The elements of `source` that have these numbers, stored as they were.
    std::size_t addAccessor(const Accessor& source, std::span<const std::uint32_t> chosen, Target target) {
        const std::size_t stride =
            target == Target::vertices ? roundedToWords(source.elementBytes()) : source.elementBytes();
        constexpr double kEndless = std::numeric_limits<double>::infinity();
        std::vector<double> low(source.width, kEndless), high(source.width, -kEndless);
        std::string bytes;
        for (const std::uint32_t index : chosen) {
            bytes.append(source.element(index)).append(stride - source.elementBytes(), '\0');
            for (std::size_t part = 0; part < source.width; ++part) {
                low[part] = std::min(low[part], source.stored(index, part));
                high[part] = std::max(high[part], source.stored(index, part));
            }
        }
        Json accessor = source.field().json();
        for (const char* key : {"byteOffset", "sparse", "min", "max"}) accessor.erase(key);
        if (source.field()["min"]) accessor.update({{"min", low}, {"max", high}});
        accessor.update({{"bufferView", addView(bytes, target, stride)}, {"count", chosen.size()}});
        return append("accessors", std::move(accessor));
    }

    std::size_t wholeAccessor(const Field& index, Target target = Target::other) {
        const Field accessor = document_.follow(index, "accessors");
        if (const auto known = accessors_.find(index.whole()); known != accessors_.end()) return known->second;
        const Accessor source(document_, accessor);
        std::vector<std::uint32_t> all(source.count);
        std::iota(all.begin(), all.end(), 0U);
        return accessors_[index.whole()] = addAccessor(source, all, target);
    }

    /// A primitive with all its attributes at hand.
    struct Source {
        Source(const Document& document, const Field& primitive) : field(primitive), data(document, primitive) {
            for (const std::string& name : primitive["attributes"].keys())
                attributes.emplace_back(Json::json_pointer("/attributes") / name, data.attribute(name));
            for (std::size_t i = 0; i < primitive["targets"].size(); ++i) {
                const Field target = primitive["targets"][i];
                for (const std::string& name : target.keys())
                    attributes.emplace_back(Json::json_pointer("/targets") / i / name,
                                            data.plainAttribute(target[name]));
            }
        }

        Field field;
        Primitive data;
        std::vector<std::pair<Json::json_pointer, Accessor>> attributes;
    };

    Json primitiveOf(const Source& source, std::span<const IndexTriple> triangles) {
        const Selection used(triangles);
        Json copy = source.field.json();
        for (const auto& [place, accessor] : source.attributes)
            copy[place] = addAccessor(accessor, used.vertices, Target::vertices);
        // The greatest number of a type restarts a strip.
        const Component type = used.vertices.size() < 0xFFFF ? Component::u16 : Component::u32;
        std::string bytes;
        for (const IndexTriple& triangle : used.triangles) {
            for (const std::uint32_t& vertex : triangle)
                bytes.append(reinterpret_cast<const char*>(&vertex), sizeOf(type));
        }
        const std::size_t view = addView(bytes, Target::indices);
        copy["indices"] = append("accessors", {{"bufferView", view},
                                               {"componentType", static_cast<int>(type)},
                                               {"count", 3 * triangles.size()},
                                               {"type", "SCALAR"}});
        copy.erase("mode");
        dropExtension(copy, kDracoExtension);
        return copy;
    }

    Json linesOrPoints(const Field& primitive) {
        Json copy = primitive.json();
        if (primitive["indices"]) copy["indices"] = wholeAccessor(primitive["indices"], Target::indices);
        for (const auto& [place, accessor] : Source(document_, primitive).attributes) {
            std::vector<std::uint32_t> all(accessor.count);
            std::iota(all.begin(), all.end(), 0U);
            copy[place] = addAccessor(accessor, all, Target::vertices);
        }
        return copy;
    }

    /// None if nothing of it is drawn.
    std::optional<std::size_t> wholeMesh(const Field& node) {
        const Field mesh = document_.follow(node["mesh"], "meshes");
        const auto [entry, isNew] = meshes_.try_emplace(node["mesh"].whole());
        if (!isNew) return entry->second;
        Json primitives = Json::array();
        for (const Field& primitive : mesh["primitives"].elements()) {
            const Tally tally = tallyOf(document_, primitive);
            if (matchOfPart(document_, mesh, finishes_.of(primitive), rules_).ignore) continue;
            if (tally.lines + tally.points > 0) primitives.push_back(linesOrPoints(primitive));
            if (tally.triangles == 0) continue;
            const Source source(document_, primitive);
            primitives.push_back(primitiveOf(source, source.data.triangles()));
        }
        if (primitives.empty()) return std::nullopt;
        Json copy = mesh.json();
        copy["primitives"] = std::move(primitives);
        return entry->second = append("meshes", std::move(copy));
    }

    void addPieces(std::uint32_t number, const std::vector<Piece>& pieces) {
        const Field node = document_["nodes"][number], mesh = document_.follow(node["mesh"], "meshes");
        std::map<std::uint32_t, Source> sources;
        const std::string suffix(importSuffixOf(document_.nameIn(node["name"])).text);
        Json children = Json::array();
        for (const Piece& piece : pieces) {
            Json primitives = Json::array();
            for (const auto& [primitive, chosen] : piece.triangles) {
                const Source& source =
                    sources.try_emplace(primitive, document_, mesh["primitives"][primitive]).first->second;
                std::vector<IndexTriple> triangles;
                for (const std::uint32_t triangle : chosen) triangles.push_back(source.data.triangles().at(triangle));
                primitives.push_back(primitiveOf(source, triangles));
            }
            // It keeps the mesh's name, which a pattern may match.
            Json cut = {{"primitives", std::move(primitives)}}, child = {{"name", piece.object->name}};
            if (importSuffixOf(piece.object->name).text.empty()) child["name"] = piece.object->name + suffix;
            if (mesh["name"]) cut["name"] = mesh["name"].json();
            if (node["extras"]) child["extras"] = node["extras"].json();
            child["mesh"] = append("meshes", std::move(cut));
            children.push_back(append("nodes", std::move(child)));
        }
        for (const Field& child : node["children"].elements()) children.push_back(child.json());
        json_["nodes"][number]["children"] = std::move(children);
    }

    const Document& document_;
    const LoadedScene& loaded_;
    NameRules& rules_;
    Finishes finishes_;
    Json json_;
    std::string binary_;
    // The new number for each of the document's that has been copied whole.
    std::map<std::uint64_t, std::size_t> accessors_;
    std::map<std::uint64_t, std::optional<std::size_t>> meshes_;
};

}  // namespace
}  // namespace gltf

std::string splitGlb(const LoadedScene& loaded, const LoadOptions& options, const std::filesystem::path& folder,
                     std::vector<std::string>& warnings) {
    const gltf::Document document(loaded.inputs.at(0), {});
    if (document.digest() != loaded.sources.at(0).digest) document.root().fail("the file changed while it was read");
    for (const gltf::Field& name : document["extensionsUsed"].elements()) {
        if (gltf::isKnownExtension(name.text())) continue;
        warnings.push_back(
            name.at(fmt::format("{} is copied as it is, so it breaks if it refers to meshes, accessors or "
                                "buffer views",
                                excerpt(name.text()))));
    }
    NameRules rules(options);
    std::vector<std::string> givenAlready;
    gltf::GlbCopy copy(document, loaded, rules);
    copy.copyMeshes(gltf::placeNodes(document, gltf::Motions(document), options, rules, givenAlready).placements);
    copy.copyRest(folder);
    return std::move(copy).finish();
}

}  // namespace pvsbake
