#include "driver/bake_order.hpp"

#include <fmt/core.h>

#include <charconv>

#include "base/text.hpp"
#include "driver/build_tool.hpp"

namespace pvsbake {

void BakeOrder::declare(Options& options) {
    options.output("-o,--output", output, "The file to write").required();
    bake.declare(options);
    scene.declare(options);
    advice.declare(options);
    options.integer("--threads", threads, 0, 1024, "0 uses every core; the result is the same");
    options.text("--shard", shardText, "I/N: bake only share I of N, counted from 0, into a part for 'pvsbake merge'");
    options.inputs("--part", parts, "With --cell-to-cell: a part of the same bake without it, to take cells from");
    options.flag("--if-stale", ifStale, "Do nothing if the output is from the same scene, settings and baker");
    options.input("--update", update, "Keep the cells of this earlier bake that the scene's changes leave alone");
    options.flag("--watch", watch, "Stay, and update the output whenever the scene is exported again");
    options.output("--depfile", depfile, "Also list the files that were read in this file, for Make or Ninja");
    options.choice("--depfile-for", depfileFor, buildToolNames(), "What reads the depfile; auto is what runs the bake");
    options.output("--report", summaryFile, "Also write the summary to this JSON file");
    options.flag("--quiet", quiet, "Print only warnings and errors");
}

std::optional<Shard> BakeOrder::shard() const {
    if (shardText.empty()) return std::nullopt;
    const auto whole = [](std::string_view digits, std::uint32_t& number) {
        const auto [end, failure] = std::from_chars(digits.data(), digits.data() + digits.size(), number);
        return failure == std::errc() && end == digits.data() + digits.size();
    };
    Shard shard;
    const std::size_t slash = shardText.find('/');
    if (slash == std::string::npos || !whole(shardText.substr(0, slash), shard.index) ||
        !whole(shardText.substr(slash + 1), shard.count) || shard.index >= shard.count ||
        shard.count > Shard::kMostCount) {
        throw Error(fmt::format("--shard takes I/N, with I from 0 to N - 1 and N at most {}, such as 0/4, not '{}'",
                                withCommas(Shard::kMostCount), shardText));
    }
    return shard;
}

}  // namespace pvsbake
