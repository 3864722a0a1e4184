#pragma once

#include "command_line.hpp"

namespace pvsbake {

// Each declares one subcommand, and is defined in the file of that name under commands/.
void addBake(Command& program);
void addQuery(Command& program);
void addInfo(Command& program);
void addVerify(Command& program);
void addInspect(Command& program);
void addSplit(Command& program);
void addGenerate(Command& program);
void addRank(Command& program);
void addShield(Command& program);
void addCompare(Command& program);

}  // namespace pvsbake
