// The other forms of a level that tools ask for.

#include "runtime/contents.hpp"

namespace pvsbake::detail {

BakedLevel Contents::copyOf(const BakedLevel& level, Contents contents) {
    // The original may be what keeps the bytes.
    const auto both = std::make_shared<std::pair<BakedLevel, Contents>>(level, std::move(contents));
    BakedLevel copy;
    copy.contents_ = {both, &both->second};
    return copy;
}

BakedLevel Contents::withDoorsShut(const BakedLevel& level, std::vector<std::uint8_t> shut) {
    Contents contents = of(level);
    contents.doorsShutAtFirst = std::move(shut);
    return copyOf(level, std::move(contents));
}

Contents Contents::withPiecesAsObjects() const {
    Contents view = *this;
    const auto spread = [&]<class Item>(std::vector<Item>& byObject) {
        std::vector<Item> byPiece;
        for (const ObjectId owner : std::span(pieces.owners).first(byObject.empty() ? 0 : pieces.size()))
            byPiece.push_back(byObject[static_cast<std::size_t>(owner)]);
        byObject = std::move(byPiece);
    };
    spread(view.names);
    spread(view.nodes);
    spread(view.isOccluder);
    const auto renumber = [&](std::vector<ObjectId>& objects) {
        std::vector<ObjectId> renumbered;
        for (const ObjectId object : objects) {
            for (const PieceId piece : pieces.of(object)) renumbered.push_back(static_cast<ObjectId>(piece));
        }
        objects = std::move(renumbered);
    };
    for (std::vector<ObjectId>* objects : {&view.allObjects, &view.alwaysVisible, &view.moving}) renumber(*objects);
    for (std::vector<ObjectId>& model : view.models) renumber(model);
    for (StoredDoor& door : view.doors) renumber(door.objects);
    view.objectBounds = pieces.bounds;
    view.objectTriangles = pieces.triangles;
    view.pieces = PieceTable(pieces.size());
    view.pieces.fillIn(view.objectBounds, view.objectTriangles);
    return view;
}

}  // namespace pvsbake::detail
