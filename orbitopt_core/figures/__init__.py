"""A solution in, a Plotly figure out."""
