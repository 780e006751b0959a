"""4.4.1 and sections 8 and 9: the rules of detailing."""

import math
from itertools import combinations, pairwise

from .beam_bending import Envelope, design_moment, second_order
from .beam_section import Answer, other, tensile_strength
from .beam_shear import NO_BARS, cracked_by_torsion, tube

FACES = ("bottom", "top")


def _buckled(beam, loose):
    """The load ratio with no compression in some layers, where their loss makes it fail."""
    if not loose:
        return None
    load = beam.N, design_moment(beam)
    usage = Envelope(beam, loose).usage(*load)
    return usage if usage > 1 and Envelope(beam).usage(*load) < usage * 0.999999 else None


def _round_the_web(beam, answer):
    t_ef, levels = tube(beam)[0], []
    for layer in beam.layers:
        overhang = (beam.width(layer) - beam.b) / 2
        if not layer.count:
            answer.omitted.add("the number of bars")
        elif beam.in_row(layer) < 1.5 or beam.side(layer) - overhang > t_ef:
            continue
        levels.append(layer.y)
    corners = 2 * any(y <= t_ef for y in levels) + 2 * any(y >= beam.h - t_ef for y in levels)
    if corners < 4:
        answer.limits.append((4, corners, "corner bars for torsion"))
    gaps = [max((low - up for up, low in pairwise(sorted(levels))), default=0)]
    answer.steps["s_side"] = gaps[0]
    if all(layer.count for layer in beam.layers):
        for layer in (layer for face in FACES for layer in beam.outer(face)):
            gaps.append(min(beam.pitch(layer), beam.b - 2 * layer.axis))
    answer.limits.append((max(gaps), 350, "bars for torsion"))


def reinforcement(beam):
    if not beam.near(beam.tension_face):
        return Answer(withheld=NO_BARS)
    rules, answer = beam.rules("reinforcement"), Answer(steps={"s_side": None, "eta_M": None})
    halves = dict.fromkeys(FACES, 0.0)
    for layer in beam.layers:
        halves[layer.face if layer.axis <= beam.h / 2 else other(layer.face)] += layer.area
    for face, area in halves.items():
        answer.limits.append((area, rules["A_s_max"], f"greatest {face} steel"))
    if beam.M or beam.N < 0:
        face = beam.tension_face
        A_sl, d = beam.steel(face)[0], beam.shear_depth
        A_sl = A_sl if beam.M else max(halves.values())
        up, low = (0, beam.y_g) if face == "top" else (beam.y_g, beam.h)
        zone = sum(b * max(min(low, end) - max(up, start), 0) for b, start, end in beam.blocks)
        rules.given(
            d=d, b_t=zone / (low - up) if face == "top" else beam.b, W_c=beam.I_c / (low - up)
        )
        answer.limits.append((rules["A_s_min"], A_sl, "least steel"))
        answer.steps["A_s_min"] = rules["A_s_min"]
    if not beam.links and (usage := _buckled(beam, beam.layers)):
        answer.limits.append((usage, 1, "compression bars without links"))
        answer.steps["eta_M"] = usage
    if cracked_by_torsion(beam):
        _round_the_web(beam, answer)
    if abs(beam.M) < abs(beam.N) * beam.h / 2000 and sum(halves.values()) > rules["A_s_max"]:
        answer.withheld = "the same way"
    elif beam.N > 0 and "span" in beam.raw and any(_bows(beam, face) for face in FACES):
        answer.withheld = "may bow it"
    return answer


def _bows(beam, face):
    """Tell that second-order effects may pull a face that M does not, and that it lacks steel."""
    M, up, low = (-beam.M, 0, beam.y_g) if face == "top" else (beam.M, beam.y_g, beam.h)
    moment = 1e6 * M + 1e3 * beam.N * second_order(beam)[0]
    if M > 0 or moment * (low - up) / beam.I_c <= 1e3 * beam.N / beam.A_c:
        return False
    if not beam.near(face):
        return True
    area, axis = beam.steel(face)
    zone = sum(b * max(min(low, end) - max(up, start), 0) for b, start, end in beam.blocks)
    b_t = zone / (low - up) if face == "top" else beam.b
    rules = beam.rules("reinforcement").given(d=axis, b_t=b_t, W_c=beam.I_c / (low - up))
    return area < rules["A_s_min"]


def bar_spacing(beam):
    answer = Answer()

    def least(*layers):
        return max(*(layer.thickest for layer in layers), beam.raw.get("aggregate", 0) + 5, 20)

    for layer in beam.layers:
        answer.steps[f"s_min_{layer.name}"] = least(layer)
        answer.limits.append((least(layer), beam.clear(layer), f"gap between {layer.face} bars"))
        if layer.spacing and not beam.slab:
            link = beam.links.thickest if beam.links else 0
            room = answer.steps[f"c_side_{layer.name}"] = beam.side(layer) - layer.thickest / 2
            needed = max(layer.thickest, link + max(link, 10))
            answer.limits.append((needed, room, "room at the sides"))
    for first, second in combinations(beam.layers, 2):
        if first.gap(second) >= 0:
            answer.limits.append((least(first, second), first.gap(second), "gap between layers"))
    if beam.slab:
        most = beam.rules("bar-spacing")["s_max_slab"]
        for layer in (layer for face in FACES for layer in beam.outer(face)):
            answer.limits.append((beam.widest(layer), most, f"{layer.face} bars of a slab"))
    gap = min(most for _, most, mode in answer.limits if mode.startswith("gap"))
    if "aggregate" not in beam.raw and 20 <= gap < 37:
        answer.omitted.add(f"suit aggregate up to {math.floor(gap - 5)} mm")
    return answer


def link_spacing(beam):
    if not beam.near(beam.tension_face):
        return Answer(withheld=NO_BARS)
    links, b, h = beam.links, beam.b, beam.h
    rules = beam.rules("link-spacing").given(d=beam.shear_depth)
    rho_w = links.area / (links.spacing * b * links.sin)
    answer = Answer(steps={name: rules[name] for name in ("rho_w_min", "s_l_max")})
    answer.steps["rho_w"], add = rho_w, answer.limits.append
    add((rules["rho_w_min"], rho_w, "least links"))
    add((links.spacing, rules["s_l_max"], "spacing along the beam"))
    if links.count:
        # The outer legs stand midway between the bars and the face.
        between = b - min(layer.axis for layer in beam.layers)
        answer.steps["s_t"] = between / (links.count - 1) if links.count >= 1.5 else b
        add((answer.steps["s_t"], rules["s_t_max"], "spacing of the legs"))
    else:
        answer.omitted.add("the spacing of the legs")
    if beam.slab:
        add((200, h, "least depth of a slab with links"))
    if cracked_by_torsion(beam):
        add((links.spacing, min(2 * (b + h) / 8, b, h), "spacing for torsion"))
    unsized = [layer for layer in beam.layers if not layer.count]
    loose = [layer for layer in beam.layers if layer.count and links.spacing > 15 * layer.thinnest]
    if _buckled(beam, loose):
        pressed = [each for each in loose if (each.y < h / 2) == (beam.tension_face == "bottom")]
        size = max(layer.thinnest for layer in pressed or loose)
        add((links.spacing, 15 * size, "links round compression bars"))
    if unsized and _buckled(beam, loose + unsized):
        answer.withheld = "Give their size"
    return answer


def cover(beam):
    rules, answer = beam.rules("cover"), Answer()

    def nominal(size):
        bond = size + 5 * (beam.raw.get("aggregate", 0) > 32)
        return max(bond, rules["c_min_dur"], 10) + rules["delta_c_dev"]

    for layer in beam.layers:
        name, radius = layer.name, layer.thickest / 2
        upright = min(layer.y, beam.h - layer.y) - radius
        c = upright if beam.slab else min(upright, beam.side(layer) - radius)
        answer.steps |= {f"c_{name}": c, f"c_nom_{name}": nominal(layer.thickest)}
        answer.limits.append((nominal(layer.thickest), c, f"bars {name} in {beam.raw['exposure']}"))
        if (links := beam.links) and not links.count:
            answer.omitted.add("the cover to the links")
        elif links:
            outside = (upright if beam.in_flange(layer) else c) - links.thickest
            answer.limits.append((nominal(links.thickest), outside, f"links at bars {name}"))
    return answer


def anchorage(beam):
    if beam.f_yk < 400:
        return Answer(withheld="outside the model's range")
    rules, given = beam.rules("anchorage"), beam.raw["anchorage"]
    f_ctd = rules["alpha_ct"] * 0.7 * tensile_strength(min(beam.f_ck, 60)) / rules["gamma_ct"]
    bent, answer = given.get("shape") == "bent", Answer(steps={"f_ctd": f_ctd})
    answer.omitted = {f"anchorage.{each.face}" for each in beam.layers if each.face not in given}
    for layer in (layer for layer in beam.layers if layer.face in given):
        phi = layer.thickest
        good = layer.y >= 300 if beam.h > 600 else beam.h - layer.y <= 250
        eta_1 = 1 if given.get("bond", "good" if good else "poor") == "good" else 0.7
        f_bd = 2.25 * eta_1 * (1 if phi <= 32 else (132 - phi) / 100) * f_ctd
        l_b_rqd = phi / 4 * min(given.get("stress", math.inf), rules["f_yd"]) / f_bd
        # A bent bar is given no gain from a side cover above that of the face.
        side = beam.axis(layer.face) if beam.slab else min(beam.axis(layer.face), beam.side(layer))
        c_d = min(beam.clear(layer) / 2, side - phi / 2)
        alpha_1 = 0.7 if bent and c_d > 3 * phi else 1
        alpha_2 = min(max(1 - 0.15 * (c_d - (3 if bent else 1) * phi) / phi, 0.7), 1)
        l_bd = max(alpha_1 * alpha_2 * l_b_rqd, 0.3 * l_b_rqd, 10 * phi, 100)
        answer.limits.append((l_bd, given[layer.face], f"{layer.face} bars"))
        steps = {"f_bd": f_bd, "l_b_rqd": l_b_rqd, "c_d": c_d, "alpha_2": alpha_2, "l_bd": l_bd}
        answer.steps |= {f"{name}_{layer.name}": value for name, value in steps.items()}
    return answer
