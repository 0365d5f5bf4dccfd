import os

import numpy as np
from flat import run_study
from ground import heights_at, write_raster, write_sites
from jobs import SMALL_MAPS, bits_of, differences


def test_a_cached_terrain_gives_the_same_bits_and_a_damaged_one_is_made_again(rikaku, demo, tmp_path):
    def run(*flags, **options):
        return rikaku("run", demo / "scenario.toml", "-o", tmp_path / "out.h5", *SMALL_MAPS, *flags, **options).stderr

    run()
    expected = bits_of(tmp_path / "out.h5")
    run("--terrain-cache", tmp_path / "cache")
    [file] = (tmp_path / "cache").iterdir()
    first = file.stat().st_ino, file.read_bytes()
    run(env=os.environ | {"RIKAKU_TERRAIN_CACHE": str(tmp_path / "cache")})
    assert file.stat().st_ino == first[0] and differences(tmp_path / "out.h5", expected) == []
    middle = len(first[1]) // 2
    for damaged in (first[1][:middle] + bytes([first[1][middle] ^ 1]) + first[1][middle + 1 :], first[1][:50]):
        file.write_bytes(damaged)
        assert "it is prepared again" in run("--terrain-cache", tmp_path / "cache")
        assert file.read_bytes() == first[1] and differences(tmp_path / "out.h5", expected) == []
    assert "the terrain is not cached" in run("--terrain-cache", file)


def test_a_changed_raster_or_setting_is_not_taken_from_the_cache_and_warnings_are(rikaku, tmp_path, monkeypatch):
    monkeypatch.setenv("RIKAKU_TERRAIN_CACHE", str(tmp_path / "cache"))
    for height, settings, expected in [(100, "", 100), (200, "", 200), (None, "height_unit = 'dm'", 20)]:
        if height:
            write_raster(tmp_path / "a.tif", 138, 36, 0.01, 100, lambda lat, lon, height=height: height)
        assert heights_at(rikaku, tmp_path, "a.tif", [(35.5, 138.5)], settings) == [expected]
    write_raster(tmp_path / "b.tif", 140, 36, 0.01, 100)
    scenario = write_sites(tmp_path, "?.tif", [(35.5, 138.5), (35.5, 140.5)])
    assert all("missing in N35E139" in rikaku("validate", scenario, status=None).stderr for _ in range(2))
    assert len(os.listdir(tmp_path / "cache")) == 4


def test_a_narrower_instruction_set_can_be_asked_for(rikaku, study, monkeypatch):
    widest = run_study(rikaku, study / "scenario.toml", "--set", "map=[]")["links"]["margin_db"]
    monkeypatch.setenv("RIKAKU_SIMD", "sse4")
    np.testing.assert_allclose(
        run_study(rikaku, study / "scenario.toml", "--set", "map=[]")["links"]["margin_db"], widest, atol=0.06
    )
    assert (
        "AVX"
        not in rikaku(
            "run", study / "scenario.toml", "-o", study / "o.h5", "--set", "map=[]", "--backend", "cpu"
        ).stdout
    )
    monkeypatch.setenv("RIKAKU_SIMD", "mmx")
    assert (
        "RIKAKU_SIMD"
        in rikaku("run", study / "scenario.toml", "-o", study / "o.h5", "--backend", "cpu", status=2).stderr
    )
