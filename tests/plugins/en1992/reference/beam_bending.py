"""6.1 by the strain planes of figure 6.1, and 5.8.8 for a slender beam."""

import math

from scipy.optimize import brentq

from .beam_section import Answer, other


class Envelope:
    """The pairs of N and M at which a section fails."""

    def __init__(self, beam, loose=()):
        """`loose` are the layers that would buckle, and so take tension only."""
        rules = beam.rules("bending")
        self.beam, self.layers, self.loose = beam, beam.layers, loose
        self.f_cd, self.f_yd, self.eps_ud = rules["f_cd"], rules["f_yd"], rules["eps_ud"]

    def plane(self, t, face):
        """Strain at the compressed face and curvature, from all tension at 0 to uniform at 2."""
        beam = self.beam
        if t > 1:
            uniform = min(beam.eps_c2, beam.eps_cu2)
            pivot = (1 - uniform / beam.eps_cu2) * beam.h
            kappa = (2 - t) * beam.eps_cu2 / beam.h
            return uniform + kappa * pivot, kappa
        x = max(t, 1e-13) * beam.h
        d = max(beam.depth(layer, face) for layer in self.layers)
        if not self.eps_ud:
            return beam.eps_cu2, beam.eps_cu2 / x
        if t < 0:
            return t * self.eps_ud, (1 + t) * self.eps_ud / d
        kappa = min(beam.eps_cu2 / x, self.eps_ud / (d - x) if d > x else math.inf)
        return kappa * x, kappa

    def concrete(self, top, kappa, face):
        """The force in N, and its moment about the compressed face."""
        beam, n = self.beam, self.beam.n
        force = moment = 0.0
        for b, up, low in beam.blocks:
            if face == "top":
                up, low = beam.h - low, beam.h - up
            if kappa < 1e-13:
                force += b * (low - up) * (top > 0)
                moment += b * (low**2 - up**2) / 2 * (top > 0)
                continue
            x, length = top / kappa, beam.eps_c2 / kappa
            low = min(low, x)
            if low <= up:
                continue
            # The full stress, less what the parabola lacks of it below the depth `knee`.
            force += b * (low - up)
            moment += b * (low**2 - up**2) / 2
            knee = x - length
            for edge, sign in ((low, 1), (up, -1)):
                u = max(edge - knee, 0) / length
                lack = sign * b * length * u ** (n + 1)
                force -= lack / (n + 1)
                moment -= lack * (knee / (n + 1) + length * u / (n + 2))
        return self.f_cd * force, self.f_cd * moment

    def stress(self, layer, strain):
        return max(-self.f_yd, min(0 if layer in self.loose else self.f_yd, self.beam.E_s * strain))

    def forces(self, t, face):
        """N in kN, and the moment in kNm that puts `face` in tension."""
        beam = self.beam
        top, kappa = self.plane(t, face)
        force, moment = self.concrete(top, kappa, face)
        for layer in self.layers:
            depth = beam.depth(layer, face)
            bar = layer.area * self.stress(layer, top - kappa * depth)
            force, moment = force + bar, moment + bar * depth
        return force / 1e3, (force * beam.centroid(face) - moment) / 1e6

    @property
    def start(self):
        return -1.0 if self.eps_ud else 0.0

    def holds_axially(self, N):
        return self.forces(self.start, "bottom")[0] < N < self.forces(2, "bottom")[0]

    def uniform(self, N):
        """The resistance under a uniform strain of the sign of N."""
        strain = self.beam.eps_c2 if N > 0 else -1
        steel = sum(layer.area * self.stress(layer, strain) for layer in self.layers)
        return (steel + (N > 0) * self.beam.A_c * self.f_cd) / 1e3

    def at(self, N, face):
        return brentq(lambda t: self.forces(t, face)[0] - N, self.start, 2, xtol=1e-14)

    def M_Rd(self, N, face):
        return self.forces(self.at(N, face), face)[1]

    def usage(self, N, M):
        """By what N and M must both be divided to reach the envelope."""
        if N == 0 and M == 0:
            return 0.0
        scale = self.beam.h / 1e3
        for face, sign in (("bottom", 1), ("top", -1)):

            def angle(t, face=face):
                force, moment = self.forces(t, face)
                turn = math.atan2(moment / scale, force)
                return turn + 2 * math.pi if turn < 0 and force < 0 else turn

            aim = math.atan2(sign * M / scale, N)
            aim += 2 * math.pi if aim < 0 and N < 0 else 0
            if angle(2) - 1e-12 <= aim <= angle(self.start) + 1e-12:
                aim = min(max(aim, angle(2)), angle(self.start))
                t = brentq(lambda t, aim=aim: angle(t) - aim, self.start, 2, xtol=1e-14)
                force, moment = self.forces(t, face)
                return math.hypot(N, M / scale) / math.hypot(force, moment / scale)
        raise AssertionError("the envelope is not closed")


def second_order(beam):
    """The eccentricity in mm that compression adds, and the steps to it."""
    rules, span = beam.rules("bending"), beam.raw["span"]
    l_0 = span * (2 if beam.raw.get("support") == "cantilever" else 1)
    slenderness = l_0 / math.sqrt(beam.I_c / beam.A_c)
    n = 1e3 * beam.N / (beam.A_c * rules["f_cd"])
    omega = sum(layer.area for layer in beam.layers) * rules["f_yd"] / (beam.A_c * rules["f_cd"])
    phi_ef = max(15 / 7, beam.raw.get("creep", 0))  # the first gives A = 0.7
    limit = rules.given(n=n, omega=omega, r_m=1, phi_ef=phi_ef)["lambda_lim"]
    theta_i = rules["theta_0"] * min(max(2 / math.sqrt(span / 1e3), 2 / 3), 1)
    K_r = max(min((1 + omega - n) / (1 + omega - 0.4), 1), 0)
    steps = {"lambda_y": slenderness, "lambda_lim_y": limit, "n": n, "omega": omega, "K_r": K_r}
    steps |= {"theta_i": theta_i, "l_0_y": l_0, "M_2_y": None}
    if slenderness <= limit:
        return theta_i * l_0 / 2, steps
    K_phi = max(1 + (0.35 + beam.f_ck / 200 - slenderness / 150) * phi_ef, 1)
    spread = sum(layer.area * (layer.y - beam.h / 2) ** 2 for layer in beam.layers)
    d = beam.h / 2 + math.sqrt(spread / sum(layer.area for layer in beam.layers))
    e_2 = K_r * K_phi * rules["f_yd"] / beam.E_s / (0.45 * d) * l_0**2 / rules["c_curvature"]
    added = theta_i * l_0 / 2 + e_2
    return added, steps | {"K_phi_y": K_phi, "e_2_y": e_2, "M_2_y": beam.N * added / 1e3}


def _section(envelope, N, M):
    beam = envelope.beam
    face = "bottom" if M > 0 or (M == 0 and beam.near("bottom")) else "top"
    if (M or not N) and envelope.holds_axially(N):
        t = envelope.at(N, face)
        M_Rd = envelope.forces(t, face)[1]
        if M_Rd > 0 and -envelope.M_Rd(N, other(face)) <= abs(M):
            top, kappa = envelope.plane(t, face)
            steps = {"M_Rd": M_Rd, "N_Rd": N, "x": top / kappa, "kappa": kappa}
            if t <= 1:
                steps["eps_C"] = None
            for layer in beam.layers:
                strain = top - kappa * beam.depth(layer, face)
                steps[f"eps_{layer.name}"] = strain
                steps[f"F_{layer.name}"] = layer.area * envelope.stress(layer, strain) / 1e3
            return Answer([(abs(M), M_Rd, "bending")], steps)
    N_Rd = N / envelope.usage(N, M)
    if M and not (envelope.holds_axially(N) and envelope.M_Rd(N, face) > 0):
        return Answer([(abs(M), 0.0, "bending at the axial resistance")], {"N_Rd": N_Rd})
    return Answer([(abs(N), abs(N_Rd), "axial force at its eccentricity")], {"N_Rd": N_Rd})


def _candidates(beam):
    """The moments that compression may lead to, first in the sense of M, and the steps to them."""
    N, M = beam.N, beam.M
    if N <= 0:
        return [M], {"M_Ed": None, "lambda_y": None}
    added, steps = second_order(beam) if "span" in beam.raw else (0.0, {"lambda_y": None})
    added, least = N * added / 1e3, N * max(beam.h / 30, 20) / 1e3
    sign = -1 if M < 0 else 1
    moments = [sign * max(abs(M) + added, least)]
    if abs(M) < max(added, least):
        moments.append(-sign * max(added - abs(M), least))
    return moments, steps


def design_moment(beam):
    M_Ed = bending(beam).steps["M_Ed"] if beam.N > 0 else None
    return beam.M if M_Ed is None else M_Ed


def bending(beam):
    envelope, N = Envelope(beam), beam.N
    moments, steps = _candidates(beam)
    answer, M_Ed = _section(envelope, N, moments[0]), moments[0]
    for M in moments[1:]:
        if (reverse := _section(envelope, N, M)).utilisation > answer.utilisation * (1 + 1e-6):
            answer, M_Ed = reverse, M
    answer.steps |= {"M_Ed": M_Ed if M_Ed != beam.M else None, "N_Rd_max": None} | steps
    if N:
        most = answer.steps["N_Rd_max"] = abs(envelope.uniform(N))
        if answer.limits[0][2] == "bending" and abs(N) / most > max(answer.utilisation, 0.5):
            answer.warnings.add(f"N alone takes {abs(N) / most:.0%}")
        if beam.A_c * envelope.f_cd / 10 < 1e3 * N:
            answer.warnings.add("over a tenth")
    depths = 1.5 if beam.raw.get("support") == "cantilever" else 3
    if beam.raw.get("span", math.inf) < depths * beam.h:
        answer.withheld = "deep beam"
    return answer
