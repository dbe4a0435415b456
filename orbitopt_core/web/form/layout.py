"""The form's controls. assets/form.css shows those that the choices call for."""

from typing import Any

from dash import dcc, html

from orbitopt_core.problem.model import ELEMENT_KEYS
from orbitopt_core.web.components import attributes, button, choice, switch, text_field
from orbitopt_core.web.form.labels import LABELS
from orbitopt_core.web.form.values import (
    FREE_WHEN_BLANK,
    OPEN_ENDING,
    REFERENCE_KEYS,
    control,
    orbit_fields,
)

_NOTATIONS = {"altitudes": "Altitudes", "classical": "Classical", "equinoctial": "Equinoctial"}
_ENDINGS = {
    "revolutions": "Revolutions",
    "final_longitude_rad": "Longitude",
    "burns": "Burns",
    OPEN_ENDING: "Anywhere",
}
_PLACEHOLDERS = dict.fromkeys((*FREE_WHEN_BLANK, "transfer.duration_h"), "free") | {
    "name": "Untitled",
    "spacecraft.dry_mass_kg": "none",
    "departure.epoch": "2030-01-31T12:00:00",
    "departure.time_scale": "UTC",
    "departure.frame": "EME2000",
    "guess.p_r": "x, y, z",
    "guess.p_v": "x, y, z",
}
# These lead, so that they stand before the angles that their two notations share.
_FIELD_ORDER = ("perigee_altitude_km", "apogee_altitude_km", "a_km", "e")


def form(*menus: Any) -> html.Section:
    """The whole form, under a row of menus."""
    groups = [
        _field("name"),
        _orbit("departure", "Departure"),
        _orbit("target", "Target"),
        _spacecraft(),
        _transfer(),
        _more(),
    ]
    footer = [
        html.Div(id="form-message", className="message", role="status"),
        button("Solve", "solve", primary=True),
    ]
    return html.Section(
        [
            *(dcc.Store(id=f"form-{name}") for name in ("settled", "review", "patch", "edited")),
            html.Div(list(menus), className="menus"),
            html.Div(groups, className="groups"),
            html.Div(footer, className="form-footer"),
        ],
        id="form",
        className="card",
        **attributes(aria_label="Problem"),
    )


def _field(field: str, shown_for: str = "") -> html.Div:
    label, unit = LABELS[field.rpartition(".")[2]]
    box = text_field(
        control(field), _with_subscript(label), unit=unit, placeholder=_PLACEHOLDERS.get(field, "")
    )
    box.className = f"field {shown_for}"  # type: ignore[attr-defined]
    return box


def _with_subscript(label: str) -> list[Any]:
    stem, _, subscript = label.partition("_")
    return [stem, html.Sub(subscript)] if subscript else [stem]


def _group(name: str, title: str, chooser: Any, *children: Any) -> html.Div:
    return html.Div(
        [html.Div([html.H2(title), chooser], className="head"), *children],
        id=f"{name}-group",
        className="group",
        role="group",
        **attributes(aria_label=title),
    )


def _grid(*fields: Any, kind: str = "") -> html.Div:
    return html.Div(list(fields), className=f"grid {kind}")


def _remark(remark_id: str, *children: Any) -> html.P:
    return html.P(list(children), id=remark_id, className="remark")


def _orbit(section: str, title: str) -> html.Div:
    notations: dict[str, list[str]] = {f"{section}.{key}": [] for key in _FIELD_ORDER}
    for notation in ELEMENT_KEYS:
        for field in orbit_fields(section, notation):
            notations.setdefault(field, []).append(notation)
    fields = [_field(field, " ".join(names)) for field, names in notations.items()]
    if section == "target":
        fields.append(
            html.Div(_remark("free-remark", "Any element may be “free”."), className="hint")
        )
    return _group(
        section,
        title,
        choice(f"{section}-choice", f"Notation of the {section} orbit", _NOTATIONS, "equinoctial"),
        # The notation that the text is in, which follows the choice once it has been converted.
        html.Div(
            dcc.Input(id=f"{section}-notation", type="hidden", value="equinoctial"), hidden=True
        ),
        _grid(*fields, kind="orbit"),
        html.P(id=f"{section}-remark", className="remark", role="status"),
    )


def _spacecraft() -> html.Div:
    keys = ("mass_kg", "thrust_n", "isp_s", "dry_mass_kg")
    fields = _grid(*(_field(f"spacecraft.{key}", key) for key in keys), kind="four")
    return _group("spacecraft", "Spacecraft", switch("constant-mass", "Constant mass"), fields)


def _transfer() -> html.Div:
    objectives = {"fuel": "Least propellant", "time": "Least time"}
    keys = ("revolutions", "final_longitude_rad", "burns", "duration_h")
    return _group(
        "transfer",
        "Transfer",
        choice("objective", "Objective", objectives, "fuel"),
        html.Div(
            [html.Span("Arrive by"), choice("ending", "Arrive by", _ENDINGS, "revolutions")],
            className="ending",
        ),
        _grid(*(_field(f"transfer.{key}", key) for key in keys), kind="two"),
        html.Div(
            [
                html.P(id="estimate", className="remark"),
                html.Button(id="use-estimate", hidden=True),
            ],
            className="estimate",
        ),
        switch("oblate", "Include oblateness (J2)"),
        _remark(
            "oblate-remark",
            "With J2 the elements oscillate: the target is the osculating orbit at arrival.",
        ),
        html.Div(
            [
                _remark("guess-remark", "Judging the extremal nearest to your guess."),
                button("Drop the guess", "drop-guess"),
            ],
            id="guess-notice",
            className="estimate",
            hidden=True,
        ),
    )


def _more() -> html.Details:
    model = (_field(f"model.{key}", key) for key in ("mu_km3_s2", "radius_km", "g0_m_s2", "j2"))
    reference = (_field(f"departure.{key}", key) for key in REFERENCE_KEYS)
    guess = (_field(f"guess.{key}", key) for key in ("p_r", "p_v", "p_m"))
    return html.Details(
        [
            html.Summary("Central body, epoch and guess"),
            _group("model", "Central body", None, _grid(*model, kind="two")),
            _group(
                "reference",
                "Epoch and frame",
                None,
                _remark("reference-remark", "Optional. They label the files that you download."),
                _grid(*reference, kind="two"),
            ),
            _group(
                "guess",
                "Guess",
                None,
                _remark(
                    "costate-remark",
                    "Optional. Give an initial costate (Cartesian, in km, s and kg, for the cost "
                    "∫ρ dt) to have that extremal judged instead of the solver's own.",
                ),
                _grid(*guess, kind="one"),
            ),
        ],
        id="more",
    )
