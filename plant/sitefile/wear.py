"""A unit's `wear` section."""

from plant.pumps import PumpModel
from plant.sitefile.fields import Field
from plant.units import Dimension
from plant.wear import MATERIALS, BladeTips, Seal, Wear


def read_wear(field: Field, model: PumpModel | None, diameter_ratio: float) -> Wear | None:
    if not field or not model:
        return None
    has_tips = model.kind == "axial" or (model.kind == "mixed" and bool(field["hub_diameter"]))
    if has_tips:
        required, optional = "hub_diameter blade_thickness", "blades tip_angle"
    else:
        required, optional = "seal_diameter seal_length", ""
    field.keys(required=f"material gap {required}", optional=f"hardness gap_limit {optional}")
    material = field["material"].lookup(MATERIALS, "material")
    if (hardness := field["hardness"].number(30, 800)) and material:
        material = material.with_hardness(hardness)
    gap = field["gap"].quantity(Dimension.LENGTH, "0.05 mm", "20 mm")
    limit = field["gap_limit"].quantity(Dimension.LENGTH, "0.05 mm", "100 mm")
    if gap and limit and limit <= gap:
        field["gap_limit"].error('the limit must be wider than the "gap" of a new pump.')
    if not model.impeller:
        field.error(f'give the "impeller" diameter under pump_models.{model.name} too.')
        return None
    part = (_tips if has_tips else _seal)(field, model.impeller * diameter_ratio)
    return Wear(part, material, gap, limit) if part and material and gap else None


def _inner_diameter(field: Field, impeller: float) -> float | None:
    diameter = field.quantity(Dimension.LENGTH, "10 mm", "10 m")
    if diameter and diameter >= impeller:
        field.error(f"this must be less than the impeller's {impeller * 1000:g} mm.")
    return diameter


def _seal(field: Field, impeller: float) -> Seal | None:
    diameter = _inner_diameter(field["seal_diameter"], impeller)
    length = field["seal_length"].quantity(Dimension.LENGTH, "2 mm", "500 mm")
    return Seal(impeller, diameter, length) if diameter and length else None


def _tips(field: Field, impeller: float) -> BladeTips | None:
    hub = _inner_diameter(field["hub_diameter"], impeller)
    thickness = field["blade_thickness"].quantity(Dimension.LENGTH, "1 mm", "200 mm")
    blades = field["blades"].integer(2, 12) or BladeTips.blades
    angle = field["tip_angle"].quantity(Dimension.ANGLE, "10 deg", "45 deg") or BladeTips.angle
    return BladeTips(impeller, hub, thickness, blades, angle) if hub and thickness else None
