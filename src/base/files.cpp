#include "base/files.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <charconv>
#include <cstdio>
#include <limits>
#include <optional>
#include <system_error>

#include "base/descriptor.hpp"

namespace pvsbake {
namespace {

namespace fs = std::filesystem;

Error cannotWrite(const fs::path& path) {
    return Error(fmt::format("cannot write {}: {}", path.string(), lastSystemError()), Error::Kind::environment);
}

/// Linux's own limit.
constexpr int kMostLinks = 40;

/// The number of this process's open file that `path` stands for, as /dev/stdout and /dev/fd/3 do.
std::optional<int> descriptorNamed(const fs::path& path) {
    std::error_code failure;
    fs::path step = fs::absolute(path, failure);
    for (int link = 0; link < kMostLinks && !failure; ++link) {
        const std::string name = step.filename();
        int number = 0;
        if (std::from_chars(name.data(), name.data() + name.size(), number).ec == std::errc() &&
            name == std::to_string(number) && fs::equivalent(step.parent_path(), "/proc/self/fd", failure))
            return number;
        step = step.parent_path() / fs::read_symlink(step, failure);
    }
    return std::nullopt;
}

/// Gives `file` the mode of `earlier`, if that exists, and its owner and group where this process may. A file system
/// that has none of these is no reason to lose the contents.
void takeOverAccess(const Descriptor& file, const fs::path& earlier) {
    struct stat status {};
    if (stat(earlier.c_str(), &status) != 0) return;
    for (const uid_t owner : {status.st_uid, static_cast<uid_t>(-1)}) {
        if (fchown(file.get(), owner, status.st_gid) == 0) break;
    }
    fchmod(file.get(), status.st_mode & ACCESSPERMS);
}

/// False, with nothing done, if there is a file named `draft`.
bool replaceThrough(const fs::path& draft, const fs::path& path, std::string_view contents) {
    const Descriptor file(open(draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666));
    if (file.get() < 0 && errno == EEXIST) return false;
    if (file.get() < 0) throw cannotWrite(path);
    const fs::path target = followLinks(path);
    takeOverAccess(file, target);
    if (file.writeAll(contents) && fsync(file.get()) == 0 && rename(draft.c_str(), target.c_str()) == 0) return true;
    const int cause = errno;
    unlink(draft.c_str());
    errno = cause;
    throw cannotWrite(path);
}

class FileReader {
public:
    static constexpr std::size_t kBlockBytes = 1U << 16U;

    explicit FileReader(const fs::path& path) : path_(path), file_(open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
        if (file_.get() < 0) throw failure();
    }

    /// Until the end, or until it has at least that many bytes.
    const std::string& readUpTo(std::size_t size) try {
        std::error_code noSize;
        if (const auto whole = fs::file_size(path_, noSize); !noSize)
            contents.reserve(std::min<std::uintmax_t>(whole, size));
        std::array<char, kBlockBytes> block{};
        while (contents.size() < size && !isAtEnd_) {
            const ssize_t count = read(file_.get(), block.data(), block.size());
            if (count < 0 && errno != EINTR) throw failure();
            if (count > 0) contents.append(block.data(), static_cast<std::size_t>(count));
            isAtEnd_ = count == 0;
        }
        return contents;
    } catch (const std::bad_alloc&) {
        throw outOfMemoryFor(path_);
    }

    std::string contents;

private:
    [[nodiscard]] Error failure() const {
        return Error(
            fmt::format("cannot read {}: {}; check the path and its permissions", path_.string(), lastSystemError()));
    }

    const fs::path& path_;
    Descriptor file_;
    bool isAtEnd_ = false;
};

}  // namespace

Error outOfMemoryFor(const fs::path& path) {
    return Error(fmt::format("out of memory while reading {}; check that it is the right file", path.string()),
                 Error::Kind::environment);
}

fs::path followLinks(const fs::path& path) {
    std::error_code failure;
    fs::path resolved = fs::weakly_canonical(path, failure);
    // That stops at a link to a file that is not there yet.
    for (int link = 0; link < kMostLinks && !failure; ++link) {
        if (std::error_code missing; !fs::is_symlink(resolved, missing)) return resolved;
        resolved = fs::weakly_canonical(resolved.parent_path() / fs::read_symlink(resolved, failure), failure);
    }
    return path;
}

bool isStream(const fs::path& path) {
    std::error_code ignored;
    return fs::is_other(path, ignored) || descriptorNamed(path);
}

std::string readFile(const fs::path& path, const FileTest& isRightKind) {
    FileReader reader(path);
    if (isRightKind && !isRightKind(reader.readUpTo(FileReader::kBlockBytes))) return std::move(reader.contents);
    reader.readUpTo(std::numeric_limits<std::size_t>::max());
    return std::move(reader.contents);
}

std::string readSmallFile(const fs::path& path, std::string_view kind) {
    constexpr std::size_t kMostMegabytes = 64;
    FileReader reader(path);
    if (reader.readUpTo(kMostMegabytes << 20U).size() < kMostMegabytes << 20U) return std::move(reader.contents);
    throw Error(
        fmt::format("{}: this is over {} MB, so it is not {}; check the path", path.string(), kMostMegabytes, kind));
}

void requireWritable(const fs::path& output) {
    if (output.empty()) throw Error("the output path is empty; name a file");
    if (const std::optional<int> number = descriptorNamed(output)) {
        const int flags = fcntl(*number, F_GETFL);
        if (flags < 0 || (flags & O_ACCMODE) == O_RDONLY)
            throw Error(fmt::format("cannot write {}: it is not open for writing", output.string()));
    }
    if (isStream(output)) return;
    std::error_code ignored;
    if (fs::is_directory(output, ignored)) {
        throw Error(fmt::format("cannot write {}: it is a folder; name a file", output.string()));
    }
    const fs::path target = followLinks(fs::absolute(output)), folder = target.parent_path();
    if (fs::is_symlink(target, ignored))
        throw Error(fmt::format("cannot write {}: its symbolic links lead nowhere; remove it", output.string()));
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
        // Opening a redirected stream anew would start at the top of its file, over what is there.
        const std::optional<int> number = descriptorNamed(path);
        std::fflush(nullptr);
        const Descriptor stream(number ? fcntl(*number, F_DUPFD_CLOEXEC, 0) : open(path.c_str(), O_WRONLY | O_CLOEXEC));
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
