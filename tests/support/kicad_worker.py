"""Runs under the Python that has KiCad's `pcbnew`: a list of jobs as JSON in, a list of results out."""

import json
import re
import sys
from pathlib import Path

import pcbnew

PLOTTED = ("F.Cu", "In1.Cu", "B.Cu", "F.Mask", "B.Mask", "F.Paste", "F.SilkS", "Edge.Cuts")


def findings(board, path):
    """Each as (severity, kind, text), with the zones filled anew."""
    pcbnew.ZONE_FILLER(board).Fill(board.Zones())
    report = path.with_suffix(".rpt")
    assert pcbnew.WriteDRCReport(board, str(report), pcbnew.EDA_UNITS_MILLIMETRES, True)
    entries = re.findall(r"^\[(\w+)\]:(.*?Severity: (\w+).*?)(?=^\[|^\*\*)", report.read_text(), re.M | re.S)
    return [(severity, kind, text) for kind, text, severity in entries]


def plot(board, folder):
    controller = pcbnew.PLOT_CONTROLLER(board)
    options = controller.GetPlotOptions()
    options.SetOutputDirectory(str(folder))
    options.SetUseAuxOrigin(True)
    options.SetExcludeEdgeLayer(True)
    options.SetDrillMarksType(pcbnew.PCB_PLOT_PARAMS.NO_DRILL_SHAPE)
    files = {}
    for name in PLOTTED:
        if board.IsLayerEnabled(board.GetLayerID(name)):
            controller.SetLayer(board.GetLayerID(name))
            controller.OpenPlotfile(name, pcbnew.PLOT_FORMAT_GERBER, "")
            controller.PlotLayer()
            files[name] = controller.GetPlotFileName()
    controller.ClosePlot()
    return files


def whole_board(path):
    board = pcbnew.LoadBoard(str(path))
    return {
        "plots": plot(board, path.parent / "plotted"),
        "findings": findings(board, path),
        "values": {part.GetReference(): part.GetValue() for part in board.GetFootprints()},
        "texts": [item.GetShownText() for item in board.GetDrawings() if item.GetClass() == "PTEXT"],
    }


def users_board(path, signal_layer, ground_pad, has_stray_track=False):
    """The footprint on a new board with the default rules, a track from each port, and ground all over."""
    name = path.parent.with_name(f"user_{has_stray_track}.kicad_pcb")
    board = pcbnew.NewBoard(str(name))
    board.SetCopperLayerCount(4)
    signal = board.GetLayerID(signal_layer)
    footprint = pcbnew.FootprintLoad(str(path.parent), path.stem)
    board.Add(footprint)
    footprint.SetReference("U1")
    footprint.SetPosition(pcbnew.wxPointMM(300, 300))
    nets = {
        number: pcbnew.NETINFO_ITEM(board, f"net{number}") for number in {ground_pad, *_numbers(footprint)}
    }
    for net in nets.values():
        board.Add(net)
    box = footprint.GetBoundingBox(False, False)
    for pad in footprint.Pads():
        pad.SetNet(nets[pad.GetNumber()])
        if pad.GetNumber() != ground_pad:
            at, width = pad.GetPosition(), max(min(pad.GetSize().x, pad.GetSize().y), pcbnew.FromMM(0.2))
            ways = {(-1, 0): at.x - box.GetLeft(), (1, 0): box.GetRight() - at.x}
            ways |= {(0, -1): at.y - box.GetTop(), (0, 1): box.GetBottom() - at.y}
            x, y = min(ways, key=ways.get)
            _add_track(board, at, at + pcbnew.wxPointMM(8 * x, 8 * y), width, signal, pad.GetNet())
    if has_stray_track:
        left, right = (pcbnew.wxPoint(x, box.GetCenter().y) for x in (box.GetLeft(), box.GetRight()))
        _add_track(board, left, right, pcbnew.FromMM(0.2), signal, nets[ground_pad])
    box.Inflate(pcbnew.FromMM(12))
    edge = pcbnew.PCB_SHAPE(board, pcbnew.SHAPE_T_RECT)
    edge.SetStart(box.GetOrigin())
    edge.SetEnd(box.GetEnd())
    edge.SetLayer(pcbnew.Edge_Cuts)
    board.Add(edge)
    _add_ground(board, box, signal, nets[ground_pad])
    pcbnew.SaveBoard(str(name), board)
    board = pcbnew.LoadBoard(str(name))
    return {
        "findings": findings(board, name),
        "plots": plot(board, name.parent / name.stem),
        "pads": [
            [pad.GetNumber(), pad.GetPos0().x * 1e-9, -pad.GetPos0().y * 1e-9] for pad in footprint.Pads()
        ],
    }


def _numbers(footprint):
    return [pad.GetNumber() for pad in footprint.Pads()]


def _add_track(board, start, end, width, layer, net):
    track = pcbnew.PCB_TRACK(board)
    track.SetStart(start)
    track.SetEnd(end)
    track.SetWidth(width)
    track.SetLayer(layer)
    track.SetNet(net)
    board.Add(track)


def _add_ground(board, box, signal, net):
    for layer in (signal, pcbnew.B_Cu):
        zone = pcbnew.ZONE(board)
        zone.SetLayer(layer)
        zone.SetNet(net)
        outline = zone.Outline()
        outline.NewOutline()
        left, right, top, bottom = box.GetLeft(), box.GetRight(), box.GetTop(), box.GetBottom()
        for x, y in ((left, top), (right, top), (right, bottom), (left, bottom)):
            outline.Append(x, y)
        board.Add(zone)
    terminal = pcbnew.FOOTPRINT(board)
    pad = pcbnew.PAD(terminal)  # a plated hole, which joins the two zones
    pad.SetNet(net)
    terminal.Add(pad)
    terminal.SetPosition(box.GetOrigin() + pcbnew.wxPointMM(3, 3))
    board.Add(terminal)


if __name__ == "__main__":
    jobs = json.loads(Path(sys.argv[1]).read_text())
    work = {".kicad_pcb": whole_board, ".kicad_mod": users_board}
    results = [work[Path(path).suffix](Path(path), *settings) for path, *settings in jobs]
    Path(sys.argv[2]).write_text(json.dumps(results))
