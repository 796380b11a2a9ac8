"""Reading the data back out of a figure."""

from matplotlib.collections import LineCollection, PathCollection


def dots_of(axes):
    """For each series' label, its value in each named row."""
    rows = [text.get_text() for text in axes.figure.axes[0].get_yticklabels()]
    return {
        series.get_label(): {rows[round(y)]: x for x, y in series.get_offsets()}
        for series in axes.collections
        if isinstance(series, PathCollection)
    }


def spans_of(axes):
    """The ends of every horizontal line."""
    lines = [each for each in axes.collections if isinstance(each, LineCollection)]
    return [tuple(segment[:, 0]) for each in lines for segment in each.get_segments()]


def widths_of(axes):
    return {bars.get_label(): [bar.get_width() for bar in bars] for bars in axes.containers}
