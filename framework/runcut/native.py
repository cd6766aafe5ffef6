"""What a plugin in Cython needs: where the .pxd files are, and a check that it was built with these."""

from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path

from runcut.plugin_files import described

_REMEDY = "Build and install it again"


def get_include() -> str:
    """The folder for Cython's `include_path`, whether runcut is installed from a wheel or editable."""
    spec = find_spec("runcut_kernels")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("runcut_kernels is not installed")
    return str(Path(spec.origin).parents[1])


def staleness(contract: Callable[[], object]) -> str | None:
    """Why a plugin with this `runcut_contract` hook must not run, if it must not."""
    from runcut_kernels import CONTRACT_VERSION

    try:
        built = contract()
    except (Exception, SystemExit) as error:
        return f"failed to load its compiled code ({described(error)}). {_REMEDY}"
    if built != CONTRACT_VERSION:
        return f"was built against version {built} of the .pxd files, not {CONTRACT_VERSION}. {_REMEDY}"
    return None
