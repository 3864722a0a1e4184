find_package(Boost 1.66 REQUIRED)
find_package(Eigen3 3.3 REQUIRED NO_MODULE)
pvsbake_library(geometry PUBLIC Boost::headers Eigen3::Eigen pvsbake_base)
# Eigen's vector code sums in an order that depends on the instruction set, and gains nothing on three numbers.
target_compile_definitions(pvsbake_geometry PUBLIC EIGEN_DONT_VECTORIZE)
