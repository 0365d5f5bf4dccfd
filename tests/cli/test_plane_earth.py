import json
import math

import pytest
from flat import free_space_db, link, run_study, write_study

FREQUENCY_MHZ = 11075


def expected_db(km, tx_m, rx_m):
    slant_km = math.hypot(km, (tx_m - rx_m) / 1000)
    return max(free_space_db(FREQUENCY_MHZ, slant_km), 40 * math.log10(1000 * km) - 20 * math.log10(tx_m * rx_m))


def two_links(folder, km, tx_m, rx_m):
    """The transmitter of "other" stands that far east of the receiver of "victim"."""
    rows = [link("victim", (0, 1), (0, 0), rx_height_m=rx_m), link("other", (km, 0), (km, 1), tx_height_m=tx_m)]
    return write_study(folder, rows, "[pairs]\nmargin_cap_db = 200\n")


@pytest.mark.parametrize("backend", ["cpu", "emulated"])
@pytest.mark.parametrize(("km", "tx_m", "rx_m"), [(10, 2, 1.5), (0.5, 2, 1.5), (10, 30, 40), (150, 20, 3.5)])
def test_a_run_takes_the_greater_of_free_space_and_plane_earth(rikaku, tmp_path, backend, km, tx_m, rx_m):
    flags = ["--set", "propagation.model=plane-earth", "--backend", backend, "--exhaustive"]
    found = run_study(rikaku, two_links(tmp_path, km, tx_m, rx_m), *flags)
    assert found["pairs"]["loss_db"][0] == pytest.approx(expected_db(km, tx_m, rx_m), abs=0.02)


def test_explain_shows_both_losses(rikaku, tmp_path):
    arguments = [
        "explain",
        two_links(tmp_path, 10, 2, 1.5),
        "victim",
        "other",
        "--set",
        "propagation.model=plane-earth",
    ]
    lines = rikaku(*arguments).stdout.splitlines()
    assert any("Plane earth" in line and "150.46" in line for line in lines)
    assert any("Free space" in line and f"{free_space_db(FREQUENCY_MHZ, 10):.2f}" in line for line in lines)
    assert json.loads(rikaku(*arguments, "--json").stdout)["budget"]["loss_db"] == pytest.approx(150.46, abs=0.01)


def test_heights_count_from_the_ground_and_gas_is_added(calc, tmp_path):
    """The ends stand at 500 m, with a hill between them that this model does not see."""
    (tmp_path / "p.csv").write_text("distance_km,height_m\n0,500\n10,500\n20,900\n30,500\n40,500\n")
    sheet = calc("loss", tmp_path / "p.csv", model="plane-earth", f_ghz=23, tx_height_m=2, rx_height_m=2)
    assert sheet["gas_db"] == pytest.approx(40 * 0.19, abs=0.3)
    assert sheet["loss_db"] == pytest.approx(40 * math.log10(40_000) - 20 * math.log10(4) + sheet["gas_db"], abs=1e-6)
