"""A whole site in one JSON file: layers, bedrock, water table and every soil curve, to the last digit."""

import json
import math
import os
from pathlib import Path
from typing import Any

from siteviz import checks, limits
from siteviz.errors import InputError
from siteviz.io.output import json_text, write_file
from siteviz.io.text import printable, shortened
from siteviz.site.profile import Bedrock, Layer, Profile
from siteviz.site.soil import ModelCurves, SoilCurves, named_curves
from siteviz.version import VERSION

FORMAT = "siteviz site"
FORMAT_VERSION = 3  # version 2 has nothing from an SPT log, and version 1 no strengths and no models either
_LOG = {"n60": "n60", "fines": "fines_percent", "test_depth": "test_depth_m", "vs_sigma": "vs_sigma_ln"}
_GROUND = ("vs_m_s", "density_kg_m3", "damping")
_STRENGTH = ("strength_pa", "friction_angle_deg")
_CURVE = ("strain", "modulus_ratio", "damping")


def save_profile(profile: Profile, path: str | os.PathLike[str], *, overwrite: bool = False) -> Path:
    """Save a profile and its soil curves as JSON, which `read_profile` loads again exactly.

    Returns:
        The path of the file, whose numbers are in SI units.

    Raises:
        InputError: If the file exists and `overwrite` is False.

    Example:
        >>> import siteviz as sv
        >>> profile = sv.Profile([sv.Layer(20, 200, 1800, soil="clay")], sv.Bedrock(800, 2200))
        >>> sv.read_profile(sv.save_profile(profile, "site.json")) == profile
        True
    """
    return write_file(path, site_text(profile), overwrite=overwrite)


def site_text(profile: Profile) -> str:
    """The text of a saved site."""
    return json_text({"siteviz_version": VERSION, **site_content(profile)})


def site_content(profile: Profile) -> dict[str, Any]:
    """All of a saved site that depends on the profile. A layer's `soil` is a position in `curves`.

    A site that needs nothing of version 3 is written as version 2, which an earlier siteviz can open too.
    """
    rock = checks.instance("profile", profile, Profile).bedrock
    positions: dict[object, int] = {}
    curves: list[dict[str, object]] = []

    def position(soil: SoilCurves) -> int:
        key = soil.model if isinstance(soil, ModelCurves) else (soil, soil.name)
        if key not in positions:
            positions[key] = len(curves)
            if isinstance(soil, ModelCurves):
                curves.append({"model": soil.model.family, "parameters": soil.model.parameters})
            else:
                curves.append({"name": soil.name} | {column: getattr(soil, column) for column in _CURVE})
        return positions[key]

    layers = [
        {
            "name": layer.name,
            "thickness_m": layer.thickness,
            **dict(zip(_GROUND, (layer.vs, layer.density, layer.damping), strict=True)),
            "soil": layer.soil and position(layer.soil),
            **dict(zip(_STRENGTH, (layer.strength, layer.friction_angle), strict=True)),
            **{_LOG[key]: value for key, value in layer.log.items()},
            **({"vs_from": layer.vs_from} if layer.vs_from else {}),
        }
        for layer in profile.layers
    ]
    ground = ("rigid" if rock.is_rigid else rock.vs, rock.density, rock.damping)
    return {
        "format": FORMAT,
        "format_version": FORMAT_VERSION if any(one.log or one.vs_from for one in profile.layers) else 2,
        "name": profile.name,
        "water_table_m": profile.water_table,
        "layers": layers,
        "bedrock": dict(zip(_GROUND, ground, strict=True)),
        "curves": curves,
    }


def parse_json(name: str, text: str, what: str = "saved site") -> dict[str, Any]:
    """The object in a JSON file, with every number a float."""
    try:
        found = json.loads(text, parse_int=float)
    except json.JSONDecodeError as error:
        raise InputError(f"{name}, line {error.lineno}: the {what} is damaged ({error.msg}).") from None
    except RecursionError:
        found = None
    return found if isinstance(found, dict) else {}


def read_site(name: str, site: dict[str, Any]) -> Profile:
    """The profile in a saved site."""
    if site.get("format") != FORMAT:
        raise InputError(f"{name} is JSON, but not a site that siteviz saved, nor a project of Strata's.")
    version = site.get("format_version")
    if version not in (1, 2, FORMAT_VERSION):
        is_newer = isinstance(version, float) and version > FORMAT_VERSION
        raise InputError(
            f"{name} has format version {f'{version:g}' if isinstance(version, float) else 'missing'}, and "
            f"this siteviz reads versions 1 to {FORMAT_VERSION}.{' Upgrade siteviz.' if is_newer else ''}"
        )
    place = "the site"
    try:
        curves, layers = [], []
        for number, curve in enumerate(_entries(site, "curves")):
            place = f"curve {number}"
            curves.append(_curves(curve))
        place = "the site"
        for number, layer in enumerate(_entries(site, "layers"), start=1):
            place = f"layer {number}"
            thickness, vs, density, damping, soil = _fields(layer, "thickness_m", *_GROUND, "soil")
            if soil is not None and not (
                isinstance(soil, float) and soil.is_integer() and 0 <= soil < len(curves)
            ):
                raise InputError("soil must be null, or the position of one of the curves, counting from 0.")
            soil = None if soil is None else curves[int(soil)]
            log = {key: layer.get(saved) for key, saved in _LOG.items()}
            log["vs_from"] = _name(layer, "vs_from")
            layers.append(
                Layer(thickness, vs, density, damping, soil, _name(layer), *map(layer.get, _STRENGTH), **log)
            )
        place = "the bedrock"
        vs, density, damping = _fields(site.get("bedrock"), *_GROUND)
        bedrock = Bedrock(math.inf if vs == "rigid" else vs, density, damping)
        place = "the site"
        return Profile(layers, bedrock, _fields(site, "water_table_m")[0], _name(site))
    except InputError as error:
        raise InputError(f"{name}, {place}: {shortened(str(error), 300)}") from None


def _curves(entry: Any) -> SoilCurves:
    if isinstance(entry, dict) and "model" in entry:
        model, parameters = _fields(entry, "model", "parameters")
        return named_curves(
            checks.instance("model", model, str), checks.instance("parameters", parameters, dict)
        )
    strain, modulus_ratio, damping = _fields(entry, *_CURVE)
    return SoilCurves(strain, modulus_ratio, damping, _name(entry))


def _entries(site: dict[str, Any], key: str) -> list[Any]:
    entries: list[Any] = checks.instance(key, _fields(site, key)[0], list)
    if len(entries) > limits.MAX_LAYERS:
        raise InputError(f"there are more {key} than the limit of {limits.MAX_LAYERS:,}.")
    return entries


def _fields(entry: Any, *keys: str) -> list[Any]:
    for key in keys:
        if not isinstance(entry, dict) or key not in entry:
            raise InputError(f"{key} is missing.")
    return [entry[key] for key in keys]


def _name(entry: dict[str, Any], key: str = "name") -> str:
    return printable(checks.instance(key, entry.get(key, ""), str))
