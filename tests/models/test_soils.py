import pytest

from trtlab.errors import InputError
from trtlab.models.soils import resolved_layers
from trtlab.site.site import Site


def layers_of(water_table_m=None, **layer):
    return resolved_layers(
        Site(
            borehole={"length_m": 50, "radius_m": 0.09},
            ground={"water_table_m": water_table_m},
            layers=[{"top_m": 0, "bottom_m": 50, **layer}],
        )
    )


def test_the_water_table_cuts_a_layer_into_still_dry_and_flowing_saturated_sand():
    dry, wet = layers_of(20, soil="sand", darcy_flux_m_s=5e-6)
    assert (dry.top_m, dry.bottom_m, wet.top_m, wet.bottom_m) == (0, 20, 20, 50)
    assert dry.water_content == pytest.approx(0.05, abs=0.001)  # Brunetti et al. (2017), 2.4.2
    assert (dry.darcy_flux_m_s, wet.darcy_flux_m_s) == (0, 5e-6)
    assert wet.conductivity_w_mk == pytest.approx(2.4125, abs=1e-3)
    assert wet.heat_capacity_j_m3k == pytest.approx(2.892e6, rel=1e-3)


@pytest.mark.parametrize(("soil", "expected"), [("sand", 2.081), ("loam", 1.108), ("clay", 0.823)])
def test_conductivity_at_a_quarter_of_water(soil, expected):
    (layer,) = layers_of(soil=soil, water_content=0.25)
    assert layer.conductivity_w_mk == pytest.approx(expected, abs=1e-3)


def test_a_given_property_beats_the_soil():
    (layer,) = layers_of(0, soil="clay", conductivity_w_mk=1.9)
    assert layer.conductivity_w_mk == 1.9
    assert layer.heat_capacity_j_m3k == pytest.approx(2.779e6, rel=1e-3)


def test_flowing_water_saturates_a_soil_when_no_water_table_is_given():
    assert layers_of(soil="sand", darcy_flux_m_s=1e-6)[0].water_content == 0.43


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"soil": "sand", "water_content": 0.6}, "outside the range of sand"),
        ({"soil": "clay", "water_content": 0.0}, "outside the range of clay"),
        ({"water_content": 0.2}, "without a soil"),
        ({"water_table_m": 60, "darcy_flux_m_s": 1e-6}, "above the water table"),
    ],
)
def test_contradictions_are_refused(keys, cause):
    with pytest.raises(InputError, match=f"no. 1.*{cause}"):
        layers_of(**keys)
