import pytest

from runcut.cli import main
from runcut.config import load_rules, rule_set_names
from runcut.registry import default_registry

PROBLEMS = ["vehicle-crew", "rostering", "pdt-pae", "task-roster", "work-lines"]


@pytest.mark.parametrize("name", PROBLEMS)
def test_each_rule_set_is_written_whole_and_reads_back_the_same(name, tmp_path):
    problem = default_registry().problem(name)
    for rules in rule_set_names(problem):
        file = tmp_path / f"{rules}.yaml"
        assert main(["rules", name, rules, "--out", str(file)]) == 0
        assert load_rules(problem, file) == load_rules(problem, rules)
        text = file.read_text()
        assert text.count("# ") > len(problem.Rules.model_fields) / 2
        assert all(f"\n{field.alias or key}:" in text for key, field in problem.Rules.model_fields.items())


def test_a_file_that_is_there_stays(tmp_path, capsys):
    file = tmp_path / "mine.yaml"
    file.write_text("rest: 600")
    assert main(["rules", "rostering", "--out", str(file)]) == 2
    assert file.read_text() == "rest: 600"
    assert "is there already" in capsys.readouterr().err


def test_without_a_file_the_rules_are_printed(capsys):
    assert main(["rules", "rostering"]) == 0
    assert "\nrest: 600" in capsys.readouterr().out


def test_a_misspelt_rule_set_is_named(capsys):
    assert main(["rules", "rostering", "standrd"]) == 2
    assert "Did you mean 'standard'" in capsys.readouterr().err
