#pragma once

#include <stdexcept>
#include <string>

namespace pvsbake {

/// The one exception that pvsbake throws on purpose. `what()` names the cause and, where there is one, the cure.
class Error : public std::runtime_error {
public:
    enum class Kind {
        badInput,    ///< A file or a setting is wrong. The program exits with 2.
        environment  ///< The machine failed: disk, memory, OpenGL. The program exits with 3.
    };

    explicit Error(const std::string& message, Kind kind = Kind::badInput) : std::runtime_error(message), kind_(kind) {}

    [[nodiscard]] Kind kind() const noexcept { return kind_; }

private:
    Kind kind_;
};

}  // namespace pvsbake
