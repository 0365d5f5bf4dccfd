import json
import xml.etree.ElementTree as ET

import h5py
import numpy as np
import pytest


@pytest.mark.parametrize("model", ["p452", "ridge", "free-space"])
def test_an_explanation_adds_up_to_the_runs_figure(rikaku, demo, tmp_path, model):
    flags = ["--set", f"propagation.model={model}", "--set", "pairs.margin_cap_db=90", "--backend", "cpu"]
    rikaku("run", demo / "scenario.toml", "-o", tmp_path / "out.h5", *flags)
    with h5py.File(tmp_path / "out.h5") as result:
        ids = [*result["links/id"].asstr(), *result["protected/id"].asstr()]
        pairs = {name: values[:] for name, values in result["pairs"].items()}
    # The most and the least obstructed, one on the same route, and one at the protected station.
    for pair in (np.argmax(pairs["loss_db"]), np.argmin(pairs["loss_db"]), np.argmax(pairs["same_route"]), -1):
        ends = ids[pairs["victim"][pair]], ids[pairs["interferer"][pair]]
        told = json.loads(rikaku("explain", demo / "scenario.toml", *ends, "--json", *flags).stdout)
        budget, losses = told["budget"], told["propagation"]
        gained = budget["power_dbm"] + budget["tx_gain_dbi"] + budget["rx_gain_dbi"]
        lost = sum(budget[f"{name}_db"] for name in ("tx_feeder", "loss", "polarization", "rx_feeder", "irf"))
        assert told["interference_dbm"] == pairs["interference_dbm"][pair] == pytest.approx(gained - lost, abs=1e-3)
        assert told["margin_db"] == pytest.approx(pairs["margin_db"][pair], abs=1e-4)
        separation_km = pairs["separation_km"][pair]
        assert np.isnan(separation_km) == pairs["same_route"][pair]
        assert (told["limit"]["separation_km"] or np.nan) == pytest.approx(separation_km, rel=1e-5, nan_ok=True)
        parts = sum(losses.get(f"{name}_db", 0) for name in ("free_space", "gas", "focusing", "diffraction"))
        assert losses.get("by_diffraction_db", losses["loss_db"]) == pytest.approx(parts, abs=1e-3)
        assert ("by_ducting_db" in losses) == (model == "p452" and not pairs["same_route"][pair])


def test_the_profile_shows_the_horizons_of_a_smooth_earth(rikaku, tmp_path):
    (tmp_path / "links.csv").write_text(
        "id,tx_lat,tx_lon,tx_height_m,rx_lat,rx_lon,rx_height_m,frequency_mhz,polarization,power_dbm,bandwidth_mhz,"
        "tx_antenna,tx_gain_dbi,rx_antenna,rx_gain_dbi\n"
        "<a&b>,0,10,50,0.1,10,50,11000,V,20,28,omni,0,omni,0\n"
        "東京,0.1,11,50,0,11,200,11000,V,20,28,omni,0,omni,0\n",
        encoding="utf-8",
    )
    (tmp_path / "s.toml").write_text('links = "links.csv"\n[terrain]\npath = "flat"\n')
    text = rikaku("explain", tmp_path / "s.toml", "東京", "<a&b>", "-o", tmp_path / "p.svg").stdout
    assert "111.32 km at 11000 MHz, beyond the horizon" in text and "Loss by troposcatter" in text
    drawing = ET.parse(tmp_path / "p.svg")
    assert drawing.find("{*}title").text == "<a&b> into 東京"
    assert all(drawing.find(f".//*[@id='{part}']") is not None for part in ("bulge", "ray", "fresnel", "ground"))
    ray = drawing.find(".//*[@id='ray']")
    left, right = float(ray.get("x1")), float(ray.get("x2"))
    found_km = [
        111.32 * (float(mark.get("cx")) - left) / (right - left) for mark in drawing.findall(".//*[@class='horizon']")
    ]
    reach_km = np.sqrt(2 * 6371 * 157 / 112 * np.array([0.05, 0.2]))
    assert found_km == pytest.approx([reach_km[0], 111.32 - reach_km[1]], abs=0.1)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["D0001x", "D0002a"], 'the victim names "D0001x", which is no link'),
        (["D0001a", "earth-station"], "does not transmit"),
        (["D0001a", "D0001a"], "is the wanted signal"),
        (["D0001a", "D0001b"], "nearer than pairs.same_site_m"),
        (["D0001a", "D0100a", "--set", "pairs.max_distance_km=0.2"], "add --set pairs.max_distance_km="),
    ],
)
def test_a_pair_without_a_budget_is_refused(rikaku, demo, arguments, words):
    assert words in rikaku("explain", demo / "scenario.toml", *arguments, status=2).stderr
