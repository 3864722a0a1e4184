#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace pvsbake::test {

struct Outcome {
    int exitCode = 0;
    std::string out, err;
};

/// A temporary folder in which to run the built program.
class Workspace {
public:
    Workspace();
    Workspace(const Workspace&) = delete;
    Workspace& operator=(const Workspace&) = delete;
    ~Workspace();

    [[nodiscard]] std::filesystem::path path(const std::string& name) const { return folder_ / name; }
    void write(const std::string& name, const std::string& contents) const;
    [[nodiscard]] std::string read(const std::string& name) const;
    /// Runs `pvsbake ARGUMENTS` through the shell. `environment` is such as "NAME=value".
    [[nodiscard]] Outcome run(const std::string& arguments, const std::string& environment = "") const;
    /// The same for another of the built programs.
    [[nodiscard]] Outcome runBeside(const std::string& program, const std::string& arguments,
                                    const std::string& environment = "") const;

private:
    std::filesystem::path folder_;
};

}  // namespace pvsbake::test
