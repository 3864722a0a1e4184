#include "jobs/journal.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>
#include <xxhash.h>

#include "base/assert.hpp"
#include "base/files.hpp"
#include "base/outputs.hpp"

// The file is the magic bytes, then entries: u64 length, u8 round, u32 job, that many bytes, and a u64 checksum of all
// those. The first entry holds the plan's identity, and the rest hold records.

namespace pvsbake {
namespace {

constexpr std::string_view kJournalMagic{"\x89PVJ\r\n\x1a\n", 8};
constexpr std::size_t kEntryHeadBytes = 13, kEntryChecksumBytes = 8;

std::string journalEntry(RoundKind round, Job job, std::string_view bytes, std::uint64_t seed) {
    ByteWriter entry;
    entry.bytes.reserve(kEntryHeadBytes + bytes.size() + kEntryChecksumBytes);
    entry.u64(bytes.size());
    entry.u8(static_cast<std::uint8_t>(round));
    entry.u32(job);
    entry.bytes += bytes;
    entry.u64(XXH3_64bits_withSeed(entry.bytes.data(), entry.bytes.size(), seed));
    return std::move(entry.bytes);
}

std::filesystem::path besideOutput(const std::filesystem::path& output, std::string_view ending) {
    constexpr std::size_t kLongestName = 255;
    const std::filesystem::path target = std::filesystem::is_symlink(output) ? followLinks(output) : output;
    std::string name = target.filename().string();
    if (name.size() + ending.size() > kLongestName)
        name = fmt::format("{:016x}", XXH3_64bits(name.data(), name.size()));
    return target.parent_path() / name.append(ending);
}

/// Whether `path` is still the file that was opened. A bake that ends removes its journal.
bool stillNames(const std::filesystem::path& path, const Descriptor& file) {
    struct stat named {};
    struct stat opened {};
    return stat(path.c_str(), &named) == 0 && fstat(file.get(), &opened) == 0 && named.st_dev == opened.st_dev &&
           named.st_ino == opened.st_ino;
}

std::uint64_t lengthOf(const Descriptor& file) {
    return static_cast<std::uint64_t>(std::max<off_t>(lseek(file.get(), 0, SEEK_END), 0));
}

std::string bytesAt(const Descriptor& file, const std::filesystem::path& path, std::uint64_t offset,
                    std::size_t count) {
    std::string bytes(count, '\0');
    for (std::size_t done = 0; done < count;) {
        const ssize_t got = pread(file.get(), &bytes[done], count - done, static_cast<off_t>(offset + done));
        if (got == 0) break;
        if (got < 0 && errno != EINTR) {
            throw Error(fmt::format("cannot read {}: {}; try again, or delete it to start afresh", path.string(),
                                    lastSystemError()),
                        Error::Kind::environment);
        }
        if (got > 0) done += static_cast<std::size_t>(got);
    }
    return bytes;
}

}  // namespace

std::filesystem::path Journal::pathFor(const std::filesystem::path& output) { return besideOutput(output, ".journal"); }

std::filesystem::path Journal::draftFor(const std::filesystem::path& output) { return besideOutput(output, ".draft"); }

Journal::Journal(std::filesystem::path output, Warn warn)
    : output_(std::move(output)), path_(pathFor(output_)), warn_(std::move(warn)) {
    do {
        file_ = Descriptor(open(path_.c_str(), O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666));
        if (file_.get() < 0) {
            throw Error(fmt::format("cannot write {}: {}", path_.string(), lastSystemError()),
                        Error::Kind::environment);
        }
        lock();
    } while (!stillNames(path_, file_));
    holdsWork_ = lengthOf(file_) > 0;
}

Journal::~Journal() {
    if (!holdsWork_ && stillNames(path_, file_)) unlink(path_.c_str());
}

void Journal::lock() {
    // A bake that has just been killed may take a moment to let go: the ranks of a killed mpirun live on for a second.
    constexpr int kTries = 60;
    constexpr std::chrono::milliseconds kPause(50);
    for (int tries = 1; !(isLocked_ = flock(file_.get(), LOCK_EX | LOCK_NB) == 0); ++tries) {
        if (errno != EWOULDBLOCK && errno != EINTR) {
            warn_(fmt::format("cannot lock {}: {}; a second bake to the same output will not be refused",
                              path_.string(), lastSystemError()));
            return;
        }
        if (tries == kTries) {
            throw Error(fmt::format("another bake is writing {} and has locked {}; wait for it, stop it, or choose "
                                    "another output",
                                    output_.string(), path_.string()),
                        Error::Kind::environment);
        }
        std::this_thread::sleep_for(kPause);
    }
}

std::optional<Journal::Entry> Journal::read(std::uint64_t& offset, std::uint64_t size, std::uint64_t seed) const {
    constexpr std::size_t kFrameBytes = kEntryHeadBytes + kEntryChecksumBytes;
    const std::uint64_t start = std::exchange(offset, size);
    if (start + kFrameBytes > size) return std::nullopt;
    const std::uint64_t length = WrittenReader(bytesAt(file_, path_, start, sizeof(length))).u64();
    if (length > size - start - kFrameBytes) return std::nullopt;
    offset = start + kFrameBytes + length;

    const std::string bytes = bytesAt(file_, path_, start, kFrameBytes + length);
    WrittenReader reader(bytes);
    reader.u64();
    Entry entry{reader.u8(), reader.u32(), std::string(detail::asText(reader.take(length)))};
    if (reader.u64() != XXH3_64bits_withSeed(bytes.data(), kEntryHeadBytes + length, seed)) return std::nullopt;
    return entry;
}

std::uint64_t Journal::readAll(const PlanIdentity& plan, std::uint64_t size) {
    std::uint64_t offset = kJournalMagic.size();
    const std::optional<Entry> first =
        bytesAt(file_, path_, 0, offset) == kJournalMagic ? read(offset, size, 0) : std::nullopt;
    if (!first) {
        warn_(fmt::format("{} is damaged, so the bake starts afresh", path_.string()));
        return 0;
    }
    WrittenReader reader(first->bytes);
    if (const std::string difference = differenceOf(readIdentity(reader), plan); !difference.empty()) {
        warn_(fmt::format("{} is from {}, so the bake starts afresh", path_.string(), difference));
        return 0;
    }
    std::uint64_t end = offset;
    while (offset < size) {
        if (std::optional<Entry> entry = read(offset, size, seed_)) {
            found_.push_back(std::move(*entry));
            end = offset;
        }
    }
    return end;
}

void Journal::resume(const PlanIdentity& plan) {
    ByteWriter identity;
    writeIdentity(plan, identity);
    seed_ = hashOf(plan);

    const std::uint64_t size = lengthOf(file_), end = size > 0 ? readAll(plan, size) : 0;
    holdsWork_ = !found_.empty();
    if (end < size && ftruncate(file_.get(), static_cast<off_t>(end)) != 0) {
        cause_ = errno;
        throw failure();
    }
    if (end == 0) write(std::string(kJournalMagic) + journalEntry(RoundKind::cells, 0, identity.bytes, 0));
    syncer_ = std::jthread([this](const std::stop_token& stop) { syncUntil(stop); });
}

Records Journal::takeRecords(RoundKind round, std::size_t jobs) {
    Records records(jobs);
    for (Entry& entry : found_) {
        if (RoundKind{entry.round} == round && entry.job < jobs) records[entry.job] = std::move(entry.bytes);
    }
    return records;
}

void Journal::append(RoundKind round, Job job, std::string_view record) {
    PVSBAKE_ASSERT(syncer_.joinable(), "a journal knows its plan before it takes a record");
    const std::string entry = journalEntry(round, job, record, seed_);
    const std::scoped_lock lock(mutex_);
    write(entry);
    holdsWork_ = true;
}

void Journal::write(std::string_view bytes) {
    // Nothing may follow half an entry, for it could not be found again.
    if (cause_ == 0 && !file_.writeAll(bytes)) cause_ = errno;
    if (cause_ != 0) throw failure();
}

void Journal::syncUntil(const std::stop_token& stop) {
    std::condition_variable_any alarm;
    std::unique_lock lock(mutex_);
    while (!alarm.wait_for(lock, stop, std::chrono::seconds(1), [&] { return stop.stop_requested(); })) {
        lock.unlock();
        // A network disk may say only now that it is full. EINVAL is a file system with nothing to flush.
        const int cause = fdatasync(file_.get()) == 0 || errno == EINVAL ? 0 : errno;
        lock.lock();
        if (cause_ == 0) cause_ = cause;
    }
}

Error Journal::failure() const {
    return Error(fmt::format("cannot write {}: {}; the cells in it are kept, and the same command resumes from them",
                             path_.string(), std::generic_category().message(cause_)),
                 Error::Kind::environment);
}

void Journal::publish(std::string_view contents) {
    try {
        writeOutput(output_, contents, isLocked_ ? draftFor(output_) : std::filesystem::path());
    } catch (const Error& error) {
        throw Error(fmt::format("{}; the cells are kept in {}, and the same command resumes from them", error.what(),
                                path_.string()),
                    error.kind());
    }
    // The new name must be on the disk before the journal leaves it.
    const Descriptor folder(open(std::filesystem::absolute(path_).parent_path().c_str(), O_RDONLY | O_CLOEXEC));
    fsync(folder.get());
    discard();
}

}  // namespace pvsbake
