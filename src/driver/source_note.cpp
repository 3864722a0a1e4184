#include "driver/source_note.hpp"

#include <sys/xattr.h>

namespace pvsbake {
namespace {

constexpr const char* kNoteAttribute = "user.pvsbake.sources";
constexpr std::size_t kMostNoteBytes = 1U << 16U;

/// A note begins with what it vouches for, since copying another file over this one leaves the note in place.
std::string subjectOfNote(const BakeIdentity& identity) {
    ByteWriter subject;
    subject.u64(hashOf({identity, 0}));
    return std::move(subject.bytes);
}

ObjSource readObjSource(WrittenReader& note) {
    ObjSource source{std::string(note.text()), note.u64(), {}, {}};
    for (std::uint32_t left = note.varint(); left > 0; --left) source.libraries.emplace_back(note.text());
    for (std::uint32_t left = note.varint(); left > 0; --left) source.libraryDigests.push_back(note.u64());
    for (std::uint32_t left = note.varint(); left > 0; --left) {
        TextureSource& texture =
            source.textures.emplace_back(TextureSource{std::string(note.text()), note.varint(), {}});
        if (note.u8() != 0) texture.digest = note.u64();
    }
    return source;
}

}  // namespace

void noteSources(const std::filesystem::path& output, const BakeIdentity& identity, const LoadedScene& loaded) {
    ByteWriter note{subjectOfNote(identity)};
    note.u8(loaded.warnings.empty() ? 0 : 1);
    note.u64(loaded.sources.size());
    for (const ObjSource& source : loaded.sources) {
        note.text(source.stem);
        note.u64(source.digest);
        note.varint(static_cast<std::uint32_t>(source.libraries.size()));
        for (const std::string& statement : source.libraries) note.text(statement);
        note.varint(static_cast<std::uint32_t>(source.libraryDigests.size()));
        for (const std::uint64_t digest : source.libraryDigests) note.u64(digest);
        note.varint(static_cast<std::uint32_t>(source.textures.size()));
        for (const auto& [arguments, library, digest] : source.textures) {
            note.text(arguments);
            note.varint(library);
            note.u8(digest ? 1 : 0);
            if (digest) note.u64(*digest);
        }
    }
    setxattr(output.c_str(), kNoteAttribute, note.bytes.data(), note.bytes.size(), 0);
}

std::optional<SourceFiles> inputsIfAsNoted(const std::filesystem::path& output, const BakeIdentity& identity,
                                           const std::vector<std::filesystem::path>& files, bool strict) {
    std::string bytes(kMostNoteBytes, '\0');
    bytes.resize(static_cast<std::size_t>(
        std::max<ssize_t>(getxattr(output.c_str(), kNoteAttribute, bytes.data(), bytes.size()), 0)));
    const std::string subject = subjectOfNote(identity);
    if (!bytes.starts_with(subject)) return std::nullopt;
    try {
        WrittenReader note(std::string_view(bytes).substr(subject.size()));
        const bool warned = note.u8() != 0;
        if ((warned && strict) || note.u64() != files.size()) return std::nullopt;
        SourceFiles inputs;
        for (const std::filesystem::path& file : files) {
            if (!addIfUnchanged(file, readObjSource(note), inputs)) return std::nullopt;
        }
        return inputs;
    } catch (const Error&) {
        return std::nullopt;  // A damaged note proves nothing.
    }
}

}  // namespace pvsbake
