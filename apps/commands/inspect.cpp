#include "commands.hpp"

namespace pvsbake {

void addInspect(Command& /*program*/) {}

}  // namespace pvsbake
