#include "options/configured_options.hpp"

#include "pvsbake/error.hpp"

namespace pvsbake {

Option ConfiguredOptions::flag(const std::string& name, bool& target, const std::string& help) {
    return parsed({.name = name, .help = help, .kind = usage::OptionSpec::Kind::flag},
                  [&target](const std::string& value) { target = value == "true"; });
}

Option ConfiguredOptions::one(const std::string& name, std::string& target, const std::string& help, Kind kind) {
    return parsed({.name = name, .help = help, .kind = kind}, [&target](const std::string& value) { target = value; });
}

Option ConfiguredOptions::many(const std::string& name, std::vector<std::string>& target, const std::string& help,
                               Kind kind) {
    return parsed({.name = name, .help = help, .kind = kind, .repeated = true},
                  [&target](const std::string& value) { target.push_back(value); });
}

Option ConfiguredOptions::parsed(const usage::OptionSpec& spec, const Parse& parse) {
    std::string& name = specs_.emplace_back(spec).name;
    if (const std::size_t comma = name.find(','); comma != std::string::npos) name.erase(0, comma + 1);
    unset_[name] = parse;
    return {[] {}};
}

void ConfiguredOptions::set(const usage::Setting& setting) {
    const auto option = unset_.extract(setting.option);
    if (option.empty()) return;
    try {
        for (const std::string& value : setting.values) option.mapped()(value);
    } catch (const Error& error) {
        throw Error(setting.place + ": " + error.what());
    }
}

void ConfiguredOptions::set(const usage::Config& config) {
    usage::CommandSpec program;
    program.name = "pvsbake";
    usage::CommandSpec& bake = program.commands.emplace_back();
    bake.name = bake.path = "bake";
    bake.options = specs_;
    for (const usage::Setting& setting : usage::settingsFor(config, program, bake)) set(setting);
}

}  // namespace pvsbake
