"""From measured mobilities to zeta potentials, for latex spheres in sodium chloride."""

import ekl
from ekl import theory

radius = 100e-9  # m
nacl = theory.Electrolyte.salt(10.0, diffusivities=(1.33e-9, 2.03e-9))  # 10 mmol/l, at 25 °C
print(f"radius / Debye length = {radius / theory.debye_length(nacl):.1f}")

for mobility in (-2e-8, -5e-8, -8e-8):  # m²/(V s); 1e-8 is 1 µm cm/(V s)
    smoluchowski = mobility / theory.smoluchowski_mobility(zeta=1.0)
    print(f"mobility {mobility:g}: Smoluchowski's formula says {1e3 * smoluchowski:.1f} mV")
    try:
        roots = theory.zeta_from_mobility(nacl, radius=radius, mobility=mobility)
    except ekl.SetupError as error:  # faster than any such sphere can be
        print(f"  {error}")
        continue
    for zeta in roots:
        charge = theory.sphere_charge(nacl, radius=radius, zeta=zeta)
        print(f"  zeta = {1e3 * zeta:.1f} mV, charge = {charge / ekl.ELEMENTARY_CHARGE:.0f} e")
