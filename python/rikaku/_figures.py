"""Single figures of the models, over NumPy arrays."""

import os
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._call import FilePath, Options, Scenario, Workspace


def path_loss(
    scenario: Scenario,
    *,
    tx_lat: ArrayLike,
    tx_lon: ArrayLike,
    tx_height_m: ArrayLike,
    rx_lat: ArrayLike,
    rx_lon: ArrayLike,
    rx_height_m: ArrayLike,
    frequency_mhz: ArrayLike,
    polarization: ArrayLike = "V",
    gains_dbi: ArrayLike = 0,
    **options: Unpack[Options],
) -> NDArray[np.float64]:
    """Basic transmission loss in dB, with the scenario's terrain and model. The arrays are broadcast together.

    Heights are above the ground. `gains_dbi` is the sum of both antennas', on which troposcatter depends a little.
    """
    words, places = np.unique(np.asarray(polarization, str), return_inverse=True)
    signs = np.array([_core.polarization_sign(word) for word in words])[places].reshape(np.shape(polarization))
    columns = np.broadcast_arrays(
        tx_lat, tx_lon, tx_height_m, rx_lat, rx_lon, rx_height_m, frequency_mhz, signs, gains_dbi
    )
    table = np.stack([column.ravel() for column in columns], axis=1).astype(np.float64)
    with Workspace().call(scenario, None, options) as (call, file):
        return call.path_loss(file, table).reshape(columns[0].shape)


def antenna_gain(
    antenna: FilePath,
    angle_deg: ArrayLike,
    peak_dbi: float | None = None,
    scenario: FilePath = "",
    frequency_mhz: float | None = None,
) -> NDArray[np.float64]:
    """Co-polar gain in dBi, clockwise from the boresight, of an antenna of the catalogue, a scenario or a file.

    Without a frequency, F.699 has its curve for 1 to 70 GHz.
    """
    angles = np.asarray(angle_deg, np.float64)
    gains = _core.antenna_gain(os.fspath(antenna), peak_dbi, angles.ravel(), os.fspath(scenario), frequency_mhz)
    return gains.reshape(angles.shape)


def irf(
    wanted: str,
    unwanted: str,
    offset_mhz: ArrayLike,
    *,
    wanted_bandwidth_mhz: float | None = None,
    unwanted_bandwidth_mhz: float | None = None,
    scenario: FilePath = "",
) -> NDArray[np.float64]:
    """The interference reduction factor in dB. Only a system without a width of its own needs a bandwidth."""
    offsets = np.asarray(offset_mhz, np.float64)
    systems = (wanted, wanted_bandwidth_mhz), (unwanted, unwanted_bandwidth_mhz)
    return _core.irf(*systems, offsets.ravel(), os.fspath(scenario)).reshape(offsets.shape)
