"""Our profiles and motions in pystrata's terms, for the agreement tests and the benchmark."""

import numpy as np

import siteviz as sv


def pystrata_run(
    profile, motion, length, input_at="outcrop", frequency_dependent=False, periods=None, **settings
):
    """A function that runs pystrata's equivalent-linear analysis, giving surface acceleration and strains.

    Its "seed" modulus is G(1 + 2iξ), our "kelvin-voigt". A `RandomMotion` gives the surface's PGA, or
    its spectrum at `periods`.
    """
    import pystrata
    from pystrata import site

    site.COMP_MODULUS_MODEL = "seed"

    def layer(part, thickness, soil=None):
        modulus = soil and site.NonlinearProperty("", soil.strain, soil.modulus_ratio, "mod_reduc")
        damping = site.NonlinearProperty("", soil.strain, soil.damping, "damping") if soil else part.damping
        return site.Layer(site.SoilType("", part.density * 9.80665e-3, modulus, damping), thickness, part.vs)

    layers = [layer(part, part.thickness, part.soil) for part in profile.layers]
    column = site.Profile([*layers, layer(profile.bedrock, 0)])
    is_random = isinstance(motion, sv.RandomMotion)
    if is_random:
        from pyrvt.peak_calculators import BooreJoyner1984

        spectrum = np.array(motion.fourier_spectrum())
        record = pystrata.motion.RvtMotion(*spectrum, motion.duration, BooreJoyner1984())
    else:
        record = pystrata.motion.TimeSeriesMotion("", "", motion.dt, np.array(motion.accel), fa_length=length)
    if frequency_dependent:
        vars(np).setdefault("trapz", np.trapezoid)  # pystrata 0.5.4 calls it by a name that NumPy has dropped
        calculator = pystrata.propagation.FrequencyDependentEqlCalculator(True, 0.65, **settings)
    else:
        calculator = pystrata.propagation.EquivalentLinearCalculator(strain_limit=None, **settings)

    def run():
        base = column.location(input_at, index=-1)
        calculator(record, column, base)
        ratio = calculator.calc_accel_tf(base, column.location("outcrop", index=0))
        if periods is not None:
            surface = record.calc_osc_accels(1 / periods, 0.05, ratio)
        else:
            surface = record.calc_peak(ratio) if is_random else record.calc_time_series(ratio)
        return surface, np.array([part.strain_max for part in layers])

    def by_layer():
        """After a run: the peak acceleration in g at the top of each layer, and its |G*| in Pa."""
        base, tops = column.location(input_at, index=-1), range(len(layers))
        ratios = (calculator.calc_accel_tf(base, column.location("within", index=top)) for top in tops)
        return [record.calc_peak(ratio) for ratio in ratios], [
            1000 * abs(each.comp_shear_mod) for each in layers
        ]

    run.by_layer = by_layer
    return run
