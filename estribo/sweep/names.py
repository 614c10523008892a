"""The kinds and quantities of the packs that sweeps and design charts read. They name no others."""

BUILDING = "building"
BUILDING_COLUMN = "building.column"
COLUMN = "column"
COLUMN_LOAD = "column.load"
CROSS_SECTION = "cross_section"  # what can be charted is made of this kind
SECTION = "section"
SECTION_LOAD = "section.load"

# The options of a chart take the values that these may have.
OMEGA = "omega"
NU = "nu"

# A chart gives these to a lone section, and reads what its load gives.
STEEL = "As"
FORCES = ("N", "M.x", "M.y")
UTILISATION = "utilisation"
RESISTING_MOMENT = "M_Rd"

# The scales of its axes.
AREA = "Ac"
CONCRETE_STRENGTH = "fcd"
STEEL_STRENGTH = "fyd"
DEPTHS = ("depth.x", "depth.y")

# What rests on one of these cannot be held while the chart varies the steel.
STEEL_AREAS = (STEEL, "As_req", "As_min", "As_max")

# The section, as its title describes it.
GRADES = ("fck", "fyk")
GEOMETRY = "geometry"
SHAPE = "shape"
SIDES = ("hx", "hy")
DIAMETER = "D"
BAR_INSET = "d_edge"
BAR_PLACES = "bars"
BAR_COUNT = "bar_count"
BARS_ON_SIDES = ("nx", "ny")
IS_SYMMETRIC = ("is_symmetric.x", "is_symmetric.y")

# Words of SHAPE.
CIRCLE = "circle"
POLYGON = "polygon"

# The keys that each kind must have.
NEEDED = {
    BUILDING: (),
    BUILDING_COLUMN: (),
    COLUMN: (OMEGA,),
    COLUMN_LOAD: (NU,),
    SECTION: (
        *(AREA, CONCRETE_STRENGTH, STEEL_STRENGTH, *DEPTHS, *STEEL_AREAS, *GRADES, GEOMETRY, SHAPE, *SIDES, DIAMETER),
        *(BAR_INSET, BAR_PLACES, BAR_COUNT, *BARS_ON_SIDES, *IS_SYMMETRIC),
    ),
    SECTION_LOAD: (*FORCES, UTILISATION, RESISTING_MOMENT),
}
