#include "analysis/baked/baked_file.hpp"

#include "bake/parts.hpp"
#include "base/files.hpp"

namespace pvsbake {
namespace {

BakedLevel wholeLevelIn(const std::string& path, const std::string& bytes) {
    try {
        if (isPart(bytes)) throw Error("this is one part of a bake; join all the parts with `pvsbake merge`");
        BakedLevel level(std::as_bytes(std::span(bytes)));
        detail::Contents::of(level).carvings->check();
        return level;
    } catch (const Error& error) {
        throw Error(path + ": " + error.what());
    }
}

}  // namespace

BakedFile::BakedFile(const std::string& path)
    : bytes_(readFile(path, beginsAsBaked)), level_(wholeLevelIn(path, bytes_)) {}

}  // namespace pvsbake
