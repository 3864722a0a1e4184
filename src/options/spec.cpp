#include "options/spec.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace pvsbake::usage {
namespace {

template <class Spec>
const Spec* findNamed(const std::vector<Spec>& specs, std::string_view name) {
    const auto found = std::ranges::find(specs, name, &Spec::name);
    return found == specs.end() ? nullptr : &*found;
}

}  // namespace

bool OptionSpec::isPath() const { return isOutput() || kind == Kind::input || (kind == Kind::text && isPositional()); }

bool OptionSpec::isOutput() const { return kind == Kind::output; }

std::string OptionSpec::valueName() const {
    if (kind == Kind::flag || isPositional()) return "";
    if (kind == Kind::choice) return fmt::format("{}", fmt::join(choices, "|"));
    return kind == Kind::number ? "N" : isPath() ? "FILE" : "TEXT";
}

std::string OptionSpec::description() const {
    const auto says = [&](std::string_view word) { return help.find(word) != std::string::npos; };
    std::string text = help;
    if (isPositional() && kind == Kind::choice) text += fmt::format(": {}", fmt::join(choices, ", "));
    if (isPositional()) return text;
    if (required) return text + " (required)";
    if (repeated && !says("repeated")) text += " (may be repeated)";
    if (!byDefault.empty() && !says("(default")) text += fmt::format(" (default: {})", byDefault);
    return text;
}

const OptionSpec* CommandSpec::option(std::string_view optionName) const { return findNamed(options, optionName); }

const CommandSpec* CommandSpec::command(std::string_view commandName) const { return findNamed(commands, commandName); }

std::vector<const CommandSpec*> CommandSpec::tree() const {
    std::vector<const CommandSpec*> all{this};
    for (const CommandSpec& child : commands) std::ranges::copy(child.tree(), std::back_inserter(all));
    return all;
}

std::string CommandSpec::synopsis() const {
    std::string positionals = commands.empty() ? "" : "COMMAND ", needed;
    for (const OptionSpec& spec : options) {
        if (spec.isPositional()) {
            const std::string word = spec.name + (spec.repeated ? "..." : "");
            positionals += spec.required ? word + ' ' : '[' + word + "] ";
        } else if (spec.required) {
            needed += fmt::format("{} {} ", spec.letter.empty() ? spec.name : spec.letter, spec.valueName());
        }
    }
    return positionals + needed + "[OPTIONS]";
}

}  // namespace pvsbake::usage
