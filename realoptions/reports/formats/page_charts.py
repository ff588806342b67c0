"""A chart as two images, so that its text is legible on a phone as well as on paper."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from realoptions.views.charts import figure_uri

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_PHONE_INCHES = 4.2


@dataclass(frozen=True)
class Chart:
    description: str
    wide: str  # data URIs
    narrow: str


def chart(figure: "Figure", description: str) -> Chart:
    """This alters the figure. The page has the titles, and a table of what a phone leaves out."""
    axes = figure.axes[0]
    figure.suptitle("").set_in_layout(False)
    axes.set_title("", loc="left")
    wide = figure_uri(figure)

    for extra in [*axes.texts, *figure.legends, *filter(None, [axes.get_legend()])]:
        extra.remove()
    labels = [label for each in figure.axes for label in each.get_legend_handles_labels()[1]]
    if labels:
        figure.legend(loc="outside lower center", ncols=2, frameon=False, fontsize=8)
    if any("  " in label.get_text() for label in axes.get_yticklabels()):
        axes.set_yticks(axes.get_yticks(), [x.get_text().replace("  ", "\n") for x in axes.get_yticklabels()])
    figure.set_size_inches(_PHONE_INCHES, figure.get_figheight() + 0.1 * len(labels) - 0.4)
    return Chart(description, wide, figure_uri(figure))
