"""The experiments that ship. Most need data that does not, so all but their instances is validated."""

from pathlib import Path

import pytest
import runcut_configs

from runcut.config import read_yaml, validate
from runcut.experiment.plan import plan_setups
from runcut.experiment.setups import Setups
from runcut.experiment.spec import Experiment
from runcut.experiment.tuning.spec import Tuning

CONFIGS = Path(runcut_configs.__file__).parent
PAPERS = {
    ("vehicle-crew", "ils-vnd-btra"),
    ("crews", "partition"),
    ("pdt-pae", "two-stage"),
    ("rostering", "ip-vns"),
    ("work-lines", "ga"),
}


def test_every_experiment_is_valid_and_every_paper_has_one():
    studied = set()
    for file in CONFIGS.glob("experiments/*.yaml"):
        spec = validate(Experiment, read_yaml(file), file)
        setups = plan_setups(spec, Setups(spec, file.parent), len(spec.seeds))
        studied |= {(spec.problem, setup.name.partition("[")[0]) for setup in setups}
    assert studied >= PAPERS


@pytest.mark.parametrize("file", sorted(CONFIGS.glob("tunings/*.yaml")), ids=lambda file: file.stem)
def test_every_tuning_searches_settings_that_exist(file):
    spec = validate(Tuning, read_yaml(file), file)
    maker = Setups(spec, file.parent)
    for key, dimension in spec.space.items():
        low, high = (maker.at("", maker.method(spec.method), {key: end}) for end in dimension.extremes()[:2])
        assert low.method != high.method
