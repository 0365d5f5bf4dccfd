#pragma once

// All that a program can rely on from one release to the next. It is installed as rikaku/rikaku.hpp.

#include "rikaku/host/check/check.hpp"             // check_links
#include "rikaku/host/cluster/ranks.hpp"           // join_ranks
#include "rikaku/host/demo/demo.hpp"               // write_demo
#include "rikaku/host/estimate.hpp"                // estimate_run
#include "rikaku/host/explain.hpp"                 // explain_pair
#include "rikaku/host/fetch/fetch.hpp"             // fetch_terrain
#include "rikaku/host/lookups.hpp"                 // path_losses_db, antenna_gains_dbi, irfs_db
#include "rikaku/host/replan/replan.hpp"           // run_replan, estimate_replan
#include "rikaku/host/run.hpp"                     // run_scenario
#include "rikaku/host/scene/scene.hpp"             // Scene, Edit, load_scenario
#include "rikaku/host/selftest.hpp"                // run_selftest
#include "rikaku/host/studies/sharing/sharing.hpp" // run_sharing, estimate_sharing
#include "rikaku/host/validate/validate.hpp"       // validate_scenario
#include "rikaku/host/whatif/whatif.hpp"           // run_whatif, estimate_whatif
#include "rikaku/kernels/base/errors.hpp"          // InputError, MachineError
#include "rikaku/results/export/export.hpp"        // export_result
#include "rikaku/results/report/report.hpp"        // write_report
#include "rikaku/scenarios/imports/fcc_uls.hpp"    // import_fcc_uls
