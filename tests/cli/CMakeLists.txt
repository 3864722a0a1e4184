pvsbake_tests(test_support nlohmann_json::nlohmann_json)
