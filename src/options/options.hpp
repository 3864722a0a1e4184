#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "options/spec.hpp"

namespace pvsbake {

/// An option that has just been declared.
struct Option {
    /// Call it at once for an option that must be given.
    std::function<void()> required;
};

/// Where options are declared: a command of a program, or the settings of the bake library. One declaration gives the
/// flag, the key of a settings file, the check of its range and its line in the help, the man page and completion.
///
/// A name such as "-o,--output" declares an option; one with no dash, a positional argument. A target's value when
/// it is declared is the default shown in the help. Targets must outlive the parse.
class Options {
public:
    virtual ~Options() = default;

    virtual Option flag(const std::string& name, bool& target, const std::string& help) = 0;
    Option text(const std::string& name, std::string& target, const std::string& help) {
        return one(name, target, help, Kind::text);
    }
    /// An option that may be repeated, or any number of positional arguments.
    Option texts(const std::string& name, std::vector<std::string>& target, const std::string& help) {
        return many(name, target, help, Kind::text);
    }
    /// The path of a file that is read. In a settings file, a path starts from that file's folder.
    Option input(const std::string& name, std::string& target, const std::string& help) {
        return one(name, target, help, Kind::input);
    }
    Option inputs(const std::string& name, std::vector<std::string>& target, const std::string& help) {
        return many(name, target, help, Kind::input);
    }
    /// The path of one that is written.
    Option output(const std::string& name, std::string& target, const std::string& help) {
        return one(name, target, help, Kind::output);
    }
    Option choice(const std::string& name, std::string& target, const std::vector<std::string>& choices,
                  const std::string& help);
    /// Refuses what is not in [low, high].
    Option number(const std::string& name, double& target, double low, double high, const std::string& help);
    Option integer(const std::string& name, std::uint64_t& target, std::uint64_t low, std::uint64_t high,
                   const std::string& help);

protected:
    using Kind = usage::OptionSpec::Kind;

    virtual Option one(const std::string& name, std::string& target, const std::string& help, Kind kind) = 0;
    virtual Option many(const std::string& name, std::vector<std::string>& target, const std::string& help,
                        Kind kind) = 0;

    /// Checks one value as it was typed, and stores it. Throws Error.
    using Parse = std::function<void(const std::string& text)>;

    /// A choice or a number.
    virtual Option parsed(const usage::OptionSpec& spec, const Parse& parse) = 0;
};

}  // namespace pvsbake
