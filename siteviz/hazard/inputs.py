"""The hazard model's numbers for the central United States. The file gives each one's source."""

from siteviz.data import read_toml

INPUTS = read_toml("west_tennessee_inputs.toml")
