"""GDAL's viewshed, called in this process on terrain in memory. It needs GDAL's library, as in Debian's gdal-bin."""

import ctypes
import ctypes.util
import math
import os
import time
from collections.abc import Sequence
from ctypes import POINTER, c_char_p, c_double, c_int, c_void_p
from pathlib import Path

from pyproj import CRS, Transformer

METRES_PER_DEGREE = 111_200
TARGET_HEIGHT, REFRACTION = 2, 0.25
# GVM_Edge, which gdal_viewshed uses, and GVOT_NORMAL.
EDGE, VISIBILITY = 2, 1
Words = POINTER(c_char_p)
SIGNATURES = {
    "GDALVersionInfo": (c_char_p, [c_char_p]),
    "GDALBuildVRT": (c_void_p, [c_char_p, c_int, c_void_p, Words, c_void_p, c_void_p]),
    "GDALTranslateOptionsNew": (c_void_p, [Words, c_void_p]),
    "GDALTranslate": (c_void_p, [c_char_p, c_void_p, c_void_p, c_void_p]),
    "GDALWarpAppOptionsNew": (c_void_p, [Words, c_void_p]),
    "GDALWarp": (c_void_p, [c_char_p, c_void_p, c_int, POINTER(c_void_p), c_void_p, c_void_p]),
    "GDALGetProjectionRef": (c_char_p, [c_void_p]),
    "GDALGetGeoTransform": (c_int, [c_void_p, POINTER(c_double)]),
    "GDALGetRasterBand": (c_void_p, [c_void_p, c_int]),
    "GDALViewshedGenerate": (
        c_void_p,
        [c_void_p, c_char_p, c_char_p, c_void_p, *[c_double] * 9, c_int, c_double, c_void_p, c_void_p, c_int, c_void_p],
    ),
    "GDALClose": (None, [c_void_p]),
}


def words(*texts: object) -> "ctypes.Array[c_char_p]":
    return (c_char_p * (len(texts) + 1))(*(str(text).encode() for text in texts), None)


class Gdal:
    def __init__(self, library: str) -> None:
        self.calls = ctypes.CDLL(library)
        for name, (result, arguments) in SIGNATURES.items():
            call = getattr(self.calls, name)
            call.restype, call.argtypes = result, arguments
        self.calls.GDALAllRegister()
        self.version: str = self.calls.GDALVersionInfo(b"RELEASE_NAME").decode()

    @classmethod
    def find(cls) -> "Gdal | None":
        library = ctypes.util.find_library("gdal")
        return cls(library) if library else None

    def crs(self, dataset: int) -> CRS:
        return CRS(self.calls.GDALGetProjectionRef(dataset).decode())

    def load(self, files: Sequence[Path], metres_per_unit: float, middle: tuple[float, float]) -> int:
        """In metres each way, as the viewshed needs. A grid in degrees gets square cells of the same area."""
        mosaic = self.calls.GDALBuildVRT(b"", len(files), None, words(*files), None, None)
        flags = words("-of", "MEM", "-ot", "Float64", "-scale", 0, 1, 0, metres_per_unit)
        dataset: int = self.calls.GDALTranslate(b"", mosaic, self.calls.GDALTranslateOptionsNew(flags, None), None)
        self.calls.GDALClose(mosaic)
        if self.crs(dataset).is_projected:
            return dataset
        self.calls.GDALGetGeoTransform(dataset, affine := (c_double * 6)())
        cell = METRES_PER_DEGREE * math.sqrt(abs(affine[1] * affine[5]) * math.cos(math.radians(middle[1])))
        system = f"+proj=tmerc +lon_0={middle[0]} +lat_0={middle[1]} +datum=WGS84"
        flags = words("-of", "MEM", "-t_srs", system, "-tr", cell, cell, "-r", "bilinear")
        options = self.calls.GDALWarpAppOptionsNew(flags, None)
        warped: int = self.calls.GDALWarp(b"", None, 1, (c_void_p * 1)(dataset), options, None)
        self.calls.GDALClose(dataset)
        return warped

    def seconds(
        self, files: Sequence[Path], metres_per_unit: float, sites: list[tuple[float, float]], mast: float, reach: float
    ) -> float:
        """The processor time for one viewshed from each longitude and latitude."""
        dataset = self.load(files, metres_per_unit, sites[len(sites) // 2])
        places = list(Transformer.from_crs(4326, self.crs(dataset), always_xy=True).itransform(sites))
        band = self.calls.GDALGetRasterBand(dataset, 1)
        settings = (mast, TARGET_HEIGHT, 255, 0, 0, -1, 1 - REFRACTION, EDGE, reach, None, None, VISIBILITY, None)
        # From version 3.10 it starts threads of its own.
        cores = os.sched_getaffinity(0)
        os.sched_setaffinity(0, [max(cores)])
        started = time.process_time()
        for x, y in places:
            if not (seen := self.calls.GDALViewshedGenerate(band, b"MEM", b"", None, x, y, *settings)):
                raise RuntimeError(f"GDAL gave no viewshed at {x}, {y}")
            self.calls.GDALClose(seen)
        seconds = time.process_time() - started
        os.sched_setaffinity(0, cores)
        self.calls.GDALClose(dataset)
        return seconds
