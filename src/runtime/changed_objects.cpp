#include "runtime/changed_objects.hpp"

#include <iterator>

namespace pvsbake::detail {

ChangedObjects::ChangedObjects(const Contents& file)
    : file_(file), said_(file.allObjects.size()), listed_(file.allObjects.size()) {
    unculled_.reserve(file.allObjects.size());
    unculledPieces_.reserve(file.pieces.size());
}

void ChangedObjects::set(ObjectId object, bool changed) noexcept {
    if (has(object) == changed) return;
    said_[static_cast<std::size_t>(object)] = changed ? 1 : 0;
    count_ = changed ? count_ + 1 : count_ - 1;
    isListed_ = false;
}

std::span<const ObjectId> ChangedObjects::unculled() noexcept {
    if (isListed_) return unculled_;
    listed_.clear();
    for (std::size_t number = 0; number < said_.size(); ++number) {
        if (said_[number] != 0) listed_.insert(number);
    }
    // Which level the game draws is not known, so one that has changed stands for its whole model.
    for (const std::vector<ObjectId>& model : file_.models) {
        if (std::ranges::none_of(model, [&](ObjectId object) { return has(object); })) continue;
        for (const ObjectId object : model) listed_.insert(static_cast<std::size_t>(object));
    }
    unculled_.clear();
    listed_.forEachIn(0, said_.size(), [&](std::size_t number) { unculled_.push_back(file_.allObjects[number]); });
    isListed_ = true;
    return unculled_;
}

void ChangedObjects::addTo(const VisibleSet& set, VisibleSet& both) noexcept {
    unculledPieces_.clear();
    for (const ObjectId object : unculled())
        std::ranges::copy(file_.pieces.of(object), std::back_inserter(unculledPieces_));
    both.pieces.clear();
    std::ranges::set_union(set.pieces, unculledPieces_, std::back_inserter(both.pieces));
    both.complete(file_);
}

}  // namespace pvsbake::detail
