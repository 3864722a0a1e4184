#include "commands.hpp"

namespace pvsbake {

void addCompare(Command& /*program*/) {}

}  // namespace pvsbake
