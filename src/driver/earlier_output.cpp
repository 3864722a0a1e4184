#include "driver/earlier_output.hpp"

#include "bake/parts.hpp"
#include "base/files.hpp"
#include "file/edit_notes.hpp"
#include "file/stored_advice.hpp"
#include "runtime/contents.hpp"

namespace pvsbake {

std::optional<EarlierOutput> EarlierOutput::read(const std::filesystem::path& path, std::optional<Shard> shard) {
    if (std::error_code ignored; isStream(path) || !std::filesystem::is_regular_file(path, ignored))
        return std::nullopt;
    try {
        const std::string bytes = readFile(path, beginsAsBaked);
        EarlierOutput earlier;
        if (shard) {
            const PartLabel label = labelOfPart(bytes);
            if (label.shard != *shard) return std::nullopt;
            earlier.identity = label.plan.bake;
            earlier.summary.totals = label.totals;
        } else {
            const detail::Contents contents(std::as_bytes(std::span(bytes)));
            earlier.identity = identityOfFile(bytes, contents);
            earlier.isUpdated = updatesOfFile(bytes) > 0;
            earlier.summary.measure(contents);
            earlier.summary.totals.advice = adviceOfFile(bytes, contents.names.size());
        }
        earlier.summary.upToDate = true;
        earlier.summary.cellsResumed = earlier.summary.totals.cells;
        earlier.summary.bytes = bytes.size();
        return earlier;
    } catch (const Error&) {
        return std::nullopt;  // Whatever is wrong with it, a bake mends it.
    }
}

}  // namespace pvsbake
