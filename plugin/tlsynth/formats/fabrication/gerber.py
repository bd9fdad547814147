"""What a board house takes: a zip of Gerber X2 files, Excellon drills, and a note of what to order."""

import io
import re
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from gerber_writer import DataLayer, Path
from shapely import Polygon

from tlsynth.base.version import __version__
from tlsynth.copper.artwork import Artwork, Via
from tlsynth.formats.fabrication import layers
from tlsynth.formats.fabrication.legend import Label
from tlsynth.formats.fabrication.lettering import letter_shapes
from tlsynth.formats.fabrication.stack import Stack, stack_of

__all__ = ["gerber_files", "zipped"]

_SOFTWARE = f"TF.GenerationSoftware,tlsynth,tlsynth,{__version__}"
_PROFILE_MM = 0.05


def gerber_files(stem: str, artwork: Artwork, labels: Sequence[Label]) -> dict[str, str]:
    """The names are KiCad's and the extensions Protel's, by which many houses still tell the layers apart."""
    stack, vias = stack_of(artwork.board), layers.all_vias(artwork)
    images = dict(_copper(artwork, stack))
    images["F_Mask.gts"] = _image("Soldermask,Top", layers.top_mask_openings(artwork), is_negative=True)
    images["B_Mask.gbs"] = _image("Soldermask,Bot", layers.bottom_mask_openings(artwork), is_negative=True)
    if artwork.parts and not stack.is_buried:
        images["F_Paste.gtp"] = _image(
            "Paste,Top", (pad for c in artwork.parts for pad in layers.chip_pads(c))
        )
    if labels:
        images["F_Silkscreen.gto"] = _image(
            "Legend,Top", (s for label in labels for s in letter_shapes(label))
        )
    images["Edge_Cuts.gm1"] = DataLayer("Profile,NP")
    images["Edge_Cuts.gm1"].add_traces_path(_contour(artwork.outline), _PROFILE_MM, "Profile")
    files = {f"{stem}-{name}": _x2_text(image) for name, image in images.items()}
    if vias:
        files[f"{stem}-PTH.drl"] = _excellon_text(vias, stack)
    return files


def zipped(files: dict[str, str]) -> bytes:
    """With no date and no trace of the system that wrote it."""
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, text in files.items():
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = 3, 0o100644 << 16
            archive.writestr(entry, text, zipfile.ZIP_DEFLATED)
    return data.getvalue()


def _copper(artwork: Artwork, stack: Stack) -> Iterator[tuple[str, DataLayer]]:
    plane = [layers.ground_plane(artwork)]
    sides = {0: ("Top", "gtl"), stack.layers - 1: ("Bot", "gbl")}
    for index in range(stack.layers):
        side, extension = sides.get(index, ("Inr", f"g{index + 1}"))
        use, shapes = ("Signal", layers.signal_copper(artwork)) if index == stack.signal else ("Plane", plane)
        image = _image(f"Copper,L{index + 1},{side},{use}", shapes, "Conductor")
        yield f"{stack.name(index).replace('.', '_')}.{extension}", image


def _image(
    function: str, shapes: Iterable[Polygon], use: str = "", *, is_negative: bool = False
) -> DataLayer:
    image = DataLayer(function, negative=is_negative)
    for piece in layers.solid_pieces(shapes):
        image.add_region(_contour(piece), use)
    return image


def _contour(shape: Polygon) -> Path:
    # The library cuts a coordinate down to whole nanometres, so each gets half of one more.
    first, *others = ((x + 5e-7, y + 5e-7) for x, y in layers.corners_mm(shape))
    path = Path()
    path.moveto(first)
    for corner in (*others, first):
        path.lineto(corner)
    return path


def _x2_text(image: DataLayer) -> str:
    """The library writes attributes as comments, and dates the file."""
    own = f"%{_SOFTWARE}*%\n%TF.Part,Single*%\n%TF.SameCoordinates,Original*%\n"
    text = re.sub(
        r"^G04 (Created|#@! TF\.(CreationDate|GenerationSoftware)).*\n", "", image.dumps_gerber(), flags=re.M
    )
    return own + re.sub(r"^G04 #@! (.*)$", r"%\1%", text, flags=re.M) + "\n"


def _excellon_text(vias: Sequence[Via], stack: Stack) -> str:
    """In millimetres with a decimal point, so that no reader has to guess the format."""
    holes = sorted((round(via.drill * 1e3, 3), *via.at) for via in vias)
    header = [
        "M48",
        f"; #@! {_SOFTWARE}",
        f"; #@! TF.FileFunction,Plated,1,{stack.layers},PTH",
        "FMAT,2",
        "METRIC",
    ]
    body = ["%", "G05"]
    for tool, (diameter, alike) in enumerate(groupby(holes, key=lambda hole: hole[0]), 1):
        header += ["; #@! TA.AperFunction,Plated,PTH,ViaDrill", f"T{tool:02}C{diameter:.3f}"]
        body += [f"T{tool:02}", *(f"X{x * 1e3:.4f}Y{y * 1e3:.4f}" for _, x, y in alike)]
    return "\n".join([*header, *body, "M30"]) + "\n"
