"""CCSDS orbit messages, in their two syntaxes."""
