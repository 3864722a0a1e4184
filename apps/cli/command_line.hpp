#pragma once

#include <functional>
#include <string>
#include <vector>

#include "options/options.hpp"

namespace CLI {
class App;
}  // namespace CLI

namespace pvsbake {

constexpr int kExitDone = 0, kExitCheckFailed = 1, kExitBadInput = 2, kExitEnvironment = 3;

/// A subcommand. This is the only door to CLI11, which is slow to compile and lets `nan` pass for a number.
/// Keep the options' targets in a shared_ptr that the action holds.
class Command final : public Options {
public:
    Command(CLI::App* app, int* exitCode) : app_(app), exitCode_(exitCode) {}

    [[nodiscard]] Command subcommand(const std::string& name, const std::string& summary);
    /// A command line for the end of the help.
    void example(const std::string& line);
    /// What to run. It returns the exit code or throws Error.
    void action(std::function<int()> run);

    /// After the parse: the long names of the options that the command line or a settings file gave.
    [[nodiscard]] std::vector<std::string> given() const;
    /// After the parse: the file given with --config. Empty if there is none, or if it was a pipe.
    [[nodiscard]] std::string configFile() const;

    Option flag(const std::string& name, bool& target, const std::string& help) override;

private:
    Option one(const std::string& name, std::string& target, const std::string& help, Kind kind) override;
    Option many(const std::string& name, std::vector<std::string>& target, const std::string& help, Kind kind) override;
    Option parsed(const usage::OptionSpec& spec, const Parse& parse) override;

    CLI::App* app_;
    int* exitCode_;
};

/// Declares the positional arguments that BakedScene takes. `files` must outlive the parse.
void declareSceneAndBakedFile(Command& command, std::vector<std::string>& files);

/// Lets `declare` add the subcommands, runs the chosen one, prints any error and returns the exit code.
int runCommandLine(int argc, char** argv, const std::function<void(Command&)>& declare);

}  // namespace pvsbake
