#pragma once

#include <dlfcn.h>
#include <fmt/core.h>

#include "pvsbake/error.hpp"

namespace pvsbake::gl {

[[noreturn]] inline void fail(const std::string& reason) { throw Error(reason, Error::Kind::environment); }

/// A shared library. It is never closed, since drivers leave threads and exit handlers behind.
class Library {
public:
    explicit Library(const char* name) : name_(name), handle_(dlopen(name, RTLD_NOW | RTLD_LOCAL)) {
        if (handle_ == nullptr) fail(fmt::format("{} cannot be loaded", name));
    }

    template <class Function>
    Function* find(const char* function) const {
        void* address = dlsym(handle_, function);
        if (address == nullptr) fail(fmt::format("{} has no {}", name_, function));
        return reinterpret_cast<Function*>(address);
    }

private:
    const char* name_;
    void* handle_;
};

/// Declares a member that stands in for the library's function of the same name. It follows a
/// Library named `library_`.
#define PVSBAKE_IMPORT(function) decltype(::function)* const function = library_.find<decltype(::function)>(#function)

}  // namespace pvsbake::gl
