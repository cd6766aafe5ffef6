"""The server admits only its own page, on a port that the test opened."""

import http.client
import json
from urllib.parse import urlsplit

import pytest

from runcut.cli import main
from tests.runcut_editor.serving import served


@pytest.fixture(scope="module")
def send(tmp_path_factory):
    with served(cwd=tmp_path_factory.mktemp("cwd")) as (_, address):
        url = urlsplit(address)
        assert url.hostname == "127.0.0.1"

        def request(method, path, body=None, **headers):
            connection = http.client.HTTPConnection(url.netloc)
            connection.request(method, path.replace("~/", url.path), body, headers)
            with connection.getresponse() as response:
                answer = response.status, response.read().decode(), response.headers
            connection.close()
            return answer

        request.port = url.port
        yield request


def test_only_its_own_page_is_admitted(send):
    status, _, headers = send("GET", "~/")
    assert status == 200
    assert "default-src 'none'" in headers["Content-Security-Policy"]
    for path in ("/", "/guess/", "/main.js", "/%C3%A9/"):
        assert send("GET", path)[0] == 403
    assert send("GET", "~/", Host=f"example.test:{send.port}")[0] == 403
    for origin in ("http://example.test", "null", "http://127.0.0.1:1"):
        assert send("POST", "~/ask/state", "{}", Origin=origin)[0] == 403
    assert send("POST", "~/ask/state", "{}", Origin=f"http://127.0.0.1:{send.port}")[0] == 200


def test_it_keeps_to_its_own_files(send):
    for path in ("~/..%2Fserver.py", "~/../server.py", "~/server.py"):
        assert send("GET", path)[0] == 404
    for name in ("../x.csv", "/x.csv", "..", "a%5Cb", "a%00"):
        assert send("PUT", f"~/upload/1?name={name}", "x")[0] == 400
    assert send("POST", "~/ask/survey", json.dumps({"choices": {"input": "pyproject.toml"}}))[0] == 400
    assert "no 'own.yaml' here" in send("POST", "~/ask/rules", json.dumps({"name": "own.yaml"}))[1]


@pytest.mark.parametrize(
    ("path", "body"),
    [
        ("ask/close", "{}"),
        ("ask/state", "[]"),
        ("ask/state", "{"),
        ("ask/state", '{"self": 1}'),
        ("ask/state", '{"known": "many"}'),
        ("order/undo", "{}"),
        ("order/save", '{"arguments": {}, "revision": 0, "tab": ""}'),
    ],
)
def test_a_wrong_request_gets_a_message(send, path, body):
    status, text, _ = send("POST", f"~/{path}", body)
    assert status == 400
    assert json.loads(text)["error"]


def test_a_huge_upload_is_refused_before_it_is_sent(send):
    assert "at most 1,000 MB" in send("PUT", "~/upload/1?name=a.zip", **{"Content-Length": str(10**10)})[1]


def test_a_port_in_use_or_a_wrong_folder_is_an_error(send, tmp_path, capsys):
    (tmp_path / "notes.txt").write_text("mine")
    assert main(["edit", "--no-browser", "--port", str(send.port)]) == 2
    assert main(["edit", "--no-browser", str(tmp_path)]) == 2
    errors = capsys.readouterr().err
    assert "cannot be used" in errors
    assert "not the folder of a plan or a solution" in errors
