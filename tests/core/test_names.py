import pytest

from sweep import InputError
from sweep.core.declaration import Parameter
from sweep.core.names import close_name, find_name, match_name, misspelt_name
from sweep.models import get_model, model_names

DECLARED = [Parameter("theta0", "", symbol="θ₀"), "Sh", "St", "Cd", "X", "h0", "phi", "flap_chord"]


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("Θ₀", "theta0"),
        ("ϑ0", "theta0"),
        (" Theta_0 ", "theta0"),
        ("φ", "phi"),
        ("flap chord", "flap_chord"),
        ("Сd", "Cd"),  # With a Cyrillic letter.
        ("theta", None),
    ],
)
def test_spellings(typed, name):
    assert find_name(typed, DECLARED) == name


def test_case_decides_only_where_it_must():
    assert find_name("Cx", ["CX", "Cx"]) == "Cx"
    assert find_name("cx", ["CX", "Cx"]) is None


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        *[(slip, "theta0") for slip in ("theta", "thetaO", "tehta0", "tetha0", "teta", "theta1")],
        *[(slip, "Sh") for slip in ("Shh", "hS")],
        *[(slip, "h0") for slip in ("h", "ho")],
        ("phy", "phi"),
        ("flap_cord", "flap_chord"),
        *[(other, None) for other in ("CT", "CP", "CX", "CT1", "case", "id", "t", "thrust")],
    ],
)
def test_slips(typed, name):
    assert misspelt_name(typed, DECLARED) == name


def test_an_unknown_name_gets_a_suggestion():
    with pytest.raises(InputError, match=r"Unknown parameter 'theta'. Did you mean 'theta0'"):
        match_name("theta", DECLARED, "parameter")


@pytest.mark.parametrize("model", model_names())
@pytest.mark.parametrize("typed", ["Re", "Hs", "Tp", "period", "weight", "wing", "colour"])
def test_another_quantity_gets_no_suggestion(model, typed):
    declared = get_model(model).parameters + get_model(model).options
    assert find_name(typed, declared) or close_name(typed, declared) is None


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("freq", "frequency"),
        ("aspect", "aspect_ratio"),
        ("chord_length", "chord"),
        ("tol", "tolerance"),
    ],
)
def test_a_shortened_or_lengthened_name_gets_one(typed, name):
    assert close_name(typed, get_model("foil").parameters + get_model("foil").options) == name
