#pragma once

// Users' programs include this path, so it stays.

#include "rikaku/host/studies/run/run.hpp"
