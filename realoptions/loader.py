"""Finding a model, and reading it as whichever kind it is."""

import json
import os
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from realoptions.errors import InputError, Place, noting_warnings, recall, suggest
from realoptions.files import at_home, decode, read_bytes
from realoptions.language.document import MAX_FILE_MB, Entries, Text, parse_yaml
from realoptions.model.base import Model, TreeModel
from realoptions.model.objective import RULES, TWO_CRITERIA, check_rule
from realoptions.model.sampling import check_sampling

if TYPE_CHECKING:
    from realoptions.exchange.graph.reader import Graph
    from realoptions.exchange.silver.draft import DraftTree

Source: TypeAlias = "Model | Graph | Mapping[str, Any] | str | os.PathLike[str]"
"""A model, a networkx graph, a dict in the shape of a model file, a path, or a bundled model's name."""

FORMAT = 1
MAX_EXCHANGE_MB = 50  # SilverDecisions stores some 5 kB of results with each node

_SILVER = re.compile(r'"(SilverDecisions|childEdges)"\s*:')
_NODE_LINK = re.compile(r'"(edges|links)"\s*:\s*\[')


def bundled() -> dict[str, Path]:
    """List the models that come with the package.

    Returns
    -------
    dict of str to pathlib.Path
        Each model's file, by the name that `load` and every command accept in its place.

    Examples
    --------
    >>> import realoptions as ro
    >>> ro.bundled()["wildcatter"].name
    'wildcatter.yaml'
    """
    package = Path(__file__).parent
    folder = package / "trees" if (package / "trees").is_dir() else package.parent / "trees"  # a checkout
    return {path.stem: path for path in sorted(folder.glob("*.yaml"))}


def load(
    source: Source,
    parameters: Mapping[str, float | str] | None = None,
    *,
    inputs: str | os.PathLike[str] | None = None,
    strategy: str | Mapping[Any, str] | None = None,
    risk_tolerance: float | None = None,
    rule: str | None = None,
    tree: int | None = None,
    scenarios: int | None = None,
    seed: int | None = None,
) -> Model:
    """Read a model, or make a changed copy of one.

    Parameters
    ----------
    source : Model, dict, networkx.DiGraph, path or str
        A loaded model, a dict in the shape of a model file, a graph, a file, or the name of a bundled model.
        In a dict, a forecast's `expected` may be a pandas Series by year, and a `site` a DataFrame.
    parameters : dict of str to float or str, optional
        New values for some parameters. Text is read as in a model file, such as "8%" or "2 * tariff".
    inputs : path or str, optional
        A CSV or xlsx sheet with the columns `parameter` and `value`, and perhaps `low`, `high` and `note`.
        `parameters` goes over it.
    strategy : str or dict, optional
        A strategy to follow in place of the best policy: its name, or a rule for each of some decisions.
    risk_tolerance : float, optional
        A sum of money. Values are then certainty equivalents under exponential utility.
    rule : str, optional
        A decision rule in place of the file's, such as "maxi-min".
    tree : int, optional
        Which of a SilverDecisions file's trees to read, counting from 1.
    scenarios : int, optional
        How many scenarios value a plan with moving forecasts. Default: 32,768.
    seed : int, optional
        The same seed gives the same scenarios. Default: 0.

    Returns
    -------
    Model
        The model, which every analysis takes. It never changes.

    Raises
    ------
    InputError
        If the model or the sheet is faulty. The message names the line, the key or the cell.

    Examples
    --------
    >>> import realoptions as ro
    >>> model = ro.load("penguin-belmullet", {"tariff_high": 150, "late_rate": "5%"})
    >>> model.parameters["late_rate"]
    0.05
    >>> toss = {"win": {"p": 0.5, "payoff": 100}, "lose": {"p": 0.5, "payoff": -40}}
    >>> ro.value(ro.load({"format": 1, "tree": {"chance": "toss", "branches": toss}})).value
    30.0
    """
    check_sampling(scenarios, seed)
    if isinstance(source, str | os.PathLike):
        path = _find(os.fspath(source))
        model = _noted(lambda: _parse(_text_of(path), str(path), rule, tree))
    elif isinstance(source, Model):
        if tree is not None or (rule is not None and (rule in TWO_CRITERIA or source.criteria)):
            raise InputError(
                "a tree or a criterion is chosen as a file is read. Give `load` the file's path."
            )
        model = _under(source, rule)
    elif isinstance(source, Mapping):
        model = parse(source, rule=rule, tree=tree)
    elif hasattr(source, "is_directed"):
        model = _noted(lambda: _under(_read_graph(source), rule, tree))
    else:
        kind = type(source).__name__
        raise TypeError(f"expected a model, a path, a name, a dict or a networkx graph, not {kind}")
    if inputs is not None:
        model = _with_sheet(model, inputs)
    if parameters is not None and len(parameters):  # a pandas Series has no truth value
        model = model.with_parameters(dict(parameters.items()))
    if scenarios is not None or seed is not None:
        model = model.sampled_with(scenarios, seed)
    recall(model.reading_warnings)
    if risk_tolerance is not None:
        if not 0 < risk_tolerance < float("inf"):
            raise InputError(f"the risk tolerance is {risk_tolerance:g}, but must be a sum above zero.")
        model = model.judged_by(replace(model.criterion, risk_tolerance=risk_tolerance), "a risk tolerance")
    return model if strategy is None else model.following(strategy)


def load_cases(*sources: Source, inputs: str | os.PathLike[str]) -> list[Model]:
    """Make a model for each case in a sheet, to give to `compare`.

    Parameters
    ----------
    *sources : Model, dict, path or str
        One or more models, as for `load`. Each takes those rows of the sheet that name its parameters.
    inputs : path or str
        A CSV or xlsx sheet with the column `parameter`, and a column of values for each case. A blank cell
        keeps what the column `value` has, or else the model's own.

    Returns
    -------
    list of Model
        Each model under each case in turn. If there are several cases, their headings end the models' names.

    Raises
    ------
    InputError
        If a model or the sheet is faulty, as when a row names no model's parameter.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import realoptions as ro
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "cases.csv")
    ...     _ = file.write_text("parameter,Lean,Generous\\ntariff_high,110,150\\n")
    ...     cases = ro.load_cases("penguin-belmullet", inputs=file)
    >>> [(x.model, round(x.value)) for x in ro.compare(*cases, strategies=["optimal"]).strategies]
    [('Penguin build-out at Belmullet: Lean', 0), ('Penguin build-out at Belmullet: Generous', 28951591)]
    """
    from realoptions.model.sheet.applying import with_case
    from realoptions.model.sheet.cases import all_cases
    from realoptions.model.sheet.layout import read_sheet

    models = [load(source) for source in sources]
    with noting_warnings() as of_sheet:
        cases = all_cases(read_sheet(inputs), _written(*models))
    found = []
    for model, (heading, case) in product(models, cases.items()):
        name = f"{model.name}: {heading}" if len(cases) > 1 else model.name
        named = replace(model, name=name, reading_warnings=(*model.reading_warnings, *of_sheet))
        found.append(_noted(partial(with_case, named, case)))
    return found


def _with_sheet(model: Model, file: str | os.PathLike[str]) -> Model:
    from realoptions.model.sheet.applying import with_case
    from realoptions.model.sheet.cases import only_case
    from realoptions.model.sheet.layout import read_sheet

    return _noted(lambda: with_case(model, only_case(read_sheet(file), _written(model))))


def _written(*models: Model) -> dict[str, str]:
    return {name: formula.text for model in models for name, formula in model.definitions.items()}


def load_tree(source: Source, purpose: str) -> TreeModel:
    """Read a model for a purpose that needs its paths one by one."""
    return load(source).as_tree(purpose)


def load_draft(source: Source, tree: int | None = None, depth: int | None = None) -> "DraftTree | None":
    """A SilverDecisions file's tree as it was typed, finished or not. None for any other source."""
    if not isinstance(source, str | os.PathLike):
        return None
    path = _find(os.fspath(source))
    if not _is_silver(text := _text_of(path).removeprefix("\ufeff")):
        return None
    from realoptions.exchange.silver.draft import read_draft

    return read_draft(text, str(path), tree, depth)


def parse(
    text: str | Mapping[str, Any], source: str = "<text>", *, rule: str | None = None, tree: int | None = None
) -> Model:
    """Read a model from its text, or from a dict, with a say in where its data files are.

    Parameters
    ----------
    text : str or dict
        The text of any model file that `load` reads, or a dict in the shape of one.
    source : str, optional
        A path that names the model in messages. Its data files are found beside that path, which need not
        exist. By default they are found in the current folder.
    rule : str, optional
        A decision rule in place of the text's, such as "maxi-min".
    tree : int, optional
        Which of a SilverDecisions file's trees to read, counting from 1.

    Returns
    -------
    Model
        The model, as `load` gives it.

    Raises
    ------
    InputError
        If the model is faulty. The message names the line, or for a dict the key.

    Examples
    --------
    >>> import realoptions as ro
    >>> model = ro.parse('''
    ... format: 1
    ... tree:
    ...   decision: bid
    ...   branches: {high: {payoff: 3}, low: {payoff: 5}}
    ... ''')
    >>> ro.value(model).decision
    'low'
    """
    if isinstance(text, str):
        return _noted(lambda: _parse(text, source, rule, tree))
    if not isinstance(text, Mapping):
        raise TypeError(f"expected a model's text or a dict, not {type(text).__name__}")
    return _noted(lambda: _parse_dict(text, "model" if source == "<text>" else source, rule, tree))


def _noted(read: Callable[[], Model]) -> Model:
    """The model, carrying the warnings met in reading it."""
    with noting_warnings() as met:
        model = read()
    return (
        replace(model, reading_warnings=tuple(dict.fromkeys([*model.reading_warnings, *met])))
        if met
        else model
    )


def _text_of(path: Path) -> str:
    limit_mb = MAX_EXCHANGE_MB if path.suffix.lower() in (".json", ".graphml") else MAX_FILE_MB
    return decode(read_bytes(path, limit_mb), str(path))


def _is_silver(text: str) -> bool:
    return text.lstrip().startswith("{") and bool(_SILVER.search(text))


def _parse(text: str, source: str, rule: str | None, tree: int | None) -> Model:
    text = text.removeprefix("\ufeff")
    start = text.lstrip()[:1]
    if _is_silver(text):
        from realoptions.exchange.silver.reader import read_silver

        return read_silver(text, source, None if rule is None else check_rule(rule), tree)
    if (start == "<" and "<graphml" in text) or (start == "{" and _NODE_LINK.search(text)):
        from realoptions.exchange.graph.files import parse_graph

        try:
            model = _read_graph(parse_graph(text))
        except InputError as error:
            raise InputError(error.cause, Place(source)) from None
        return _under(replace(model, source=source, text=text), rule, tree)
    if len(text) > MAX_FILE_MB * 1_000_000:
        raise InputError(f"the file is larger than the limit of {MAX_FILE_MB} MB.", Place(source))
    return _under(_read_document(parse_yaml(text, source), source, text), rule, tree)


def _parse_dict(data: Mapping[str, Any], source: str, rule: str | None, tree: int | None) -> Model:
    from realoptions.language.python_data import document_of

    if "SilverDecisions" in data or "nodes" in data:  # another program's JSON, already loaded
        return _parse(json.dumps(data, indent=1, default=str), source, rule, tree)
    document, text = document_of(data, source)
    return _under(_read_document(document, source, text), rule, tree)


def _under(model: Model, rule: str | None, tree: int | None = None) -> Model:
    """The model under another rule. It has one tree, and one payoff on each branch."""
    place = model.place
    if tree not in (None, 1):
        raise InputError(f"there is no tree {tree}: only a SilverDecisions file holds several.", place)
    if rule is None or RULES.get(check_rule(rule)) == model.criterion:
        return model
    if rule in TWO_CRITERIA:
        cause = f"'{rule}' weighs two payoffs, which only a SilverDecisions file has.{suggest(rule, RULES)}"
        raise InputError(cause, place)
    criterion = replace(RULES[rule], risk_tolerance=model.criterion.risk_tolerance)
    return model.judged_by(criterion, f"the rule '{rule}'")


def _read_graph(graph: "Graph") -> Model:
    from realoptions.exchange.graph.model import read_graph

    model = read_graph(graph)
    return _under(model, str(graph.graph["rule"])) if "rule" in graph.graph else model


def _read_document(document: Entries, source: str, text: str) -> Model:
    version = document.get("format")
    if isinstance(version, Text) and version.isdecimal() and int(version[:9]) > FORMAT:
        cause = f"this is format {version}, and this release reads format {FORMAT}. Upgrade realoptions."
        raise InputError(cause, version.place)
    # Each kind is imported only when it is met, since building a schema takes a noticeable time.
    if "lattice" in document:
        from realoptions.model.lattice.file import read_lattice

        return read_lattice(document, source, text)
    if "tree" in document or ("stages" not in document and "discount_rate" not in document):
        from realoptions.model.tree.file import read_tree_file

        return read_tree_file(document, source, text)
    from realoptions.model.plan.file import read_plan

    plan = read_plan(document, source, text)
    if any(forecast.volatility for forecast in plan.spec.forecasts.values()):
        from realoptions.model.moving.model import moving_plan

        return moving_plan(plan)
    return plan


def _find(name: str) -> Path:
    path, models = at_home(name), bundled()
    if name in models and not path.is_file():
        return models[name]
    if not os.path.exists(path):  # noqa: PTH110, as Path.exists raises for a name that is too long
        pattern = "*.json" if path.suffix == ".json" else "*.y*ml"
        nearby = [str(other) for other in path.parent.glob(pattern)] if len(name) < 200 else []
        hint = suggest(name[:200], [*nearby, *models])
        raise InputError(f"no such file or bundled model.{hint}", Place(name[:200]))
    return path
