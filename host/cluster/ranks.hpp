#pragma once

// Users' programs include this path, so it stays.

#include "rikaku/host/runtime/ranks.hpp"
