"""The web server of `runcut edit`."""

import secrets
import socket
import threading
import webbrowser
from collections.abc import Awaitable, Callable
from contextlib import closing, suppress
from importlib.resources import files
from pathlib import Path
from typing import Any

import uvicorn
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import FileResponse, JSONResponse, Response
from starlette.routing import Mount, Route
from starlette.types import ASGIApp

from runcut import InputError
from runcut.cli import say
from runcut_editor.editor import ChangedOnDisk
from runcut_editor.web.calls import call
from runcut_editor.web.guard import Guard
from runcut_editor.web.jobs import message_of
from runcut_editor.web.session import Outdated, Session
from runcut_editor.web.starting import MOST_UPLOAD_BYTES

_LOOPBACK = "127.0.0.1"
_MEDIA = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
# The report has scripts of its own. In a sandbox they cannot give orders to the editor.
_REPORT_POLICY = {
    "Content-Security-Policy": "sandbox allow-scripts allow-modals",
    "Referrer-Policy": "no-referrer",
}
Endpoint = Callable[[Request], Awaitable[Response]]


def serve(folder: Path | None, port: int, opens_browser: bool) -> None:
    """Serve the editor of a folder on the loopback interface, until Ctrl-C. Port 0 is any free one."""
    try:
        listener = socket.create_server((_LOOPBACK, port))
    except OSError as error:
        raise InputError(f"port {port} cannot be used: {error.strerror}. Leave out --port") from None
    with listener, closing(Session(folder)) as session:
        secret = secrets.token_urlsafe(24)
        port = listener.getsockname()[1]
        address = f"http://{_LOOPBACK}:{port}/{secret}/"
        say(f"The editor is at {address}", "Stop it with Ctrl-C. Edits that you have not saved are kept.")
        if opens_browser:
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        app = application(session, secret, port)
        config = uvicorn.Config(app, log_level="warning", lifespan="off", ws="none", proxy_headers=False)
        with suppress(KeyboardInterrupt):
            uvicorn.Server(config).run([listener])


def application(session: Session, secret: str, port: int) -> ASGIApp:
    """The page and its requests, behind the guard."""
    page_files = {own.name: own for own in (files(__package__) / "templates").iterdir()}
    page_files["painting.js"] = files("runcut_transit") / "charts" / "templates" / "painting.js"

    async def page(request: Request) -> Response:
        name = request.path_params.get("name", "index.html")
        if name not in page_files:
            return Response(status_code=404)
        return Response(page_files[name].read_bytes(), media_type=_MEDIA.get(Path(name).suffix))

    async def report(_: Request) -> Response:
        file = session.editor.folder / "report.html"
        if not file.is_file() or file.is_symlink():
            raise InputError("there is no report yet. Save the plan")
        return FileResponse(file, headers=_REPORT_POLICY)

    async def ask(request: Request) -> Response:
        return await _answer(session.ask, request.path_params["name"], await _body(request))

    async def order(request: Request) -> Response:
        return await _answer(
            call, Session.order, (session, request.path_params["name"]), await _body(request)
        )

    async def upload(request: Request) -> Response:
        if not 0 <= int(request.headers.get("content-length", -1)) <= MOST_UPLOAD_BYTES:
            raise InputError(f"an upload may have at most {MOST_UPLOAD_BYTES // 10**6:,} MB")
        place = session.new_plan.place_for(request.path_params["batch"], request.query_params.get("name", ""))
        with place.open("wb") as file:
            async for chunk in request.stream():
                file.write(chunk)
        return JSONResponse({})

    def route(path: str, endpoint: Endpoint, method: str) -> Route:
        async def with_messages(request: Request) -> Response:
            try:
                return await endpoint(request)
            except Exception as error:
                return _refusal(error, session.new_plan.shortened(message_of(error)))

        return Route(path, with_messages, methods=[method])

    routes = [
        route("/", page, "GET"),
        route("/report.html", report, "GET"),
        route("/{name}", page, "GET"),
        route("/ask/{name}", ask, "POST"),
        route("/order/{name}", order, "POST"),
        route("/upload/{batch:int}", upload, "PUT"),
    ]
    return Guard(Starlette(routes=[Mount(f"/{secret}", routes=routes)]), secret, port)


async def _body(request: Request) -> dict[str, Any]:
    with suppress(ValueError, RecursionError):
        if isinstance(body := await request.json(), dict):
            return body
    raise InputError("the request is no JSON object")


async def _answer(function: Callable[..., Any], *arguments: Any) -> Response:
    """The work runs in a thread, so that the server goes on answering."""
    return await run_in_threadpool(lambda: JSONResponse(function(*arguments)))


def _refusal(error: Exception, message: str) -> Response:
    conflict = "page" if isinstance(error, Outdated) else "disk" if isinstance(error, ChangedOnDisk) else None
    status = 409 if conflict else 400 if isinstance(error, InputError | OSError) else 500
    return JSONResponse({"error": message, "conflict": conflict}, status)
