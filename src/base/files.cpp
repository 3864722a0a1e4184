#include "base/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <system_error>

#include "base/descriptor.hpp"
#include "pvsbake/error.hpp"

namespace pvsbake {
namespace {

namespace fs = std::filesystem;

Error cannotWrite(const fs::path& path) {
    return Error(fmt::format("cannot write {}: {}", path.string(), lastSystemError()), Error::Kind::environment);
}

/// False, with nothing done, if there is a file named `draft`.
bool replaceThrough(const fs::path& draft, const fs::path& path, std::string_view contents) {
    const Descriptor file(open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
    if (file.get() < 0 && errno == EEXIST) return false;
    if (file.get() < 0) throw cannotWrite(path);
    const fs::path target = followLinks(path);
    if (file.writeAll(contents) && fsync(file.get()) == 0 && rename(draft.c_str(), target.c_str()) == 0) return true;
    const int cause = errno;
    unlink(draft.c_str());
    errno = cause;
    throw cannotWrite(path);
}

}  // namespace

fs::path followLinks(const fs::path& path) {
    std::error_code failure;
    const fs::path resolved = fs::weakly_canonical(path, failure);
    return failure ? path : resolved;
}

bool isStream(const fs::path& path) {
    std::error_code ignored;
    return fs::is_other(path, ignored);
}

std::string readFile(const fs::path& path) {
    const auto failure = [&] {
        return Error(
            fmt::format("cannot read {}: {}; check the path and its permissions", path.string(), lastSystemError()));
    };
    const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
    if (file.get() < 0) throw failure();
    std::string contents;
    std::error_code noSize;
    if (const auto size = fs::file_size(path, noSize); !noSize) contents.reserve(size);
    std::array<char, 1U << 16U> buffer{};
    for (;;) {
        const ssize_t count = read(file.get(), buffer.data(), buffer.size());
        if (count == 0) return contents;
        if (count > 0) contents.append(buffer.data(), static_cast<std::size_t>(count));
        if (count < 0 && errno != EINTR) throw failure();
    }
}

void requireWritable(const fs::path& output) {
    if (output.empty()) throw Error("the output path is empty; name a file");
    if (isStream(output)) return;
    std::error_code ignored;
    if (fs::is_directory(output, ignored)) {
        throw Error(fmt::format("cannot write {}: it is a folder; name a file", output.string()));
    }
    const fs::path folder = followLinks(fs::absolute(output)).parent_path();
    if (!fs::is_directory(folder, ignored)) {
        throw Error(
            fmt::format("cannot write {}: there is no folder {}; create it first", output.string(), folder.string()));
    }
    if (access(folder.c_str(), W_OK) != 0) throw cannotWrite(output);
}

void requireDistinct(const fs::path& output, const fs::path& input) {
    std::error_code ignored;
    if (fs::equivalent(output, input, ignored) ||
        followLinks(fs::absolute(output, ignored)) == followLinks(fs::absolute(input, ignored))) {
        throw Error(
            fmt::format("writing {} would overwrite {}; choose another output path", output.string(), input.string()));
    }
}

void replaceFile(const fs::path& path, std::string_view contents, const fs::path& draft) {
    requireWritable(path);
    if (isStream(path)) {
        const Descriptor stream(open(path.c_str(), O_WRONLY | O_CLOEXEC));
        if (stream.get() < 0 || !stream.writeAll(contents)) throw cannotWrite(path);
        return;
    }
    if (!draft.empty()) {
        unlink(draft.c_str());
        if (replaceThrough(draft, path, contents)) return;
    }
    // Machines that share a folder can share a process number, so the name is claimed exclusively.
    const fs::path folder = followLinks(path).parent_path();
    int attempt = 0;
    while (!replaceThrough(folder / fmt::format(".pvsbake-{}-{}.tmp", getpid(), attempt), path, contents)) ++attempt;
}

}  // namespace pvsbake
