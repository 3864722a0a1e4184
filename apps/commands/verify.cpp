#include "commands.hpp"

namespace pvsbake {

void addVerify(Command& /*program*/) {}

}  // namespace pvsbake
