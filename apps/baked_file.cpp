#include "baked_file.hpp"

#include "base/files.hpp"

namespace pvsbake {
namespace {

BakedLevel open(const std::string& path, const std::string& bytes) {
    try {
        return BakedLevel(std::as_bytes(std::span(bytes)));
    } catch (const Error& error) {
        throw Error(path + ": " + error.what());
    }
}

}  // namespace

BakedFile::BakedFile(const std::string& path) : bytes_(readFile(path)), level_(open(path, bytes_)) {}

}  // namespace pvsbake
