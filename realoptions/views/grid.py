"""A grid of parameters' values as one table."""

from realoptions.analysis.grid import Grid
from realoptions.analysis.measures import NPV
from realoptions.views.measures import heading, measure_format, measure_note
from realoptions.views.numbers import general
from realoptions.views.terminal import page, paragraph, table, title

_MAX_ROWS = 200


def grid_text(result: Grid) -> str:
    columns = [[name, *map(general, values[:_MAX_ROWS])] for name, values in result.parameters.items()]
    figures = [(heading(measure), measure, values) for measure, values in result.measures.items()]
    if result.start is not None:
        figures.insert(list(result.measures).index(NPV) + 1, ("If started", NPV, result.start))
    for name, measure, values in figures:
        show, unit = measure_format(measure, values, result.standard_error if measure == NPV else 0.0)
        columns.append([f"{name} ({unit}s)" if unit else name, *map(show, values[:_MAX_ROWS])])
    if decides := any(result.best):
        columns.append(["Best", *result.best[:_MAX_ROWS]])
    header, *rows = zip(*columns, strict=True)
    more = len(result.best) - len(rows)
    return page(
        title(result.name, result.basis),
        table(header, rows, left=[len(header) - 1] if decides else [], keys=range(len(result.parameters))),
        f"... and {more:,} more rows; --csv gives them all." if more else "",
        paragraph(measure_note(*result.measures, error=result.standard_error)),
    )
