#include "scene/gltf/document.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

#include "base/files.hpp"
#include "base/text.hpp"
#include "pvsbake/error.hpp"
#include "scene/gltf/meshopt.hpp"
#include "scene/gltf/uri.hpp"
#include "scene/statements.hpp"

namespace pvsbake::gltf {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kKnownExtensions =
    " EXT_mesh_gpu_instancing EXT_meshopt_compression KHR_animation_pointer KHR_draco_mesh_compression"
    " KHR_materials_transmission KHR_materials_variants KHR_mesh_quantization KHR_meshopt_compression"
    " KHR_node_visibility MSFT_lod KHR_interactivity ADOBE_materials_thin_transparency"
    " EXT_lights_ies EXT_lights_image_based EXT_texture_avif EXT_texture_webp KHR_lights_punctual"
    " KHR_materials_anisotropy KHR_materials_clearcoat KHR_materials_diffuse_transmission KHR_materials_dispersion"
    " KHR_materials_emissive_strength KHR_materials_ior KHR_materials_iridescence KHR_materials_pbrSpecularGlossiness"
    " KHR_materials_sheen KHR_materials_specular KHR_materials_unlit KHR_materials_volume KHR_node_hoverability"
    " KHR_node_selectability KHR_texture_basisu KHR_texture_transform KHR_xmp_json_ld MSFT_texture_dds ";

constexpr std::string_view kLfsPointer = "version https://git-lfs";
constexpr std::string_view kLfsCure = "is a Git LFS pointer; run 'git lfs pull' to fetch the real file";

std::uint32_t wordAt(std::string_view bytes, std::size_t offset) {
    std::uint32_t word = 0;
    std::memcpy(&word, bytes.data() + offset, sizeof word);
    return word;
}

std::string readWithin(const fs::path& file, const Limits& limits, const FileTest& isRightKind = {}) {
    std::error_code failure;
    if (const auto size = fs::file_size(file, failure); !failure && size > limits.fileBytes) {
        throw Error(fmt::format("{}: the file is over the limit of {} bytes; export a part of the scene", file.string(),
                                withCommas(limits.fileBytes)));
    }
    return readFile(file, isRightKind);
}

/// In any encoding, JSON has its brace after nothing but a byte-order mark and spaces.
bool beginsAsGltf(std::string_view start) {
    using namespace std::string_view_literals;
    const std::size_t first = start.find_first_not_of("\xEF\xBB\xBF\xFE\xFF\0 \t\r\n"sv);
    return start.starts_with("glTF") || first == std::string_view::npos || start[first] == '{';
}

}  // namespace

bool isKnownExtension(std::string_view name) {
    return kKnownExtensions.find(fmt::format(" {} ", name)) != std::string_view::npos;
}

Document::Document(const fs::path& file, const Limits& limits)
    : file_(file),
      name_(file.string()),
      limits_(limits),
      bytes_(readWithin(file, limits, beginsAsGltf)),
      digest_(digestOf(bytes_)) {
    if (bytes_.empty()) root().fail("the file is empty; export the scene again");
    if (bytes_.starts_with(kLfsPointer)) root().fail(fmt::format("this {}", kLfsCure));
    std::string_view text = bytes_.starts_with("glTF") ? readChunks() : bytes_;
    // The specification asks for UTF-8, but editors save what they like.
    std::string recoded;
    if (const char* wide = wideEncodingOf(text)) {
        Decoder(wide).decode(text, recoded);
        text = recoded;
    } else if (!isUtf8(text)) {
        text = recoded = toUtf8(text);
    }
    if (const std::size_t first = text.find_first_not_of("\uFEFF \t\r\n"); first >= text.size() || text[first] != '{')
        root().fail("this is neither the JSON of a .gltf file nor a GLB file; export the scene as glTF 2.0");
    json_ = parseJson(text, name_);
    checkVersionAndExtensions();
    for (const Field& buffer : root()["buffers"].elements()) buffers_.push_back(readBuffer(buffer, buffers_.empty()));
}

std::string_view Document::readChunks() {
    constexpr std::size_t kHeaderBytes = 12, kChunkHeaderBytes = 8;
    const auto requireBytes = [&](std::uint64_t needed, std::uint64_t present, std::string_view part) {
        if (needed <= present) return;
        root().fail(fmt::format("the file is cut off: {} needs {} bytes, and there are {}; copy or export it again",
                                part, withCommas(needed), withCommas(present)));
    };
    requireBytes(kHeaderBytes, bytes_.size(), "the GLB header");
    if (const std::uint32_t version = wordAt(bytes_, 4); version != 2)
        root().fail(fmt::format("this is a GLB file of version {}; export the scene as glTF 2.0", version));
    requireBytes(wordAt(bytes_, 8), bytes_.size(), "the GLB file");

    std::optional<std::string_view> text;
    std::string_view rest = std::string_view(bytes_).substr(0, wordAt(bytes_, 8));
    for (rest.remove_prefix(std::min(kHeaderBytes, rest.size())); rest.size() >= kChunkHeaderBytes;) {
        const std::uint32_t size = wordAt(rest, 0), kind = wordAt(rest, 4);
        rest.remove_prefix(kChunkHeaderBytes);
        requireBytes(size, rest.size(), text ? "buffers[0], the binary chunk," : "the JSON chunk");
        if (!text && kind != kJsonChunk) break;
        if (!text) text = rest.substr(0, size);
        if (kind == kBinaryChunk && !binaryChunk_) binaryChunk_ = rest.substr(0, size);
        rest.remove_prefix(size);
    }
    if (!text) root().fail("the GLB file does not begin with a JSON chunk; export it again");
    return text->substr(0, text->find_last_not_of('\0') + 1);
}

void Document::checkVersionAndExtensions() const {
    const Field version = root()["asset"]["version"], least = root()["asset"]["minVersion"];
    if (!version) version.fail("this is missing, so the file is not glTF 2.0");
    if (!version.text().starts_with("2.") && version.text() != "2")
        version.fail(fmt::format("this is glTF {}; export the scene as glTF 2.0", excerpt(version.text())));
    if (least.textOr("2.0") != "2.0")
        least.fail(fmt::format("the file needs a reader of glTF {}; export it as glTF 2.0", excerpt(least.text())));
    for (const Field& required : root()["extensionsRequired"].elements()) {
        if (isKnownExtension(required.text())) continue;
        required.fail(fmt::format("the file requires the extension {}, which pvsbake does not know; export without it",
                                  excerpt(required.text())));
    }
}

std::optional<std::string_view> Document::readBuffer(const Field& buffer, bool isFirst) {
    const Field uri = buffer["uri"], length = buffer["byteLength"];
    std::string_view bytes;
    if (meshoptOf(buffer)["fallback"].isTrue() && !uri) return std::nullopt;
    if (!uri) {
        if (!isFirst || !binaryChunk_) return std::nullopt;
        bytes = *binaryChunk_;
    } else if (isDataUri(uri.text())) {
        std::optional<std::string> decoded = bytesOfDataUri(uri.text());
        if (!decoded) uri.fail("the data is not valid base64; export the file again");
        bytes = embedded_[&buffer.json()] = std::move(*decoded);
    } else {
        bytes = readExternal(uri);
    }
    if (length.whole() > bytes.size()) {
        length.fail(fmt::format("the buffer is cut off: it should have {} bytes, and has {}; copy or export it again",
                                withCommas(length.whole()), withCommas(bytes.size())));
    }
    return bytes.substr(0, length.whole());
}

std::string_view Document::readExternal(const Field& uri) {
    std::string relative = unescapeUri(uri.text());
    if (!isPathUri(uri.text()) || relative.find('\0') != std::string::npos) {
        uri.fail(fmt::format("{} is neither the path of a local file nor a data: URI, and pvsbake fetches nothing",
                             excerpt(uri.text())));
    }
    std::error_code failure;
    // Some exporters on Windows write its separator.
    if (!fs::exists(file_.parent_path() / relative, failure)) std::ranges::replace(relative, '\\', '/');
    const fs::path path = file_.parent_path() / relative;
    // A device or a pipe might never end.
    if (!fs::is_regular_file(path, failure)) {
        uri.fail(fmt::format("cannot read {}: {}; keep the buffer with its .gltf file, or export a .glb",
                             forTerminal(path.string()), failure ? failure.message() : "it is not a plain file"));
    }
    const auto [entry, isNew] = files_.try_emplace(fs::canonical(path, failure));
    std::string& bytes = entry->second;
    if (isNew) {
        try {
            bytes = readWithin(path, limits_);
        } catch (const Error& error) {
            throw Error(uri.at(error.what()), error.kind());
        }
        externals_.push_back({relative, digestOf(bytes)});
    }
    if (bytes.starts_with(kLfsPointer)) uri.fail(fmt::format("{} {}", forTerminal(path.string()), kLfsCure));
    return bytes;
}

Field Document::follow(const Field& index, std::string_view list) const {
    const Field all = root()[list];
    return all[index.indexInto(all)];
}

std::string_view Document::bytesOf(const Field& range) const {
    const std::uint32_t number = range["buffer"].indexInto(root()["buffers"]);
    const std::optional<std::string_view>& buffer = buffers_[number];
    if (!buffer) root()["buffers"][number].fail("the buffer has no uri, and is not the binary chunk of a GLB file");
    const std::uint64_t offset = range["byteOffset"].wholeOr(0), length = range["byteLength"].whole();
    if (offset + length > buffer->size()) {
        range.fail(fmt::format("it ends at byte {} of buffers[{}], which has {}", withCommas(offset + length), number,
                               withCommas(buffer->size())));
    }
    return buffer->substr(offset, length);
}

Field Document::packingOf(const Field& view) const {
    Field packing = meshoptOf(view);
    if (!packing || isUnpackable(packing, bytesOf(packing))) return packing;
    return buffers_[view["buffer"].indexInto(root()["buffers"])] ? Field() : packing;
}

std::uint64_t Document::viewSize(const Field& index) const {
    const Field view = follow(index, "bufferViews"), packing = packingOf(view);
    return packing ? unpackedSize(packing, bytesOf(packing)) : bytesOf(view).size();
}

std::string_view Document::view(const Field& index) const {
    const Field view = follow(index, "bufferViews"), packing = packingOf(view);
    if (!packing) return bytesOf(view);
    if (const auto known = unpacked_.find(&view.json()); known != unpacked_.end()) return known->second;
    unpackedBytes_ += unpackedSize(packing, bytesOf(packing));
    if (unpackedBytes_ > limits_.fileBytes)
        packing.fail(fmt::format("the views unpack to over the limit of {} bytes", withCommas(limits_.fileBytes)));
    return unpacked_[&view.json()] = unpackMeshopt(packing, bytesOf(packing));
}

std::string Document::nameIn(const Field& name) const {
    if (name.textOr("").size() > limits_.nameBytes)
        name.fail(fmt::format("this is over the limit of {} bytes", withCommas(limits_.nameBytes)));
    return forTerminal(name.textOr(""));
}

}  // namespace pvsbake::gltf
