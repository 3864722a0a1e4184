// Runs a fuzz target on each file in a folder, so that the corpus is checked without libFuzzer.

#include "base/files.hpp"
#include "target.hpp"

int main(int argc, char** argv) {
    pvsbake::test::require(argc == 2 && !std::filesystem::is_empty(argv[1]), "the argument is a folder of inputs");
    for (const auto& entry : std::filesystem::directory_iterator(argv[1])) {
        std::fprintf(stderr, "%s\n", entry.path().c_str());
        const std::string bytes = pvsbake::readFile(entry.path());
        LLVMFuzzerTestOneInput(reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size());
    }
    return 0;
}
