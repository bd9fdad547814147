"""Gerber, Excellon and DXF read back as shapes in metres, by other libraries than those that wrote them."""

import warnings

import dxfgrabber
import shapely
from gerbonara import GerberFile, graphic_primitives
from gerbonara.utils import MM
from shapely import affinity


def gerber_image(text):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        objects = GerberFile.from_string(text).objects
    primitives = [primitive for item in objects for primitive in item.to_primitives(unit=MM)]
    assert all(primitive.polarity_dark for primitive in primitives)
    return _in_metres(map(_shape, primitives))


def dxf_layers(path):
    drawing = dxfgrabber.readfile(str(path))
    assert drawing.header["$INSUNITS"] == 4  # millimetres
    layers = {}
    for entity in drawing.entities:
        if entity.dxftype == "CIRCLE":
            shape = shapely.Point(entity.center[:2]).buffer(entity.radius, 32)
        else:
            shape = shapely.Polygon(entity.points)
            assert entity.is_closed and shape.is_valid
        layers.setdefault(entity.layer, []).append(shape)
    return {name: _in_metres(shapes) for name, shapes in layers.items()}


def matches(found, wanted, within=2e-6):
    """Each covers the other once it is grown by `within`."""
    if found.is_empty or wanted.is_empty:
        return found.is_empty and wanted.is_empty
    return found.buffer(within, 4).covers(wanted) and wanted.buffer(within, 4).covers(found)


def _in_metres(shapes):
    return affinity.scale(shapely.union_all(list(shapes)), 1e-3, 1e-3, origin=(0, 0))


def _shape(item):
    if isinstance(item, graphic_primitives.Circle):
        return shapely.Point(item.x, item.y).buffer(item.r, 32)
    if isinstance(item, graphic_primitives.Line):
        return shapely.LineString([(item.x1, item.y1), (item.x2, item.y2)]).buffer(item.width / 2)
    if isinstance(item, graphic_primitives.Rectangle):
        box = shapely.box(item.x - item.w / 2, item.y - item.h / 2, item.x + item.w / 2, item.y + item.h / 2)
        return affinity.rotate(box, item.rotation, use_radians=True)
    assert not any(item.arc_centers or ())
    return shapely.make_valid(shapely.Polygon(item.outline), method="structure", keep_collapsed=False)
