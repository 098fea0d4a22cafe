"""The cracks of a pushed column as they grow, beside its curve."""

import io

from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image

from fe_confined.output.crack_chart import draw_cracks, widest_crack
from fe_confined.output.snapshot import Film

_MILLISECONDS = 250


def _empty(side: Axes) -> None:
    side.title.set_text("")
    for collection in list(side.collections):
        collection.remove()


def animation(film: Film) -> bytes:
    figure = Figure((8.0, 4.6), dpi=80)
    figure.subplots_adjust(left=0.1, right=0.98, bottom=0.12, top=0.87, wspace=0.3)
    (curve, side), canvas = figure.subplots(1, 2, width_ratios=[3, 2]), FigureCanvasAgg(figure)
    (x_label, x), (y_label, y) = film.curve
    curve.plot(x, y, color="0.85", linewidth=0.8)
    curve.set(xlabel=x_label, ylabel=y_label)
    (so_far,), (now,) = curve.plot([], [], "k", linewidth=1), curve.plot([], [], "ro")
    widest = widest_crack(film.views)
    points, reach = film.views[0].shown_grid.points, abs(x).max()
    half = 1.05 * abs(points[:, :2]).max() + reach
    side.set(xlim=(-half, half), ylim=(points[:, 2].min(), 1.05 * points[:, 2].max()))
    # Axes are slow to draw, so each picture starts from a copy of the empty ones.
    draw_cracks(side, film.views[-1], widest)
    _empty(side)
    canvas.draw()
    background, pictures = canvas.copy_from_bbox(figure.bbox), []
    for step, view in zip(film.steps, film.views, strict=True):
        so_far.set_data(x[:step], y[:step])
        now.set_data(x[step - 1 : step], y[step - 1 : step])
        draw_cracks(side, view, widest)
        canvas.restore_region(background)
        for artist in (so_far, now, *side.collections, side.title):
            figure.draw_artist(artist)
        _empty(side)
        picture = Image.frombytes("RGBA", canvas.get_width_height(), bytes(canvas.buffer_rgba()))
        pictures.append(picture.convert("RGB").quantize(32, Image.Quantize.FASTOCTREE))
    file = io.BytesIO()
    pictures[0].save(
        file, "GIF", save_all=True, append_images=pictures[1:], duration=_MILLISECONDS, loop=0
    )
    return file.getvalue()
