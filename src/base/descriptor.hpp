#pragma once

#include <string>
#include <string_view>
#include <utility>

namespace pvsbake {

/// Owns an open file, or a negative number.
class Descriptor {
public:
    explicit Descriptor(int number = -1) : number_(number) {}
    Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
    Descriptor& operator=(Descriptor&& other) noexcept {
        std::swap(number_, other.number_);
        return *this;
    }
    ~Descriptor();

    [[nodiscard]] int get() const { return number_; }
    /// On failure errno has the cause, and a part may have been written.
    [[nodiscard]] bool writeAll(std::string_view bytes) const;

private:
    int number_;
};

/// What errno means.
[[nodiscard]] std::string lastSystemError();

}  // namespace pvsbake
