import click

from realoptions.cli.options import emit, json_option
from realoptions.files import decode
from realoptions.language.document import parse_yaml
from realoptions.loader import bundled
from realoptions.views.terminal import table


@click.command("list")
@json_option
def command(as_json: bool) -> None:
    """The models that come with realoptions.

    \b
    Example:
      realoptions list
    """
    models = [
        {
            "name": name,
            "title": str(parse_yaml(decode(path.read_bytes(), name), name)["name"]),
            "path": str(path),
        }
        for name, path in bundled().items()
    ]
    emit(
        {"models": models},
        lambda: table(["Name", "Title"], [[x["name"], x["title"]] for x in models], (0, 1)),
        as_json,
    )
