#include "made_file.hpp"

#include "bake/parts.hpp"
#include "base/files.hpp"
#include "runtime/contents.hpp"

namespace pvsbake {
namespace {

BakedLevel wholeLevelIn(const std::string& path, const std::string& bytes) try {
    if (isPart(bytes)) throw Error("this is one part of a bake; join all the parts with `pvsbake merge`");
    return BakedLevel(std::as_bytes(std::span(bytes)));
} catch (const Error& error) {
    throw Error(path + ": " + error.what());
}

}  // namespace

MadeFile::MadeFile(const std::string& path)
    : bytes(readFile(path)),
      level(wholeLevelIn(path, bytes)),
      identity(identityOfFile(bytes, detail::Contents::of(level))) {}

}  // namespace pvsbake
