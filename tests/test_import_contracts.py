"""The contracts that import-linter enforces can fail."""

from tools.import_contracts import circle, private_uses, sources


def modules(root, files):
    for name, text in files.items():
        (root / name).parent.mkdir(exist_ok=True)
        (root / name).write_text(text)
    return sources([root])


def test_a_circle_through_a_lazy_import_and_a_cimport_is_found(tmp_path):
    files = {"runcut_a/one.py": "def f():\n    from runcut_a.two import g\n", "runcut_a/two.pyx": ""}
    assert circle(modules(tmp_path, files)) == []
    files["runcut_a/two.pxd"] = "from runcut_a.one cimport f\n"
    assert set(circle(modules(tmp_path, files))) == {"runcut_a.one", "runcut_a.two"}


def test_a_plugin_may_use_only_what_is_exported(tmp_path):
    files = {
        "runcut/__init__.py": "__all__ = ['solve']",
        "runcut/inner.py": "",
        "runcut_a/x.py": "import runcut\nfrom runcut.inner import y\nruncut.solve(runcut.secret)",
    }
    assert sorted(private_uses(modules(tmp_path, files))) == [
        "runcut_a.x uses runcut.inner.y",
        "runcut_a.x uses runcut.secret",
    ]
