#include "commands.hpp"

namespace pvsbake {

void addShield(Command& /*program*/) {}

}  // namespace pvsbake
