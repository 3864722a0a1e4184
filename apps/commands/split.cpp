#include "commands.hpp"

namespace pvsbake {

void addSplit(Command& /*program*/) {}

}  // namespace pvsbake
