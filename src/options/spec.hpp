#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

namespace pvsbake::usage {

/// An option or a positional argument, as it was declared.
struct OptionSpec {
    enum class Kind { flag, text, input, output, number, choice };

    std::string name{};    ///< Such as "--output" or "SCENE.obj".
    std::string letter{};  ///< Such as "-o", or empty.
    std::string help{}, byDefault{};
    Kind kind = Kind::text;
    std::vector<std::string> choices{};
    bool required = false, repeated = false;

    [[nodiscard]] bool isPositional() const { return !name.starts_with('-'); }
    /// Whether it names a file or folder. A positional argument that is text always does.
    [[nodiscard]] bool isPath() const;
    /// Whether it names one that the command writes.
    [[nodiscard]] bool isOutput() const;
    /// What stands for its value in a manual, such as "N" or "y|z". Empty for a flag or a positional argument.
    [[nodiscard]] std::string valueName() const;
    /// The help, and what it leaves unsaid: the default, and that the option is required or may be repeated.
    [[nodiscard]] std::string description() const;
};

/// A program, a command or a group of commands.
struct CommandSpec {
    std::string name;
    std::string path;  ///< The words after the program's name, such as "compare metrics".
    std::string summary;
    std::vector<std::string> examples;
    std::vector<OptionSpec> options;
    std::vector<CommandSpec> commands;

    /// Null if there is none.
    [[nodiscard]] const OptionSpec* option(std::string_view optionName) const;
    [[nodiscard]] const CommandSpec* command(std::string_view commandName) const;
    /// This and everything below it, parents first.
    [[nodiscard]] std::vector<const CommandSpec*> tree() const;
    /// What follows the command's name in a synopsis, such as "SCENE.obj... -o FILE [OPTIONS]".
    [[nodiscard]] std::string synopsis() const;
};

/// The commands of `pvsbake`. A settings file may have a table for each, though the other programs and the bake library
/// declare only some.
constexpr auto kCommandNames = std::to_array<std::string_view>(
    {"bake", "check", "compare", "diff", "export", "generate", "info", "inspect", "merge", "query", "rank", "render",
     "report", "shield", "split", "verify", "view", "walk", "why"});

}  // namespace pvsbake::usage
