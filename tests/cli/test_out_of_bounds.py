"""Uses outside a band, a scope that is too narrow, and passes that need a second look."""

import json

import numpy as np
import pytest
from flat import link, write_links, write_study
from ground import write_raster

DISH = {"antenna": "f699", "gain": 40}


def warnings_of(rikaku, scenario, *flags, command="run"):
    return rikaku(command, scenario, "-o", scenario.with_suffix(".h5"), *flags).stderr


def test_a_system_or_antenna_outside_its_band_is_named(rikaku, tmp_path):
    rows = [link(name, (0, y), (9, y), 18310, antenna="mic-15ghz", gain=40) for name, y in (("a", 0), ("b", 30))]
    said = warnings_of(
        rikaku, write_study(tmp_path, [*rows, link("c", (0, 60), (9, 60), 90000, "", **DISH, bandwidth_mhz=250)])
    )
    assert 'system "mic-11ghz-36.5-64qam" is meant for 10700 to 11700 MHz' in said and '2 rows, first "a"' in said
    assert 'antenna "mic-15ghz" is meant for' in said and 'antenna "f699" is meant for' in said


def test_a_variant_that_gives_a_system_of_another_band_is_named(rikaku, tmp_path):
    rows = [link("a", (0, 0), (9, 0), 18310, "mic-18ghz-18.5-4psk"), link("b", (0, 5), (9, 5))]
    scenario = write_study(tmp_path, rows, '[[variant]]\nname = "one"\nsystem = "mic-11ghz-36.5-64qam"\n')
    assert "meant for" not in warnings_of(rikaku, scenario)
    assert 'in the variant "one", the system "mic-11ghz-36.5-64qam"' in warnings_of(rikaku, scenario, command="whatif")


@pytest.mark.parametrize(("tx_east_km", "is_warned"), [(0, True), (40, False)])
def test_an_interferer_just_beyond_the_scope_is_named_if_it_matters(rikaku, tmp_path, tx_east_km, is_warned):
    far = link("far", (tx_east_km, 0), (20, 0), **DISH, power_dbm=10)
    victim = link("victim", (240, 0), (250, 0), **DISH)
    said = warnings_of(rikaku, write_study(tmp_path, [far, victim]))
    assert ("max_distance_km = 200" in said and '"far" into "victim"' in said) == is_warned
    new = write_links(tmp_path / "new.csv", [far])
    assert ("max_distance_km" in rikaku("check", write_study(tmp_path, [victim]), new).stderr) == is_warned


def test_a_narrow_frequency_scope_is_named(rikaku, tmp_path):
    rows = [link("a", (0, 0), (9, 0)), link("b", (0, 1), (9, 1), 11085)]
    assert "max_offset_mhz = 5" in warnings_of(rikaku, write_study(tmp_path, rows, "[pairs]\nmax_offset_mhz = 5\n"))


def test_check_offers_no_channel_over_the_edge_of_the_band(rikaku, tmp_path):
    plan = "[[channel_plan]]\nfirst_mhz = 10715\nspacing_mhz = 120\ncount = 3\nduplex_mhz = 530\n"
    scenario = write_study(tmp_path, [link("old", (0, 0), (9, 0), 10835)], plan)
    new = write_links(tmp_path / "new.csv", [link("new", (0, 1), (9, 1), 10835)])
    [verdict] = json.loads(rikaku("check", scenario, new, "--json", status=1).stdout)["links"]
    assert [channel["frequency_mhz"] for channel in verdict["other_channels"]] == [10955]


def test_a_path_through_a_mountain_does_not_plainly_pass(rikaku, tmp_path):
    write_raster(
        tmp_path / "dem.tif", -0.1, 0.2, 0.002, 200, lambda _, lon: 5 + 900 * np.exp(-(((lon - 0.04) / 0.02) ** 2))
    )
    scenario = write_study(tmp_path, [link("old", (0, 9), (1, 9), 11485)])
    new = write_links(tmp_path / "new.csv", [link("new", (0, 0), (9, 0))])
    said = rikaku("check", scenario, new, "--set", "terrain.path=dem.tif").stdout
    assert "PASSES" not in said and "(obstructed path): 1" in said
    assert "IN DOUBT (" in said and "obstructed path): its wanted path is obstructed" in said
