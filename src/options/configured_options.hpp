#pragma once

#include <map>

#include "options/config.hpp"
#include "options/options.hpp"

namespace pvsbake {

/// The options of `bake` for a caller that has settings but no command line. Nothing is required.
class ConfiguredOptions final : public Options {
public:
    Option flag(const std::string& name, bool& target, const std::string& help) override;

    /// Gives `setting` to its option, unless that is set already. Throws Error for a wrong value.
    void set(const usage::Setting& setting);
    /// The same for all that `config` says to `bake`. Throws Error with the line.
    void set(const usage::Config& config);

private:
    Option one(const std::string& name, std::string& target, const std::string& help, Kind kind) override;
    Option many(const std::string& name, std::vector<std::string>& target, const std::string& help, Kind kind) override;
    Option parsed(const usage::OptionSpec& spec, const Parse& parse) override;

    std::vector<usage::OptionSpec> specs_;
    std::map<std::string, Parse> unset_;
};

}  // namespace pvsbake
