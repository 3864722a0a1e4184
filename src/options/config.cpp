#include "options/config.hpp"

#include <fmt/format.h>
#include <toml++/toml.h>

#include <algorithm>
#include <map>
#include <numeric>
#include <optional>
#include <set>

#include "base/files.hpp"
#include "pvsbake/error.hpp"
#include "scene/encoding.hpp"

namespace pvsbake::usage {
namespace {

toml::table parseToml(const Config& config) {
    std::string text;
    if (const char* encoding = wideEncodingOf(config.text)) {
        Decoder decoder(encoding);
        if (!decoder.decode(config.text, text) || decoder.isMidCharacter()) {
            throw Error(fmt::format("{}: this is not valid {} text; save it as UTF-8", config.name, encoding));
        }
    } else {
        constexpr std::string_view kMark = "\uFEFF";
        std::string_view rest = config.text;
        if (rest.starts_with(kMark)) rest.remove_prefix(kMark.size());
        // By the line, so that one stray byte in a comment does not garble the names on the others.
        while (!rest.empty()) {
            const std::size_t length = std::min(rest.find('\n'), rest.size() - 1) + 1;
            text += toUtf8(rest.substr(0, length));
            rest.remove_prefix(length);
        }
    }
    try {
        return toml::parse(text);
    } catch (const toml::parse_error& error) {
        const std::string_view cause = error.description();
        const bool escape = cause.find("escape") != std::string_view::npos;
        throw Error(fmt::format("{}:{}: this is not TOML ({}); {}", config.name, error.source().begin.line, cause,
                                escape ? "write paths with / or in 'single quotes'"
                                       : "a line reads like cell-size = 1.5, up = \"z\" or eye-height = [0.5, 2]"));
    }
}

/// Empty for what a file cannot set.
std::string keyOf(const OptionSpec& option) {
    if (option.isPositional()) return option.name == "SCENE.obj" ? "scene" : "";
    return option.name == "--help" || option.name == "--config" ? "" : option.name.substr(2);
}

const OptionSpec* optionWithKey(const CommandSpec& command, const std::string& key) {
    const auto found = std::ranges::find(command.options, key, keyOf);
    return key.empty() || found == command.options.end() ? nullptr : &*found;
}

/// Whether another command's option means what bake's does. A name is not enough: --output must never make `split`
/// write over the baked file. The scene's and the bake's settings are each declared once, so their help is the same.
bool meansTheSame(const OptionSpec& ofBake, const OptionSpec& other) {
    if (ofBake.isOutput()) return false;
    return ofBake.help == other.help || ofBake.name == "--max-slope" || ofBake.name == "--threads" ||
           ofBake.name == "--quiet";
}

/// Levenshtein's.
std::size_t editDistance(std::string_view from, std::string_view to) {
    std::vector<std::size_t> row(to.size() + 1);
    std::iota(row.begin(), row.end(), 0U);
    for (const char letter : from) {
        std::size_t diagonal = row[0]++;
        for (std::size_t i = 1; i < row.size(); ++i) {
            const std::size_t replaced = diagonal + (letter == to[i - 1] ? 0 : 1);
            diagonal = row[i];
            row[i] = std::min({replaced, row[i] + 1, row[i - 1] + 1});
        }
    }
    return row.back();
}

std::optional<std::string> numberText(const toml::node& node) {
    if (const auto* whole = node.as_integer()) return fmt::format("{}", whole->get());
    if (const auto* real = node.as_floating_point()) return fmt::format("{}", real->get());
    return std::nullopt;
}

/// One value as it would be typed: a string, a number, or an array of numbers such as a point.
std::optional<std::string> valueText(const toml::node& node) {
    if (const auto* text = node.as_string()) return text->get();
    const toml::array* array = node.as_array();
    if (array == nullptr || array->empty()) return numberText(node);
    std::vector<std::string> numbers;
    for (const toml::node& element : *array) {
        const std::optional<std::string> number = numberText(element);
        if (!number) return std::nullopt;
        numbers.push_back(*number);
    }
    return fmt::format("{}", fmt::join(numbers, ","));
}

class ConfigReader {
public:
    ConfigReader(const Config& config, const CommandSpec& program, const CommandSpec& running)
        : config_(config), program_(program), running_(running) {}

    std::vector<Setting> read() {
        readTable(parseToml(config_), program_);
        own_.merge(shared_);
        std::vector<Setting> settings;
        settings.reserve(own_.size());
        for (auto& entry : own_) settings.push_back(std::move(entry.second));
        return settings;
    }

private:
    void readTable(const toml::table& table, const CommandSpec& owner) {
        const bool top = &owner == &program_;
        const CommandSpec& described = top && owner.command("bake") != nullptr ? *owner.command("bake") : owner;
        std::set<std::string> seen;
        for (const auto& [spelling, node] : table) {
            const std::string place = fmt::format("{}:{}", config_.name, spelling.source().begin.line);
            std::string key(spelling.str());
            std::ranges::replace(key, '_', '-');
            if (!seen.insert(key).second) throw Error(fmt::format("{}: {} is set twice", place, key));

            if (node.is_table() && owner.command(key) != nullptr) {
                readTable(*node.as_table(), *owner.command(key));
            } else if (node.is_table() && top && std::ranges::count(kCommandNames, key) > 0) {
                continue;  // It is for a command of pvsbake that this program lacks.
            } else if (const OptionSpec* option = optionWithKey(described, key)) {
                take({option->name, valuesOf(*option, node, place), place}, *option, described, top);
            } else {
                throw Error(fmt::format("{}: unknown {} '{}'; {}", place, node.is_table() ? "table" : "key",
                                        spelling.str(), adviceOn(key, node.is_table(), described)));
            }
        }
    }

    void take(const Setting& setting, const OptionSpec& option, const CommandSpec& described, bool top) {
        const OptionSpec* same = running_.option(option.name);
        if (described.path == running_.path || (top && same != nullptr && meansTheSame(option, *same))) {
            (top ? shared_ : own_)[option.name] = setting;
        } else if (top && keyOf(option) == "scene" && running_.option(kSceneAndBakedFile) != nullptr) {
            shared_[option.name] = {std::string(kSceneAndBakedFile), setting.values, setting.place};
        }
    }

    [[nodiscard]] std::vector<std::string> valuesOf(const OptionSpec& option, const toml::node& node,
                                                    const std::string& place) const {
        const auto wrongType = [&](std::string_view wanted) {
            return Error(fmt::format("{}: {} takes {}", place, keyOf(option), wanted));
        };
        if (option.kind == OptionSpec::Kind::flag) {
            if (!node.is_boolean()) throw wrongType("true or false, with no quotes");
            return {node.as_boolean()->get() ? "true" : "false"};
        }
        std::vector<const toml::node*> nodes{&node};
        if (option.repeated && node.is_array() && !valueText(node)) {
            nodes.clear();
            for (const toml::node& element : *node.as_array()) nodes.push_back(&element);
        }
        std::vector<std::string> values;
        for (const toml::node* each : nodes) {
            const std::optional<std::string> value = valueText(*each);
            if (option.isPath() && (!each->is_string() || value->empty())) throw wrongType("a path in quotes");
            if (!value && option.kind == OptionSpec::Kind::number) throw wrongType("a number");
            if (!value && option.kind == OptionSpec::Kind::choice) throw wrongType("one of " + option.valueName());
            if (!value) {
                throw wrongType(option.repeated ? "a string or an array of numbers, or an array of either"
                                                : "one string, or an array of numbers");
            }
            if (value->find('\0') != std::string::npos) throw wrongType("text with no null character");
            values.push_back(option.isPath() ? located(*value) : *value);
        }
        return values;
    }

    [[nodiscard]] std::string located(std::string path) const {
        std::ranges::replace(path, '\\', '/');
        return path == "-" ? path : (config_.folder / path).string();
    }

    [[nodiscard]] std::string adviceOn(const std::string& key, bool isTable, const CommandSpec& described) const {
        if (isTable) return "a table is named after a command, such as [bake]";
        std::vector<std::string> homes;
        for (const CommandSpec* command : program_.tree()) {
            if (command->path.empty() || optionWithKey(*command, key) == nullptr) continue;
            if (command->path == "bake") return "it belongs at the top of the file, before any table";
            homes.push_back('[' + command->path + ']');
            std::ranges::replace(homes.back(), ' ', '.');
        }
        if (!homes.empty()) return fmt::format("it belongs under {}", fmt::join(homes, " or "));

        std::string advice =
            fmt::format("the keys here are the options of '{} {} --help'", program_.name, described.path);
        std::size_t nearest = std::min<std::size_t>(4, key.size() / 2 + 1);
        for (const OptionSpec& option : described.options) {
            const std::size_t distance = editDistance(lowerCase(key), keyOf(option));
            if (distance >= nearest || keyOf(option).empty()) continue;
            nearest = distance;
            advice = fmt::format("did you mean '{}'?", keyOf(option));
        }
        return advice;
    }

    const Config& config_;
    const CommandSpec &program_, &running_;
    std::map<std::string, Setting> shared_, own_;  ///< From the top of the file, and from the command's table.
};

}  // namespace

Config readConfig(const std::filesystem::path& file) {
    std::error_code ignored;
    // A pipe's folder, such as /dev/fd, means nothing to whoever wrote the paths.
    const bool piped = std::filesystem::is_other(file, ignored) || file == "/dev/stdin";
    return {readSmallFile(file, "a settings file"), file.string(),
            piped ? std::filesystem::path() : file.parent_path()};
}

std::vector<Setting> settingsFor(const Config& config, const CommandSpec& program, const CommandSpec& command) {
    return ConfigReader(config, program, command).read();
}

}  // namespace pvsbake::usage
