"""pycraf, imported so that neither it nor astropy goes to the network."""

import warnings

from astropy.utils import iers

iers.conf.auto_download = False
with warnings.catch_warnings():
    warnings.simplefilter("ignore")
    from pycraf import conversions, pathprof
pathprof.SrtmConf.set(download="never")

__all__ = ["conversions", "pathprof"]
