#include <catch2/catch.hpp>
#include <cstdlib>
#include <new>

#include "random_level.hpp"

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace {

thread_local std::size_t allocations = 0;

/// Calls of operator new, and the bytes held through malloc, which zstd would use.
std::pair<std::size_t, std::size_t> heapState() {
#ifdef __GLIBC__
    return {allocations, mallinfo2().uordblks + mallinfo2().hblkhd};
#else
    return {allocations, 0};
#endif
}

}  // namespace

// Once these are inlined, GCC takes `free` for the wrong partner of `new`.
[[gnu::noinline]] void* operator new(std::size_t size, const std::nothrow_t&) noexcept {
    ++allocations;
    return std::malloc(std::max<std::size_t>(size, 1));
}
[[gnu::noinline]] void* operator new(std::size_t size) {
    if (void* memory = operator new(size, std::nothrow)) return memory;
    throw std::bad_alloc();
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t) noexcept { std::free(memory); }

TEST_CASE_METHOD(sample::OpenLevel, "no query allocates, not even a new cursor's first") {
    using namespace pvsbake;
    const auto atFirst = heapState();
    Cursor cursor(level, 3);
    const auto before = heapState();
    std::size_t answers = 0;
    for (int i = 0; i < 500; ++i) {
        const Point eye = anyEye();
        cursor.moveTo(eye);
        answers += cursor.cull(i % 2 == 0 ? Frustum{} : sample::randomFrustum(eye, random)).objects.size();
        cursor.setObjectChanged(ObjectId{static_cast<std::uint32_t>(i / 4)}, i % 4 == 1);
        answers += cursor.cull(Frustum::perspective(eye, {1, 0, 2}, {0, 1, 0}, 0.3, 5, 90, 0.8)).objects.size();
        answers += cursor.visibleObjects().size() + cursor.visibleCells().size() + cursor.visibleTriangles();
        answers += cursor.maySee(ObjectId{5}) + cursor.maySee(truth.objects[i]) + cursor.maySee({50, 0, 0}, 2);
        std::array<CellId, 3> room{};
        for (const CellId cell : level.cellsNear(eye, 4, room)) answers += cursor.prefetch(cell).size();
    }
    const auto after = heapState();
    CHECK(before.first > atFirst.first);  // The counter works.
    CHECK(after == before);
    CHECK(answers > 0);
}

TEST_CASE("changing a door allocates nothing, and nor do the answers after it") {
    using namespace pvsbake;
    const std::string name = GENERATE("rooms/doors.pvs", "format2/updated.pvs");
    const BakedLevel level = BakedLevel::open(PVSBAKE_SOURCE_DIR "/tests/runtime/released/" + name);
    Cursor cursor(level, 2);
    const auto before = heapState();
    std::array<std::size_t, 2> answers{};
    for (std::uint32_t cell = 0; cell < level.cellCount(); ++cell) {
        const auto [low, high] = level.cellBounds(CellId{cell});
        cursor.moveTo({(low[0] + high[0]) / 2, (low[1] + high[1]) / 2, (low[2] + high[2]) / 2});
        for (const bool open : {false, true}) {
            for (std::uint32_t door = 0; door < level.doorCount(); ++door) cursor.setDoorOpen(DoorId{door}, open);
            cursor.setObjectChanged(level.doorObjects(DoorId{0})[0], cell % 5 == 0);
            answers.at(open ? 1 : 0) +=
                cursor.cull(Frustum::perspective(low, {1, 1, 1}, {0, 1, 0}, 1, 2, 90, 0.9)).objects.size();
            answers.at(open ? 1 : 0) +=
                cursor.cull({}).objects.size() + cursor.visibleCells().size() + cursor.prefetch(CellId{0}).size();
        }
    }
    const auto after = heapState();
    CHECK(after == before);
    CHECK(answers[0] < answers[1]);
}
