import numpy as np
import pytest
import xarray as xr

import sweep


@pytest.fixture
def tabulate():
    """A dataset like a sweep's, with `f` from a function of the axes."""

    def call(function, **axes):
        values = function(*np.meshgrid(*axes.values(), indexing="ij"))
        status = np.zeros(values.shape, np.uint8)
        return xr.Dataset({"f": (tuple(axes), values), "status": (tuple(axes), status)}, axes)

    return call


@pytest.fixture(scope="session")
def foil_config():
    parameters = {
        "Sh": {"start": 0.2, "stop": 1.0, "num": 17},
        "theta0": {"start": "0 deg", "stop": "50 deg", "num": 21},
        "h0": 1.0,
        "phi": "80 deg",
    }
    return {"model": "foil", "outputs": ["CT"], "parameters": parameters}


@pytest.fixture(scope="session")
def foil_file(tmp_path_factory, foil_config):
    path = tmp_path_factory.mktemp("lookup") / "foil.nc"
    sweep.run(foil_config, path).close()
    return path
