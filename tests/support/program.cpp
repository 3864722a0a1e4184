#include "support/program.hpp"

#include <fmt/core.h>
#include <sys/wait.h>

#include <cstdlib>
#include <stdexcept>

#include "base/files.hpp"
#include "base/text.hpp"

namespace pvsbake::test {

Workspace::Workspace() {
    std::string pattern = std::filesystem::temp_directory_path() / "pvsbake-test-XXXXXX";
    if (mkdtemp(pattern.data()) == nullptr) throw std::runtime_error("cannot make a temporary folder");
    folder_ = pattern;
}

Workspace::~Workspace() {
    std::error_code ignored;
    std::filesystem::remove_all(folder_, ignored);
}

void Workspace::write(const std::string& name, const std::string& contents) const {
    std::filesystem::create_directories(path(name).parent_path());
    replaceFile(path(name), contents);
}

std::string Workspace::read(const std::string& name) const { return readFile(path(name)); }

Outcome Workspace::run(const std::string& arguments, const std::string& environment) const {
    return runBeside("pvsbake", arguments, environment);
}

Outcome Workspace::runBeside(const std::string& program, const std::string& arguments,
                             const std::string& environment) const {
    const std::string path = std::filesystem::path(PVSBAKE_PROGRAM).replace_filename(program);
    const int status = std::system(fmt::format("cd {} && ({} {} {}) </dev/null >.out 2>.err",
                                               forShell(folder_.string()), environment, forShell(path), arguments)
                                       .c_str());
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read(".out"), read(".err")};
}

}  // namespace pvsbake::test
