#pragma once

#include "file/file_writer.hpp"

namespace pvsbake {

/// The advice that needs every cell's answer.
[[nodiscard]] std::vector<Advice> adviceOnCells(const FileHead& head, const FileCells& cells);

}  // namespace pvsbake
