"""Small designs for the tests of reports and figures."""

# P16 is that of Lorenzon (2019), appendix 8.
COLUMNS = """
fck = 30 MPa; fyk = 500 MPa; d_edge = 4 cm
column P16 {
  hx = 45 cm; hy = 25 cm; nx = 4; ny = 2; le.x = 275 cm; le.y = 295 cm
  load L { N = 2136.28 kN; M_top.x = 35.6 kN.m; M_bottom.x = -35.53 kN.m
    M_top.y = -56.66 kN.m; M_bottom.y = 50.98 kN.m }
}
"""
BUILDING = """
fck = 30 MPa; fyk = 500 MPa; cover = 3 cm
building B {
  storeys = 2; storey_height = 3 m; V0 = 35 m/s; terrain = IV; Ca = 1.2
  bw = 20 cm; hx = 30 cm; hy = 30 cm; finishes = 1 kN/m2; imposed = 2 kN/m2
  column P1 { x = 0 m; y = 0 m }
  column P2 { x = 5 m; y = 0 m }
  column P3 { x = 5 m; y = 4 m }
  column P4 { x = 0 m; y = 4 m }
  beam V1 { through = P1, P2, P3, P4, P1; h = 50 cm }
  slab L1 { corners = P1, P2, P3, P4; h = 12 cm }
}
"""
