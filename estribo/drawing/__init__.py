"""Draws figures once, as plain shapes, which become SVG, PNG or DXF."""
