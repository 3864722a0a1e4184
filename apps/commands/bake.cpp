#include "commands.hpp"

namespace pvsbake {

void addBake(Command& /*program*/) {}

}  // namespace pvsbake
