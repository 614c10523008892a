"""Every layout that passes is checked again from its coordinates, with none of the product's formulas."""

import math
from itertools import combinations

import pytest
from hypothesis import Phase, given, note, settings
from hypothesis import strategies as st
from scipy.optimize import brentq
from structuralcodes.codes import ec2_2004 as peer

from support.designs import EN, NBR, result

SLACK = 1e-4
FYD = 500 / 1.15

# In N and mm. Moments and shears are relative to the section, so that light, heavy and hopeless beams all occur.
BEAM = st.fixed_dictionaries({
    "bw": st.sampled_from([120, 140, 190, 250, 300, 400, 600, 900]),
    "h": st.sampled_from([250, 300, 400, 500, 600, 800, 1000, 1400]),
    "fck": st.sampled_from([20, 25, 30, 40, 50, 60, 90]),
    "cover": st.sampled_from([20, 25, 30, 40]),
    "first": st.integers(-24, 24),
    "second": st.integers(-16, 16),
    "shear": st.integers(0, 13),
})  # fmt: skip


def forces(beam):
    bw, h, strength = beam["bw"], beam["h"], min(beam["fck"], 40)
    return [beam[key] / 130 * bw * h**2 * strength for key in ("first", "second")], beam[
        "shear"
    ] / 100 * bw * h * strength


def text_of(name, beam):
    (first, second), shear = forces(beam)
    sizes = "; ".join(f"{key} = {beam[key]} mm" for key in ("bw", "h", "cover"))
    loads = (
        f"load A {{ M = {first / 1e6:.6f} kN.m; V = {shear / 1e3:.6f} kN }}; load B {{ M = {second / 1e6:.6f} kN.m }}"
    )
    return f"beam {name} {{ fck = {beam['fck']} MPa; {sizes}; {loads} }}"


def area(bars):
    return sum(math.pi * size**2 / 4 for *_, size in bars)


class Built:
    def __init__(self, design, name, beam, code):
        self.__dict__.update(beam, is_nbr=code == NBR)
        self.bars = [tuple(1000 * part for part in bar) for bar in design[f"{name}.bars"].si]
        bottom, top, self.legs = (design[f"{name}.{key}"].value for key in ("n_bottom", "n_top", "legs.y"))
        self.faces = {1: self.bars[:bottom], -1: self.bars[bottom : bottom + top]}
        self.skin = self.bars[bottom + top :]
        self.tie, self.spacing = (design[f"{name}.{key}"].to("mm") for key in ("tie", "tie_spacing"))
        moments, self.V = forces(beam)
        self.moments = {sign: max(0, *(sign * M for M in moments)) for sign in (1, -1)}
        self.stretched = [sign for sign in (1, -1) if self.moments[sign]] or [1]
        over = max(0, self.fck - 50)
        self.fcd, self.Es = (self.fck / 1.4, 210e3) if self.is_nbr else (self.fck / 1.5, 200e3)
        self.stress, self.beta = (0.85 if self.is_nbr else 1) * (1 - over / 200) * self.fcd, 0.8 - over / 400
        self.eps_cu = 0.0026 + 0.035 * ((90 - self.fck) / 100) ** 4 if over else 0.0035
        self.fctm = 2.12 * math.log(1 + 0.11 * self.fck) if over and self.is_nbr else peer.fctm(self.fck)

    def depth(self, sign):
        return sum(self.h / 2 - sign * y for _, y, _ in self.faces[sign]) / len(self.faces[sign])

    def resistance(self, sign):
        """Each main bar at its own strain. Opposite bars count only in compression."""
        d = self.depth(sign)

        def bar_forces(x):
            slope = min(self.eps_cu / x, 0.01 / (d - x) if self.is_nbr else math.inf)
            for face, bars in self.faces.items():
                for bar in bars:
                    below = self.h / 2 - sign * bar[1]
                    stress = min(max(self.Es * slope * (x - below), -FYD if face == sign else 0), FYD)
                    yield stress * area([bar]), below

        block = self.stress * self.bw * self.beta
        x = brentq(lambda x: block * x + sum(force for force, _ in bar_forces(x)), 1e-6, d - 1e-6)
        return x, -block * x * self.beta * x / 2 - sum(force * below for force, below in bar_forces(x))

    def check_room(self):
        for x, y, size in self.bars:
            assert abs(x) + size / 2 + self.tie + self.cover <= self.bw / 2 + SLACK
            assert abs(y) + size / 2 + self.tie + self.cover <= self.h / 2 + SLACK
        for one, other in combinations(self.bars, 2):
            is_level = abs(one[1] - other[1]) < SLACK
            for_stones = (22.8 if is_level else 9.5) if self.is_nbr else 24
            gap = math.dist(one[:2], other[:2]) - (one[2] + other[2]) / 2
            assert gap >= max(20, for_stones, min(one[2], other[2])) - SLACK

    def check_bending(self):
        steel = [area(bars) for bars in self.faces.values()]
        assert (sum(steel) if self.is_nbr else max(steel)) <= 0.04 * self.bw * self.h + SLACK
        for sign in self.stretched:
            (x, M_Rd), d, As = self.resistance(sign), self.depth(sign), area(self.faces[sign])
            # The codes take layers at their centroid. Bar by bar, layers of compression steel carry a little less.
            assert self.moments[sign] <= M_Rd * 1.003
            if self.is_nbr:
                assert x / d <= (0.45 if self.fck <= 50 else 0.35) * 1.02
                assert As >= 0.0015 * self.bw * self.h - SLACK
                assert M_Rd >= 0.8 * self.bw * self.h**2 / 6 * 1.3 * self.fctm * (1 - SLACK)
            else:
                assert x / d <= (0.56 if self.fck <= 50 else 0.46) / (1.25 * (0.6 + 0.0014 / self.eps_cu)) * 1.02
                assert As >= max(0.26 * self.fctm / 500, 0.0013) * self.bw * d - SLACK

    def check_shear(self):
        d, Asw = min(map(self.depth, self.stretched)), self.legs * math.pi * self.tie**2 / 4
        between_legs = (self.bw - 2 * self.cover - self.tie) / (self.legs - 1) - SLACK
        if self.is_nbr:
            struts = 0.27 * (1 - self.fck / 250) * self.fcd * self.bw * d
            V_Rd = min(struts, 0.6 * 0.7 * self.fctm / 1.4 * self.bw * d + Asw / self.spacing * 0.9 * d * FYD)
            assert self.spacing - SLACK <= (min(0.6 * d, 300) if 0.67 * struts >= self.V else min(0.3 * d, 200))
            assert between_legs <= (min(d, 800) if 0.2 * struts >= self.V else min(0.6 * d, 350))
            assert 5 - SLACK <= self.tie <= self.bw / 10 + SLACK
            least = 0.2 * self.fctm / 500
        else:
            Ac, steel = self.bw * self.h, min(area(self.faces[sign]) for sign in self.stretched)
            trusses = (
                min(
                    peer.VRds(Asw, self.spacing, 0.9 * d, angle, 500),
                    peer.VRdmax(self.bw, 0.9 * d, self.fck, angle, 0, Ac, self.fcd),
                )
                for angle in (21.802 + step * 23.198 / 400 for step in range(401))
            )
            V_Rd = max(peer.VRdc(self.fck, d, steel, self.bw, 0, Ac, self.fcd), *trusses)
            assert self.spacing - SLACK <= 0.75 * d and between_legs <= min(0.75 * d, 600)
            least = 0.08 * math.sqrt(self.fck) / 500
        assert V_Rd * 1.002 >= self.V
        assert Asw / self.spacing / self.bw >= least * (1 - SLACK)

    def check_cracks(self):
        for sign in self.stretched:
            bars, d = self.faces[sign], self.depth(sign)
            As, size = area(bars), bars[0][2]
            x = brentq(lambda x, As=As, d=d: self.bw * x**2 / 2 - 15 * As * (d - x), 0, d)
            stress = self.moments[sign] / (1.4 if self.is_nbr else 1.35) / (As * (d - x / 3))
            outer = sorted(bar[0] for bar in bars if abs(bar[1] - bars[0][1]) < SLACK)
            assert len(outer) >= self.legs
            pitch = outer[1] - outer[0]
            if self.is_nbr:
                width = self.bw - (len(outer) - 1) * max(0, pitch - 15 * size)
                height = min(max(self.h / 2 + sign * y for _, y, _ in bars) + 7.5 * size, self.h - x)
                w_k = (
                    size * stress / (12.5 * 2.25 * self.Es) * min(3 * stress / self.fctm, 4 * width * height / As + 45)
                )
            else:
                share, cover = As / (self.bw * peer.hc_eff(self.h, d, x)), self.cover + self.tie
                strain = peer.eps_sm_eps_cm(stress, self.Es / peer.Ecm(self.fck + 8), share, 0.4, self.fctm, self.Es)
                is_close = pitch <= peer.w_spacing(cover, size)
                w_k = strain * (
                    peer.sr_max_close(cover, size, share, 0.8, 0.5) if is_close else peer.sr_max_far(self.h, x)
                )
            assert w_k <= 0.3 + SLACK

    def check_skin(self):
        if self.is_nbr and self.h > 600:
            assert area(self.skin) >= 2 * min(0.001 * self.bw, 0.5) * self.h - SLACK
            levels = sorted(y for _, y, _ in self.bars)
            assert max(b - a for a, b in zip(levels, levels[1:], strict=False)) <= 200 + SLACK
        elif not self.is_nbr and self.h >= 1000:
            assert area(self.skin) >= 0.2 * self.fctm * self.bw * self.h / 2 / 500 - SLACK
        else:
            assert not self.skin


@pytest.mark.parametrize("code", [NBR, EN])
def test_a_layout_that_passes_fits_meets_every_clause_and_resists(code):
    statuses = []

    @settings(max_examples=8, phases=[Phase.generate])  # shrinking 25 beams takes minutes
    @given(st.lists(BEAM, min_size=25, max_size=25))
    def check(beams):
        design = result("\n".join(["fyk = 500 MPa", *(text_of(f"V{k}", beam) for k, beam in enumerate(beams))]), code)
        design.work_out()
        for k, beam in enumerate(beams):
            note(text_of(f"V{k}", beam))
            statuses.append(design[f"V{k}.status"].si)
            if statuses[-1] == "pass":
                assert design[f"V{k}.utilisation"].si <= 1.00001
                built = Built(design, f"V{k}", beam, code)
                for part in ("room", "bending", "shear", "cracks", "skin"):
                    getattr(built, f"check_{part}")()

    check()
    assert set(statuses) <= {"pass", "fail"}
    assert statuses.count("pass") > 0.6 * len(statuses)
