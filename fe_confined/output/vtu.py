"""Compressed VTU files with raw data. meshio's base64 is a third larger, and far slower to pack."""

import struct
from typing import Any, NamedTuple

import numpy as np
from isal import isal_zlib  # zlib's format, fifteen times faster
from numpy.typing import NDArray

from fe_confined.arrays import Floats, Integers

_HEXAHEDRON, _LINE = 12, 3
_KINDS = {"f": "Float", "i": "Int", "u": "UInt"}
# ParaView's filters turn and mirror the arrays that have a role.
_ROLES = {"displacement": "Vectors", "crack_normal": "Vectors", "stress": "Tensors"}
_START = (
    '<?xml version="1.0"?>\n<VTKFile type="UnstructuredGrid" version="0.1"'
    ' byte_order="LittleEndian" compressor="vtkZLibDataCompressor">\n<UnstructuredGrid>\n'
)


class _Packed(NamedTuple):
    attributes: str
    data: bytes


def _packed(name: str, values: NDArray[Any]) -> _Packed:
    kind = values.dtype
    attributes = f'type="{_KINDS[kind.kind]}{8 * kind.itemsize}" Name="{name}"'
    if values.ndim > 1:
        attributes += f' NumberOfComponents="{values.shape[1]}"'
    data = isal_zlib.compress(values.astype(kind.newbyteorder("<")).tobytes(), level=1)
    return _Packed(attributes, struct.pack("<4I", 1, values.nbytes, 0, len(data)) + data)


def _all_packed(arrays: dict[str, NDArray[Any]]) -> list[_Packed]:
    return [_packed(name, values) for name, values in arrays.items()]


class VtuMesh:
    """Bricks and then lines, packed once for all the steps of a series."""

    def __init__(self, points: Floats, bricks: Integers, lines: Integers) -> None:
        counts = len(bricks), len(lines)
        cells = {
            "connectivity": np.append(bricks, lines).astype(np.int32),
            "offsets": np.repeat([8, 2], counts).cumsum(dtype=np.int32),
            "types": np.repeat([_HEXAHEDRON, _LINE], counts).astype(np.uint8),
        }
        self._piece = f'<Piece NumberOfPoints="{len(points)}" NumberOfCells="{sum(counts)}">\n'
        self._groups = {
            "Points": _all_packed({"Points": points.astype(np.float32)}),
            "Cells": _all_packed(cells),
        }

    def file_with(self, at_points: dict[str, Any], in_cells: dict[str, Any]) -> bytes:
        packed = _all_packed(at_points | in_cells)
        fields = {"PointData": packed[: len(at_points)], "CellData": packed[len(at_points) :]}
        groups, names = self._groups | fields, {"PointData": at_points, "CellData": in_cells}
        # The data go in reverse order. Otherwise meshio can mistake one offset for another.
        data = b"".join([x.data for group in groups.values() for x in group][::-1])
        text, offset = _START + self._piece, len(data)
        for tag, group in groups.items():
            roles = "".join(f' {_ROLES[x]}="{x}"' for x in names.get(tag, ()) if x in _ROLES)
            text += f"<{tag}{roles}>\n"
            for array in group:
                offset -= len(array.data)
                text += f'<DataArray {array.attributes} format="appended" offset="{offset}"/>\n'
            text += f"</{tag}>\n"
        text += '</Piece>\n</UnstructuredGrid>\n<AppendedData encoding="raw">\n_'
        return text.encode() + data + b"\n</AppendedData>\n</VTKFile>\n"
