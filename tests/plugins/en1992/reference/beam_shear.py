"""6.2 and 6.3: shear, the pull on the tension bars, and torsion."""

import math
from functools import cached_property

from scipy.optimize import brentq

from .beam_bending import Envelope, design_moment
from .beam_section import Answer, other, ratio

NO_BARS = "the face in tension has no bars"


def tube(beam):
    """The wall's thickness, A_k and u_k of 6.3.2. Opposite walls do not overlap."""
    b, h = beam.b, beam.h
    axis = max(beam.axis(face) for face in ("bottom", "top") if beam.near(face))
    t_ef = max(b * h / (2 * (b + h)), 2 * axis)
    return min(t_ef, b / 2, h / 2), (b - t_ef) * (h - t_ef), 2 * (b - t_ef) + 2 * (h - t_ef)


class Web:
    """The resistances of a web, in kN and kNm."""

    def __init__(self, beam, check):
        self.beam, self.links, self.face = beam, beam.links, beam.tension_face
        self.V, self.T = abs(beam.V), abs(beam.T)
        self.A_sl, self.d = beam.steel(self.face)[0], beam.shear_depth
        pressed = beam.outer(other(self.face) if beam.near(other(self.face)) else self.face)
        c_v = max(layer.axis - layer.thickest / 2 for layer in pressed)
        k = min(1 + math.sqrt(200 / self.d), 2)
        rules = self.rules = beam.rules(check).given(d=self.d, k=k, c_v=c_v)
        rho_l = min(self.A_sl / (beam.b * self.d), 0.02)
        v_Rd_c = rules["C_Rd_c"] * k * math.cbrt(100 * rho_l * rules["f_c_v"])
        sigma_cp = min(rules["sigma_N"], 0.2 * rules["f_cd_v"])
        stress = max(v_Rd_c, rules["v_min"]) + rules["k_1"] * sigma_cp
        self.V_Rd_c = max(stress, 0) * beam.b * self.d / 1e3
        self.V_max = 0.5 * beam.b * self.d * rules["nu"] * rules["f_cd_v"] / 1e3
        self.z = rules["z"]
        self.steps = {"d": self.d, "A_sl": self.A_sl, "k": k, "rho_l": rho_l, "v_Rd_c": v_Rd_c}
        self.steps |= {"V_Rd_c": self.V_Rd_c, "sigma_cp": sigma_cp if beam.N else None}

        self.t_ef, self.A_k, self.u_k = tube(beam)
        # The wall cracks when its principal tension reaches f_ctd.
        f_ctd = rules["alpha_ct"] * 0.7 * beam.f_ctm / rules["gamma_ct"]
        pulled = max(-rules["sigma_N"], 0)
        self.tau = math.sqrt(max((f_ctd - pulled / 2) ** 2 - (pulled / 2) ** 2, 0))
        self.T_Rd_c = 2 * self.A_k * self.t_ef * self.tau / 1e6
        self.eta_c = ratio(self.T, self.T_Rd_c) + ratio(self.V, self.V_Rd_c)

    def angle(self, excess, steepest=0):
        """The given cot(theta), or the permitted one nearest to where `excess` rises through 0."""
        low, high = self.rules["cot_theta_min"], self.rules["cot_theta_max"]
        if self.links.cot_theta:
            return min(max(self.links.cot_theta, low), high)
        low = min(max(low, steepest), high)
        if excess(low) >= 0:
            return low
        return high if excess(high) <= 0 else brentq(excess, low, high, xtol=1e-13)

    @property
    def f_ywd(self):
        return self.links.f_yk / self.rules["gamma_s"]

    def reach(self, cot):
        """The length of beam over which a crack crosses the links."""
        return self.z * (cot + self.links.cot)

    def V_Rd_s(self, cot):
        links = self.links
        return self.reach(cot) / links.spacing * links.area * self.f_ywd * links.sin / 1e3

    def V_Rd_max(self, cot):
        strength = self.rules["alpha_cw"] * self.rules["nu_1"] * self.rules["f_cd_v"]
        return strength * self.beam.b * self.reach(cot) / (1 + cot**2) / 1e3

    def T_Rd_s(self, cot):
        leg = math.pi / 4 * self.links.thinnest**2
        return 2 * self.A_k * leg / self.links.spacing * self.f_ywd * cot / 1e6

    def T_Rd_max(self, cot):
        strength, theta = self.rules["alpha_cw"] * self.rules["f_cd_v"], math.atan(1 / cot)
        return self.rules["nu"] * strength * self.A_k * self.t_ef * math.sin(2 * theta) / 1e6

    def pull(self, cot):
        return 1e3 * self.T * self.u_k * cot / (2 * self.A_k)

    @cached_property
    def M_Ed(self):
        return design_moment(self.beam)

    def chords(self, cot):
        beam, pull = self.beam, self.pull(cot)
        return Envelope(beam).usage(beam.N - pull, self.M_Ed + pull * (beam.h / 2 - beam.y_g) / 1e3)

    def struts(self, cot):
        return ratio(self.T, self.T_Rd_max(cot)) + ratio(self.V, self.V_Rd_max(cot))

    def legs(self, cot):
        return self.T / self.T_Rd_s(cot) + self.V / self.V_Rd_s(cot)


def cracked_by_torsion(beam):
    return bool(beam.T) and Web(beam, "torsion").eta_c > 1


def shear(beam):
    if not beam.near(beam.tension_face):
        return Answer(withheld=NO_BARS)
    web = Web(beam, "shear")
    answer = Answer(steps=web.steps | {"V_max": web.V_max})
    if not beam.M and web.V and beam.near("bottom") and beam.near("top"):
        answer.warnings.add("M is zero")
    V_Rd, mode = min(web.V_Rd_c, web.V_max), "concrete without links"
    if beam.links:
        # The struts are strongest at 45 degrees with upright links, and no steeper one is tried.
        cot = web.angle(lambda cot: web.V_Rd_s(cot) - web.V_Rd_max(cot), steepest=1)
        links, struts = web.V_Rd_s(cot), web.V_Rd_max(cot)
        answer.steps |= {"cot_theta": cot, "V_Rd_s": links, "V_Rd_max": struts}
        if beam.links.spacing > web.reach(cot):
            answer.warnings.add("a crack can miss them")
        elif min(links, struts) > V_Rd:
            V_Rd = min(links, struts)
            mode = "struts crush" if struts < links * (1 - 1e-8) else "links yield"
            if beam.links.angle < 90:
                answer.omitted.add("of one sign only")
            if beam.N > 0:
                answer.omitted.add("may shorten the lever arm")
    elif not beam.slab:
        answer.warnings.add("there are no links")
    answer.limits.append((web.V, V_Rd, mode))
    return answer


def _anchored(beam, web, shear, own, far, answer):
    """The pull on each face that is anchored at a given stress."""
    given = beam.raw["anchorage"]
    most = web.A_sl * given["stress"] / 1e3
    with_moment = own + max(1e3 * abs(beam.M) / web.z - shear, 0)
    if beam.M and web.face in given:
        if beam.raw.get("support") == "cantilever":
            own = with_moment
        elif with_moment > most:
            answer.omitted.add("leaves out M")
    if web.face in given and own > 0:
        answer.limits.append((own, most, "anchored force"))
    if other(web.face) in given and far > 1e-9:
        most = beam.steel(other(web.face))[0] * given["stress"] / 1e3
        answer.limits.append((far, most, "anchored force, other face"))


def tie_force(beam):
    anchorage = beam.raw.get("anchorage", {})
    pulled = beam.N < 0 or beam.T or (beam.M and beam.tension_face in anchorage)
    if not beam.V and not (pulled and "stress" in anchorage):
        return None
    if not beam.near(beam.tension_face):
        return Answer(withheld=NO_BARS)
    web, links = Web(beam, "shear"), beam.links
    force, twist = web.V * web.d / web.z, 0.0
    steps = {"F_N": None, "F_M": None}
    if links:
        twisted = links.count and cracked_by_torsion(beam)
        # The links within a crack's reach carry V, and there is one at least.
        reach = links.spacing * max(1e3 * web.V / (links.area * web.f_ywd * links.sin), 1)
        needed = reach / web.z - links.cot + (web.T / web.T_Rd_s(1) if twisted else 0)
        cot = web.angle(lambda cot: cot - needed, steepest=1)
        truss = 0.5 * web.V * (cot - links.cot)
        force = max(truss, force) if beam.slab or needed > cot + 1e-11 else truss
        twist = web.pull(cot) / 2 if twisted else 0.0
        steps |= {"cot_theta_w": needed, "cot_theta": cot}
    steps["Delta_F_td"] = force
    relieved = force + twist - 1e3 * abs(beam.M) / web.z
    weak = beam.M and relieved > beam.steel(other(web.face))[0] * web.rules["f_yd"] / 1e3
    weak = weak and beam.V and beam.raw.get("support") != "simple"
    force += twist
    if beam.N < 0:
        share = (beam.centroid(web.face) - (web.d - web.z)) / web.z
        steps["F_N"] = -beam.N * min(max(share, 0), 1)
        force += steps["F_N"]
    answer = Answer(omitted={"the other face"} if weak else set())
    if "stress" in anchorage:
        far = twist + max(-beam.N, 0) - (steps["F_N"] or 0)
        far += max(steps["Delta_F_td"] - 1e3 * abs(beam.M) / web.z, 0)
        _anchored(beam, web, steps["Delta_F_td"], force, far, answer)
    F_Rd = steps["F_Rd"] = web.A_sl * web.rules["f_yd"] / 1e3
    if beam.raw.get("curtailed"):
        steps["M_Rd"] = Envelope(beam).M_Rd(0, web.face)
        z = min(web.z, 1e3 * steps["M_Rd"] / F_Rd)
        steps["F_M"] = 1e3 * abs(beam.M) / z
        if beam.N > 0:  # moments about the compression chord
            above = z - (web.d - beam.centroid(web.face))
            steps["F_M"] = max(steps["F_M"], (1e3 * abs(design_moment(beam)) - beam.N * above) / z)
        force += steps["F_M"]
    if beam.V:
        answer.limits.append((force, F_Rd, "tension bars yield"))
    answer.steps = steps | {"F_td": force}
    return answer if answer.limits else None


def torsion(beam):
    if not beam.T:
        return None
    if not beam.near(beam.tension_face):
        return Answer(withheld=NO_BARS)
    web, links = Web(beam, "torsion"), beam.links
    steps = {name: getattr(web, name) for name in ("A_k", "u_k", "T_Rd_c", "eta_c")}
    thick = web.u_k < 2 * (beam.b + beam.h - 2 * web.t_ef) - 1e-6
    steps |= {"t_wall": web.t_ef} if thick else {"t_ef": web.t_ef, "t_wall": None}
    steps["tau_cr"] = web.tau if beam.N < 0 else None
    answer = Answer([(web.T, web.T / web.eta_c, "concrete alone")], web.steps | steps)
    if not links:
        return answer
    if links.angle < 90 or links.count < 1.99 or links.spacing > min(beam.b, beam.h):
        answer.warnings.add("only if they are closed")
        if links.angle < 90:
            return answer
    low, high = web.rules["cot_theta_min"], web.rules["cot_theta_max"]
    if not links.cot_theta:
        first, last = web.chords(low), web.chords(high)

    def excess(cot):
        """In choosing the angle, the chords are taken as linear between the code's limits."""
        chords = first + (last - first) * (cot - low) / (high - low or 1)
        if last < first:  # the pull relieves a compression
            return web.struts(cot) - max(web.legs(cot), chords)
        return max(web.struts(cot), chords) - web.legs(cot)

    cot = web.angle(excess)
    parts = {
        "struts crush": web.struts(cot),
        "links yield": web.legs(cot),
        "longitudinal bars yield": web.chords(cot),
    }
    answer.steps |= dict(zip(("eta_max", "eta_w", "eta_l"), parts.values(), strict=True))
    answer.steps |= {"cot_theta": cot, "T_Rd_max": web.T_Rd_max(cot), "T_Rd_s": web.T_Rd_s(cot)}
    answer.steps |= {"N_T": web.pull(cot), "A_sl_T": 1e3 * web.pull(cot) / web.rules["f_yd"]}
    if not answer.warnings and max(parts.values()) < web.eta_c:
        answer.limits = [(web.T, web.T / part, mode) for mode, part in parts.items()]
    return answer
