"""What an unknown address shows."""

import dash
from dash import dcc

from orbitopt_core.web.components import page

dash.register_page(__name__, path="/404", title="No such page · OrbitOpt")

layout = page("No such page", dcc.Link("Go to the transfer.", href="/"))
