#include "scene/gltf/pointers.hpp"

#include <fmt/core.h>

#include <charconv>

#include "scene/statements.hpp"

namespace pvsbake::gltf {
namespace {

/// What follows "/`list`/" in `text`, cut after the index. Both are empty if it does not begin so.
std::pair<std::string_view, std::string_view> indexAndRest(std::string_view text, std::string_view list) {
    const std::string start = fmt::format("/{}/", list);
    if (!text.starts_with(start)) return {};
    text.remove_prefix(start.size());
    const std::size_t end = std::min(text.find('/'), text.size());
    return {text.substr(0, end), text.substr(end)};
}

std::optional<std::size_t> indexIn(std::string_view text) {
    std::size_t index = 0;
    const auto [end, failure] = std::from_chars(text.data(), text.data() + text.size(), index);
    return failure == std::errc() && end == text.data() + text.size() ? std::optional(index) : std::nullopt;
}

void addAnimated(const Document& document, std::string_view list, std::vector<Pointer>& found) {
    for (const Field& animation : document["animations"].elements()) {
        for (const Field& channel : animation["channels"].elements()) {
            const Field target = channel["target"], sampler = animation["samplers"][channel["sampler"].wholeOr(0)];
            if (target["node"] && list == "nodes")
                found.push_back(
                    {target["node"].indexInto(document[list]), fmt::format("/{}", target["path"].text()), sampler});
            const Field pointer = target.extension("KHR_animation_pointer")["pointer"];
            const auto [number, rest] = indexAndRest(pointer.textOr(""), list);
            if (number.empty()) continue;
            const std::optional<std::size_t> index = indexIn(number);
            if (!index || *index >= document[list].size())
                pointer.fail(fmt::format("the file has no {}", excerpt(pointer.text())));
            found.push_back({index, std::string(rest), sampler});
        }
    }
}

/// The constant in a graph node's `configuration` or `values`, or null. Drafts of the extension have a list of entries
/// with an `id` there, and a bare value.
const Json* constantIn(const Field& sockets, std::string_view id) {
    if (!sockets) return nullptr;
    Field socket = sockets.json().is_object() ? sockets[id] : Field();
    for (const Field& entry : sockets.json().is_array() ? sockets.elements() : std::vector<Field>()) {
        if (entry["id"].textOr("") == id) socket = entry;
    }
    if (!socket || !socket["value"]) return nullptr;
    const Json& value = socket["value"].json();
    return !value.is_array() ? &value : value.empty() ? nullptr : &value[0];
}

/// `number` is one, or names a socket of `node` as in "{nodeIndex}". None if that socket has no constant.
std::optional<std::size_t> indexFrom(const Field& node, std::string_view number, std::string_view list) {
    if (number.size() < 2 || (number[0] != '{' && number[0] != '[')) return indexIn(number);
    const Json* const value = constantIn(node["values"], number.substr(1, number.size() - 2));
    if (value == nullptr) return std::nullopt;
    if (value->is_number_unsigned()) return value->get<std::size_t>();
    return value->is_string() ? indexIn(indexAndRest(value->get_ref<const std::string&>(), list).first) : std::nullopt;
}

void addScripted(const Document& document, const Field& graph, std::string_view list, std::vector<Pointer>& found) {
    for (const Field& node : graph["nodes"].elements()) {
        const Field operation =
            node["declaration"] ? graph["declarations"][node["declaration"].whole()]["op"] : node["type"];
        const Json* const pointer = constantIn(node["configuration"], "pointer");
        if (pointer == nullptr || !pointer->is_string() || operation.textOr("") == "pointer/get") continue;
        const auto [number, rest] = indexAndRest(pointer->get_ref<const std::string&>(), list);
        if (number.empty()) continue;
        // A graph may name what is not there, and then sets nothing.
        const std::optional<std::size_t> index = indexFrom(node, number, list);
        if (!index || *index < document[list].size()) found.push_back({index, std::string(rest), {}});
    }
}

}  // namespace

std::vector<Pointer> pointersInto(const Document& document, std::string_view list) {
    std::vector<Pointer> found;
    addAnimated(document, list, found);
    const Field behaviour = document.root().extension("KHR_interactivity");
    // Drafts have one graph, in the place of the list.
    addScripted(document, behaviour, list, found);
    for (const Field& graph : behaviour["graphs"].elements()) addScripted(document, graph, list, found);
    return found;
}

}  // namespace pvsbake::gltf
