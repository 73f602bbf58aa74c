"""Seismic hazard: catalogues of earthquakes, hazard curves and de-aggregations."""
