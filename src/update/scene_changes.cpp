#include "update/scene_changes.hpp"

#include <algorithm>
#include <numeric>
#include <set>
#include <tuple>

#include "scene/doors.hpp"

namespace pvsbake::update {
namespace {

/// Pairs off those of `before` and `after` whose keys are equal, in order, and leaves the rest in the lists.
template <class KeyBefore, class KeyAfter, class Pair>
void pairOff(std::vector<std::uint32_t>& before, std::vector<std::uint32_t>& after, const KeyBefore& keyBefore,
             const KeyAfter& keyAfter, const Pair& pair) {
    std::ranges::stable_sort(before, {}, keyBefore);
    std::ranges::stable_sort(after, {}, keyAfter);
    std::vector<std::uint32_t> leftBefore, leftAfter;
    for (std::size_t i = 0, j = 0; i < before.size() || j < after.size();) {
        if (j == after.size() || (i < before.size() && keyBefore(before[i]) < keyAfter(after[j]))) {
            leftBefore.push_back(before[i++]);
        } else if (i == before.size() || keyAfter(after[j]) < keyBefore(before[i])) {
            leftAfter.push_back(after[j++]);
        } else {
            pair(before[i++], after[j++]);
        }
    }
    std::ranges::sort(before = std::move(leftBefore));
    std::ranges::sort(after = std::move(leftAfter));
}

}  // namespace

SceneChanges::SceneChanges(const EarlierBake& earlier, const Scene& scene, std::span<const ObjectNote> notes)
    : objectNow(earlier.notes.objects.size(), kGone), gone(objectNow.size()), added(notes.size()) {
    std::iota(gone.begin(), gone.end(), 0U);
    std::iota(added.begin(), added.end(), 0U);
    const auto hashBefore = [&](std::uint32_t object) { return earlier.notes.objects[object].hash >> 1U; };
    const auto hashAfter = [&](std::uint32_t object) { return notes[object].hash >> 1U; };
    const auto nameBefore = [&](std::uint32_t object) { return std::string_view(earlier.file.names[object]); };
    const auto nameAfter = [&](std::uint32_t object) { return std::string_view(scene.objects[object].name); };
    pairOff(
        gone, added, [&](std::uint32_t object) { return std::pair(hashBefore(object), nameBefore(object)); },
        [&](std::uint32_t object) { return std::pair(hashAfter(object), nameAfter(object)); },
        [&](std::uint32_t before, std::uint32_t after) { objectNow[before] = after; });
    // The story is of whole objects, whose pieces share a name.
    std::set<std::string_view> renamed, told;
    pairOff(gone, added, hashBefore, hashAfter, [&](std::uint32_t before, std::uint32_t after) {
        objectNow[before] = after;
        renamed.insert(nameAfter(after));
    });
    story.renamed = renamed.size();
    const std::set<std::string_view> namesBefore(earlier.file.names.begin(), earlier.file.names.end());
    std::set<std::string_view> namesAfter;
    for (const Object& object : scene.objects) namesAfter.insert(object.name);
    const auto tell = [&](std::string_view name, std::vector<std::string>& list) {
        if (told.insert(name).second) list.emplace_back(name);
    };
    for (const std::uint32_t piece : added)
        tell(nameAfter(piece), namesBefore.contains(nameAfter(piece)) ? story.changed : story.added);
    for (const std::uint32_t piece : gone)
        tell(nameBefore(piece), namesAfter.contains(nameBefore(piece)) ? story.changed : story.removed);

    // A leaf's hash covers its whole door, so the door that has it now is just like the earlier one.
    std::vector<std::uint32_t> doorOfObject(notes.size(), kGone);
    const std::vector<Door> doors = doorsOf(scene);
    for (std::uint32_t door = 0; door < doors.size(); ++door) {
        for (const std::uint32_t leaf : doors[door].objects) doorOfObject[leaf] = door;
    }
    for (const detail::StoredDoor& door : earlier.file.doors) {
        const std::uint32_t leaf = door.objects.empty() ? kGone : objectNow[static_cast<std::size_t>(door.objects[0])];
        doorNow.push_back(leaf == kGone ? kGone : doorOfObject[leaf]);
    }
}

}  // namespace pvsbake::update
