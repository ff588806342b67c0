import click


@click.command("app")
@click.argument("model", required=False)
@click.option("--port", type=click.IntRange(0, 65535), default=0, metavar="N", help="Default: any free port.")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
def command(model: str | None, port: int, no_browser: bool) -> None:
    """Build, explore and report on models in your browser.

    The app runs on this machine alone, and keeps its files in the current folder. If MODEL lies outside
    that folder, the app works in MODEL's folder.

    \b
    Example:
      realoptions app penguin-belmullet
    """
    from realoptions.app.server import serve

    def announce(url: str) -> None:
        click.echo(url)
        click.echo("The app is running at that address. Press Ctrl-C here to stop it.", err=True)

    serve(model, port, not no_browser, announce)
