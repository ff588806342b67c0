"""What the page may ask of the server. Each question is a POST of JSON, answered in JSON."""

import asyncio
import json
import threading
from collections.abc import AsyncIterator, Callable, Mapping
from dataclasses import asdict
from importlib.resources import files
from pathlib import Path
from typing import Any

from pydantic import ValidationError, validate_call
from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import JSONResponse, Response, StreamingResponse
from starlette.routing import Route

from realoptions.app.folder import DATA, ConflictError, Folder
from realoptions.app.form.plan import FormPlan
from realoptions.app.form.reader import read_form
from realoptions.app.form.writer import write_form
from realoptions.app.gallery import gallery
from realoptions.app.workers import Message, Worker
from realoptions.errors import InputError

MAX_UPLOAD_MB = 200
_MEDIA = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}


class QuickQuestions:
    """Those that take no time. The page calls each public method by name."""

    def __init__(self, folder: Folder) -> None:
        self._folder = folder

    def gallery(self) -> Message:
        return {"folder": str(self._folder.root), "models": list(map(asdict, gallery(self._folder)))}

    def data_files(self) -> Message:
        return {"files": self._folder.files(DATA)}

    def open(self, file: str, bundled: bool) -> Message:
        return asdict(self._folder.open(file, bundled))

    def watch(self, file: str, data_files: list[str]) -> Message:
        return {
            "version": self._folder.version(file) if file else "",
            "stamp": self._folder.stamp(data_files),
        }

    def save(self, file: str, text: str, replaces: str = "", like: str = "") -> Message:
        try:
            return asdict(self._folder.save(file, text, replaces, like))
        except ConflictError:
            return {"conflict": self._folder.version(file)}

    def write_form(self, plan: FormPlan) -> Message:
        return asdict(write_form(plan))

    def read_form(self, text: str) -> Message:
        plan = read_form(text) if text else FormPlan()
        return {"plan": plan and plan.model_dump()}


def application(folder: Folder, workers: Mapping[str, Worker]) -> Starlette:
    methods = QuickQuestions(folder)
    questions: dict[str, Callable[..., Message]] = {
        name: validate_call(getattr(methods, name))
        for name in vars(QuickQuestions)
        if not name.startswith("_")
    }

    async def ask(request: Request) -> Response:
        question = _named(questions, request)
        return JSONResponse(await run_in_threadpool(question, **await _fields(request)))

    async def work(request: Request) -> Response:
        worker, job = _named(workers, request), await _fields(request)
        job["source"] = folder.source(str(job.pop("file", "")), bool(job.pop("bundled", False)))
        return StreamingResponse(_reports(worker, job | {"reach": folder.reach}), media_type="text/plain")

    async def upload(request: Request) -> Response:
        name, data = request.query_params.get("name", ""), await _body(request)
        return JSONResponse({"file": await run_in_threadpool(folder.upload, name, data)})

    routes = [
        Route("/ask/{name}", ask, methods=["POST"]),
        Route("/work/{name}", work, methods=["POST"]),
        Route("/upload", upload, methods=["POST"]),
        Route("/", _asset),
        Route("/{name}", _asset),
    ]
    return Starlette(routes=routes, exception_handlers={InputError: _refuse, ValidationError: _refuse})


def _named(known: Mapping[str, Any], request: Request) -> Any:
    if request.path_params["name"] not in known:
        raise InputError("the app has no such question.")
    return known[request.path_params["name"]]


def _refuse(_: Request, error: Exception) -> Response:
    return JSONResponse({"problems": [{"cause": str(error)}]}, 400)


async def _body(request: Request) -> bytes:
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > MAX_UPLOAD_MB * 1_000_000:
            raise InputError(f"the file is larger than the limit of {MAX_UPLOAD_MB} MB.")
    return bytes(body)


async def _fields(request: Request) -> Message:
    body = await _body(request)
    try:
        return {**json.loads(body)}
    except (ValueError, TypeError, RecursionError):
        raise InputError("the request is not a JSON object.") from None


async def _reports(worker: Worker, job: Message) -> AsyncIterator[str]:
    """A line of JSON for each report of progress, then the result. The page cancels by hanging up."""
    loop, messages, unwanted = asyncio.get_running_loop(), asyncio.Queue[Message](), threading.Event()

    def tell(message: Message) -> None:
        if not unwanted.is_set():
            loop.call_soon_threadsafe(messages.put_nowait, message)

    threading.Thread(target=worker.run, args=(job, tell, unwanted), daemon=True).start()
    try:
        while True:
            message = await messages.get()
            yield json.dumps(message) + "\n"
            if "progress" not in message:
                return
    finally:
        unwanted.set()


async def _asset(request: Request) -> Response:
    """The app's own files, and the report's style and tree, which it shares."""
    name, package = request.path_params.get("name", "index.html"), files("realoptions")
    report = package / "reports" / "formats"
    assets = {file.name: file for file in (package / "app" / "static").iterdir()}
    assets |= {"report.css": report / "page.css", "report-tree.js": report / "tree.js"}
    if name not in assets:
        return Response("There is no such page.", 404, media_type="text/plain")
    return Response(assets[name].read_bytes(), media_type=_MEDIA.get(Path(name).suffix))
