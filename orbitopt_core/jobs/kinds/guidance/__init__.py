"""The jobs that start from a solution's feedback law."""
