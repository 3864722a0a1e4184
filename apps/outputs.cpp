#include "outputs.hpp"

#include <csignal>

#include "base/files.hpp"

namespace pvsbake {

void prepareOutputs(const std::vector<std::filesystem::path>& outputs, std::vector<std::filesystem::path> inputs) {
    std::signal(SIGXFSZ, SIG_IGN);
    for (const std::filesystem::path& output : outputs) {
        if (output.empty() && &output != outputs.data()) continue;
        for (const std::filesystem::path& input : inputs) requireDistinct(output, input);
        requireWritable(output);
        inputs.push_back(output);
    }
}

}  // namespace pvsbake
