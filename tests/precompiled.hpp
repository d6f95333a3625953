// Other people's headers that nearly every test and example includes. They are compiled once.
#pragma once

#include <algorithm>
#include <atomic>
#include <charconv>
#include <chrono>
#include <filesystem>
#include <fstream>
#include <functional>
#include <iostream>
#include <map>
#include <memory>
#include <numbers>
#include <numeric>
#include <optional>
#include <random>
#include <span>
#include <sstream>
#include <variant>

#include <Eigen/Cholesky>
#include <Eigen/Core>
