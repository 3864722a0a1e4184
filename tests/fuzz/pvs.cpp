// The .pvs reader: any bytes give an Error or a level whose answers are well formed, and no damage passes unnoticed.
//
// An input is a .pvs file. Its size and checksum are put right first, so that mutations reach the tables. The corpus
// has files whose zstd frames are stored uncompressed, so that they also reach what the frames hold.

#include <xxhash.h>

#include <algorithm>
#include <functional>
#include <limits>
#include <vector>

#include "pvsbake/runtime.hpp"
#include "runtime/format.hpp"
#include "target.hpp"

namespace pvsbake::test {
namespace {

using File = std::vector<std::byte>;

#ifdef PVSBAKE_FUZZ_REPLAY
constexpr bool kIsReplay = true;
#else
constexpr bool kIsReplay = false;
#endif

File sealed(File file) {
    if (file.size() < format::kHeaderBytes + format::kChecksumBytes) return file;
    const auto put = [&](std::size_t offset, std::uint64_t value) {
        for (std::size_t i = 0; i < 8; ++i) file[offset + i] = static_cast<std::byte>(value >> (8 * i));
    };
    const std::size_t body = file.size() - format::kChecksumBytes;
    put(format::kHeaderBytes - 8, file.size());
    put(body, XXH3_64bits(file.data(), body));
    return file;
}

template <class Id>
void checkList(std::span<const Id> ids, std::uint32_t count) {
    require(std::adjacent_find(ids.begin(), ids.end(), std::greater_equal<>()) == ids.end(), "a list rises");
    require(ids.empty() || static_cast<std::uint32_t>(ids.back()) < count, "a list holds only what exists");
}

void checkEye(const BakedLevel& level, Cursor& cursor, const Point& eye) {
    constexpr std::uint32_t kMostObjects = 16;
    const std::optional<CellId> cell = cursor.moveTo(eye);
    require(cell == level.findCell(eye), "the cursor and the level agree on the cell");
    checkList(cursor.visibleCells(), level.cellCount());
    const std::span<const ObjectId> objects = cursor.visibleObjects();
    checkList(objects, level.objectCount());
    require(cell || objects.size() == level.objectCount(), "an eye in no cell sees every object");
    for (std::uint32_t number = 0; number < std::min(level.objectCount(), kMostObjects); ++number) {
        const ObjectId object{number};
        require(cursor.maySee(object) == std::binary_search(objects.begin(), objects.end(), object),
                "the test agrees with the list");
        const std::string name(level.objectName(object));
        require(level.objectName(object) == name, "every byte of a name can be read");
        require(cursor.maySee(level.objectBounds(object)) || (cell && level.hasOcclusionMaps()),
                "only a cell's map hides a box");
        require(cursor.maySee(level.objectBounds(object).low, 1) || cell, "only a cell's map hides a sphere");
    }
    const std::span<const ObjectId> unmapped = cursor.cull({}, {.gom = false}).objects;
    require(std::includes(unmapped.begin(), unmapped.end(), objects.begin(), objects.end()),
            "with no map and no frustum, culling keeps the PVS");
    checkList(cursor.cull(Frustum::perspective(eye, {1, 0, 0}, {0, 1, 0}, 1, 1)).objects, level.objectCount());
    std::array<CellId, 2> room{};
    for (const CellId near : level.cellsNear(eye, 4, room)) checkList(cursor.prefetch(near), level.objectCount());
}

/// Returns false if the file is refused.
bool checkAnswers(const File& file) {
    constexpr std::uint32_t kMostCells = 40;  // More than one block of rows.
    try {
        const BakedLevel level(file);
        Cursor cursor(level);
        checkEye(level, cursor, {std::numeric_limits<double>::quiet_NaN(), 0, 0});
        for (std::uint32_t cell = 0; cell < std::min(level.cellCount(), kMostCells); ++cell) {
            const auto [low, high] = level.cellBounds(CellId{cell});
            checkEye(level, cursor, high);
            checkEye(level, cursor, {(low[0] + high[0]) / 2, (low[1] + high[1]) / 2, (low[2] + high[2]) / 2});
        }
        return true;
    } catch (const Error&) {
        return false;
    }
}

/// Flips one bit, and cuts the file off at the same place.
void checkDamageIsRefused(File file, std::size_t bit) {
    const auto opens = [](const File& bytes) {
        try {
            const BakedLevel level(bytes);
            return true;
        } catch (const Error&) {
            return false;
        }
    };
    require(!opens({file.begin(), file.begin() + static_cast<std::ptrdiff_t>(bit / 8)}), "a cut file is refused");
    file[bit / 8] ^= std::byte{1} << (bit % 8);
    require(!opens(file), "a flipped bit is refused");
}

void checkFile(const File& input) {
    const File file = sealed(input);
    const bool isGood = checkAnswers(file);
    if (isGood) checkDamageIsRefused(file, XXH3_64bits(file.data(), file.size()) % (8 * file.size()));
    // What came already sealed is no mutation, but a whole file of the corpus.
    if (!kIsReplay || file != input) return;
    require(isGood, "a whole file is read");
    for (std::size_t bit = 0; bit < 8 * file.size(); ++bit) checkDamageIsRefused(file, bit);
}

}  // namespace
}  // namespace pvsbake::test

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    const auto bytes = std::as_bytes(std::span(data, size));
    pvsbake::test::checkFile({bytes.begin(), bytes.end()});
    return 0;
}
