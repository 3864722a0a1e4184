#include "bake/door_looker.hpp"

#include <algorithm>
#include <set>

#include "bake/tuning.hpp"

namespace pvsbake {

DoorLooker::DoorLooker(const SweepMethod& method, const Scene& scene, std::span<const Door> doors,
                       const Sharing& sharing, std::size_t columns, const MapEncoder* maps)
    : sweeper_(method),
      scene_(scene),
      gates_(method.graphs()[0].graph->gates),
      doors_(doors),
      sharing_(sharing),
      maps_(maps),
      shut_(doors.size()),
      seen_(columns, Look::kSettled),
      gatesMet_(gates_.size()) {
    for (std::uint32_t door = 0; door < doors.size(); ++door) {
        for (const std::uint32_t object : doors[door].objects) doorOfObject_[object] = door;
    }
}

std::vector<std::vector<DoorLayer>> DoorLooker::layersOf(const DoorQuestion& question) {
    std::vector<std::vector<DoorLayer>> answers(std::max<std::size_t>(question.parts.size(), 1));
    const std::vector<std::uint32_t> chosen = chooseDoors(question);
    if (chosen.empty()) return answers;

    std::vector<Draft> drafts;
    std::vector<std::uint32_t> met;
    const auto sweep = [&](Draft& draft, std::optional<std::uint32_t> gate) {
        sweepInto(draft, question, gate);
        // No line gets to a door that is not in the PVS.
        std::erase_if(draft.gates,
                      [&](const auto& entry) { return !std::ranges::binary_search(chosen, gates_[entry.first].door); });
        for (const auto& [next, bits] : draft.gates) {
            if (!gates_[next].isSwing() && std::ranges::find(met, next) == met.end()) met.push_back(next);
        }
    };
    sweep(drafts.emplace_back(
              startDraft(question, 0, std::min(tuning::kShutMapLevel, SweepMethod::kMapLevel - question.coarseness))),
          std::nullopt);
    for (std::size_t done = 0; done < met.size();) {
        const std::uint32_t gate = met[done++], door = gates_[gate].door;
        auto draft = std::ranges::find(drafts.begin() + 1, drafts.end(), door, &Draft::door);
        if (draft == drafts.end()) draft = drafts.insert(draft, startDraft(question, door, tuning::kDoorMapLevel));
        sweep(*draft, gate);
    }
    for (std::size_t i = 0; i < answers.size(); ++i)
        answers[i] = layersFor(question.parts.empty() ? 0 : i + 1, drafts, question);
    return answers;
}

std::vector<std::uint32_t> DoorLooker::chooseDoors(const DoorQuestion& question) {
    std::set<std::uint32_t> inView;
    for (const std::uint32_t object : question.objects) {
        if (!scene_.objects[object].door.empty()) inView.insert(doorOfObject_.at(object));
    }
    std::vector<std::uint32_t> chosen(inView.begin(), inView.end());
    std::ranges::fill(shut_, 1);
    std::ranges::stable_sort(chosen, {}, [&](std::uint32_t door) {
        const Box& box = doors_[door].shut;
        return question.cell.exteriorDistance(box) / std::max(box.diagonal().norm(), 1e-30);
    });
    for (; chosen.size() >= format::kMostLayers; chosen.pop_back()) shut_[chosen.back()] = 0;
    std::ranges::sort(chosen);
    return chosen;
}

DoorLooker::Draft DoorLooker::startDraft(const DoorQuestion& question, std::uint32_t door, int mapLevel) const {
    Draft draft{door, std::vector<std::uint8_t>(question.members.size())};
    for (std::size_t i = 0; i < draft.seen.size() && question.targets.empty(); ++i)
        draft.seen[i] = scene_.objects[question.members[i]].alwaysVisible ? Look::kSettled : 0;
    for (std::size_t i = 0; i <= question.parts.size() && maps_ != nullptr; ++i) {
        BarrierDepths& depths = draft.depths.emplace_back(mapLevel);
        for (std::size_t face = 0; face < format::kFaces; ++face) std::ranges::fill(depths.face(face), 0.0F);
    }
    return draft;
}

void DoorLooker::sweepInto(Draft& draft, const DoorQuestion& question, std::optional<std::uint32_t> gate) {
    const auto depthsOf = [&](std::size_t answer) { return draft.depths.empty() ? nullptr : &draft.depths[answer]; };
    std::vector<LookPart> parts;
    for (const Box& box : question.parts) parts.push_back({box, depthsOf(parts.size() + 1)});
    for (std::size_t i = 0; i < draft.seen.size(); ++i) seen_[question.members[i]] = draft.seen[i];
    SweepJob job{{question.cell, question.rooms, seen_, depthsOf(0), parts}, question.targets};
    job.coarseness = std::max(question.coarseness, gate ? tuning::kDoorCoarseness : 0);
    job.raisesDepths = true;
    job.shutDoors = shut_;
    job.gatesMet = gatesMet_;
    job.fromGate = gate;
    sweeper_.sweep(job);
    for (std::size_t i = 0; i < draft.seen.size(); ++i)
        draft.seen[i] = std::exchange(seen_[question.members[i]], Look::kSettled);
    for (std::uint32_t met = 0; met < gatesMet_.size(); ++met) {
        if (gatesMet_[met] != 0) draft.gates[met] |= std::exchange(gatesMet_[met], 0);
    }
}

std::vector<DoorLayer> DoorLooker::layersFor(std::size_t answer, std::span<const Draft> drafts,
                                             const DoorQuestion& question) const {
    const unsigned bit = 1U << answer;
    std::vector<const Draft*> used{drafts.data()};
    std::vector<DoorLayer> layers;
    std::vector<std::vector<std::uint32_t>> members;
    for (std::size_t i = 0; i < used.size(); ++i) {
        const Draft& draft = *used[i];
        DoorLayer& layer = layers.emplace_back(DoorLayer{draft.door, 0, {}, {}});
        if (maps_ != nullptr) layer.map = maps_->facesOf(draft.depths[answer]);
        std::vector<std::uint32_t>& own = members.emplace_back();
        for (std::size_t member = 0; member < draft.seen.size(); ++member) {
            if ((draft.seen[member] & bit) != 0) own.push_back(question.members[member]);
        }
        if (question.targets.empty()) sharing_.complete(own);
        for (const auto& [gate, bits] : draft.gates) {
            if ((bits & bit) == 0 || gates_[gate].isSwing()) continue;
            const Draft* const next = &*std::ranges::find(drafts.subspan(1), gates_[gate].door, &Draft::door);
            const auto place = static_cast<std::size_t>(std::ranges::find(used, next) - used.begin());
            if (place == used.size()) used.push_back(next);
            layer.leadsTo |= std::uint64_t{1} << place;
        }
    }

    // An open leaf may show where the shut one does not. While there is room, that is a layer of the door's too.
    const std::string noMap(maps_ != nullptr ? 2 * format::kFaces : 0, '\0');
    std::map<std::uint32_t, std::size_t> layerOfSwing;
    for (std::size_t i = 0; i < used.size() && question.targets.empty(); ++i) {
        for (const auto& [gate, bits] : used[i]->gates) {
            std::vector<std::uint32_t> leaves = gates_[gate].leaves;
            sharing_.complete(leaves);
            if ((bits & bit) == 0 || std::ranges::includes(members[i], leaves) ||
                std::ranges::includes(members[0], leaves)) {
                continue;
            }
            if (!layerOfSwing.contains(gate) && layers.size() < format::kMostLayers) {
                layerOfSwing[gate] = layers.size();
                layers.push_back({gates_[gate].door, 0, PackedRow(leaves), noMap});
            }
            if (layerOfSwing.contains(gate)) {
                layers[i].leadsTo |= std::uint64_t{1} << layerOfSwing[gate];
            } else {
                std::vector<std::uint32_t> both;
                std::ranges::set_union(members[i], leaves, std::back_inserter(both));
                members[i] = std::move(both);
            }
        }
    }
    for (std::size_t i = 0; i < members.size(); ++i) layers[i].members = PackedRow(members[i]);
    if (layers.size() == 1) layers.clear();
    return layers;
}

}  // namespace pvsbake
