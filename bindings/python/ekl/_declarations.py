"""The C API for ctypes, header by header. test_declarations.py holds it against the headers.

An enum is named after its C type (ekl_solvent_property is SolventProperty), and its members after
the ends of the C names. A function is listed with the types of its arguments.
"""

from ctypes import (
    CFUNCTYPE,
    POINTER,
    Structure,
    c_char_p,
    c_double,
    c_int,
    c_int32,
    c_int64,
    c_size_t,
    c_uint8,
    c_uint64,
    c_void_p,
)
from enum import IntEnum
from typing import Any

FUNCTIONS: dict[str, list[Any]] = {}
RESULTS: dict[str, Any] = {}  # of the functions that do not return ekl_status

c_enum = c_int
double_p = POINTER(c_double)
enum_p = int_p = POINTER(c_int)
int64_p = POINTER(c_int64)
size_p = POINTER(c_size_t)


def _opaque(name: str) -> Any:
    return POINTER(type(name, (Structure,), {}))


# ---- base.h ----

lattice_p = _opaque("ekl_lattice")
species_p = _opaque("ekl_species")
particles_p = _opaque("ekl_particles")
solver_p = _opaque("ekl_solver")
LockCallback = CFUNCTYPE(None, c_void_p)


class Status(IntEnum):
    OK = 0
    ARGUMENT = 1
    SETUP = 2
    UNSUPPORTED = 3
    MEMORY = 4
    UNSTABLE = 5
    CONVERGENCE = 6
    IO = 7
    FORMAT = 8
    CANCELLED = 9


FUNCTIONS |= {
    "ekl_last_error": [],
    "ekl_version": [int_p, int_p, int_p],
    "ekl_version_string": [],
    "ekl_set_fftw_lock": [LockCallback, LockCallback, c_void_p],
}
RESULTS |= {"ekl_last_error": c_char_p, "ekl_version_string": c_char_p}

# ---- lattice.h ----

WarningCallback = CFUNCTYPE(None, c_char_p, c_void_p)


class SolventProperty(IntEnum):
    TEMPERATURE = 0
    VISCOSITY = 1
    DENSITY = 2
    RELATIVE_PERMITTIVITY = 3


FUNCTIONS |= {
    "ekl_lattice_create": [c_int64, c_int64, c_int64, c_double, POINTER(lattice_p)],
    "ekl_lattice_destroy": [lattice_p],
    "ekl_lattice_get_shape": [lattice_p, int64_p],
    "ekl_lattice_get_spacing": [lattice_p, double_p],
    "ekl_lattice_set_solvent": [lattice_p, c_enum, c_double],
    "ekl_lattice_get_solvent": [lattice_p, c_enum, double_p],
    "ekl_lattice_get_fluid_volume": [lattice_p, double_p],
    "ekl_lattice_get_net_charge": [lattice_p, double_p],
    "ekl_lattice_neutralize": [lattice_p, species_p],
    "ekl_lattice_get_species_count": [lattice_p, size_p],
    "ekl_lattice_get_species": [lattice_p, c_size_t, POINTER(species_p)],
    "ekl_lattice_get_particle_set_count": [lattice_p, size_p],
    "ekl_lattice_get_particle_set": [lattice_p, c_size_t, POINTER(particles_p)],
    "ekl_lattice_set_warning_callback": [lattice_p, WarningCallback, c_void_p],
}

# ---- species.h ----

FUNCTIONS |= {
    "ekl_species_create": [lattice_p, c_char_p, c_int, c_double, c_double, POINTER(species_p)],
    "ekl_species_get_name": [species_p, POINTER(c_char_p)],
    "ekl_species_get_valence": [species_p, int_p],
    "ekl_species_set_diffusivity": [species_p, c_double],
    "ekl_species_get_diffusivity": [species_p, double_p],
    "ekl_species_set_concentration": [species_p, double_p, c_size_t],
    "ekl_species_get_concentration": [species_p, double_p, c_size_t],
    "ekl_species_fill_concentration": [species_p, c_double],
    "ekl_species_set_bulk_concentration": [species_p, c_double],
    "ekl_species_get_bulk_concentration": [species_p, double_p],
    "ekl_species_get_amount": [species_p, double_p],
}

# ---- particles.h ----


class ParticleProperty(IntEnum):
    POSITION = 0
    VELOCITY = 1
    ANGULAR_VELOCITY = 2
    ORIENTATION = 3
    FORCE = 4
    TORQUE = 5
    EXTERNAL_FORCE = 6
    EXTERNAL_TORQUE = 7
    RADIUS = 8
    DENSITY = 9
    CHARGE = 10
    ZETA = 11
    FIXED = 12
    RELATIVE_PERMITTIVITY = 13


FUNCTIONS |= {
    "ekl_particles_create": [lattice_p, c_size_t, double_p, c_double, POINTER(particles_p)],
    "ekl_particles_get_count": [particles_p, size_p],
    "ekl_particles_set": [particles_p, c_enum, double_p, c_size_t],
    "ekl_particles_get": [particles_p, c_enum, double_p, c_size_t],
    "ekl_particles_fill": [particles_p, c_enum, double_p, c_size_t],
}

# ---- shape.h ----

shape_p = _opaque("ekl_shape")

FUNCTIONS |= {
    "ekl_shape_create_plane": [double_p, double_p, POINTER(shape_p)],
    "ekl_shape_create_box": [double_p, double_p, POINTER(shape_p)],
    "ekl_shape_create_sphere": [double_p, c_double, POINTER(shape_p)],
    "ekl_shape_create_cylinder": [double_p, double_p, c_double, c_double, POINTER(shape_p)],
    "ekl_shape_create_union": [shape_p, shape_p, POINTER(shape_p)],
    "ekl_shape_create_intersection": [shape_p, shape_p, POINTER(shape_p)],
    "ekl_shape_create_complement": [shape_p, POINTER(shape_p)],
    "ekl_shape_destroy": [shape_p],
}

# ---- boundaries.h ----

FIRST_WALL = 6
uint8_p = POINTER(c_uint8)
int32_p = POINTER(c_int32)


class Face(IntEnum):
    X_LOW = 0
    X_HIGH = 1
    Y_LOW = 2
    Y_HIGH = 3
    Z_LOW = 4
    Z_HIGH = 5


class FaceFlow(IntEnum):
    PERIODIC = 0
    NO_SLIP = 1
    FREE_SLIP = 2
    OPEN = 3


class FaceIons(IntEnum):
    CLOSED = 0
    RESERVOIR = 1


_surface = [lattice_p, c_int]
_regulation = [species_p, c_double, c_int, c_double]
_regulation_p = [POINTER(species_p), double_p, int_p, double_p]

FUNCTIONS |= {
    "ekl_face_set_flow": [*_surface, c_enum],
    "ekl_face_get_flow": [*_surface, enum_p],
    "ekl_face_reset": _surface,
    "ekl_face_set_velocity": [*_surface, double_p],
    "ekl_face_get_velocity": [*_surface, double_p],
    "ekl_face_set_pressure": [*_surface, c_double],
    "ekl_face_get_pressure": [*_surface, double_p],
    "ekl_face_set_ions": [*_surface, c_enum],
    "ekl_face_get_ions": [*_surface, enum_p],
    "ekl_face_set_concentration": [*_surface, species_p, c_double],
    "ekl_face_get_concentration": [*_surface, species_p, double_p],
    "ekl_lattice_add_wall": [lattice_p, shape_p, int_p],
    "ekl_lattice_add_voxel_wall": [lattice_p, uint8_p, c_size_t, int_p],
    "ekl_lattice_get_wall_count": [lattice_p, size_p],
    "ekl_lattice_get_wall_map": [lattice_p, int32_p, c_size_t],
    "ekl_wall_set_relative_permittivity": [*_surface, c_double],
    "ekl_wall_get_relative_permittivity": [*_surface, double_p],
    "ekl_surface_set_charge_density": [*_surface, c_double],
    "ekl_surface_get_charge_density": [*_surface, double_p],
    "ekl_surface_set_charge_pattern": [*_surface, double_p, c_size_t],
    "ekl_surface_get_charge_pattern": [*_surface, double_p, c_size_t],
    "ekl_lattice_add_local_voxel_wall": [lattice_p, uint8_p, c_size_t, int_p],
    "ekl_lattice_get_local_wall_map": [lattice_p, int32_p, c_size_t],
    "ekl_surface_set_local_charge_pattern": [*_surface, double_p, c_size_t],
    "ekl_surface_get_local_charge_pattern": [*_surface, double_p, c_size_t],
    "ekl_surface_set_potential": [*_surface, c_double],
    "ekl_surface_get_potential": [*_surface, double_p],
    "ekl_surface_set_alternating_potential": [*_surface, c_double, c_double, c_double],
    "ekl_surface_get_alternating_potential": [*_surface, double_p, double_p, double_p],
    "ekl_surface_set_flux": [*_surface, species_p, c_double],
    "ekl_surface_get_flux": [*_surface, species_p, double_p],
    "ekl_surface_set_regulation": [*_surface, *_regulation],
    "ekl_surface_get_regulation": [*_surface, *_regulation_p],
    "ekl_surface_get_area": [*_surface, double_p],
    "ekl_surface_get_charge": [*_surface, double_p],
    "ekl_surface_get_bound_fraction": [*_surface, double_p],
    "ekl_particles_set_flux": [particles_p, species_p, c_double, c_double, c_double],
    "ekl_particles_get_flux": [particles_p, species_p, double_p, double_p, double_p],
    "ekl_particles_set_regulation": [particles_p, *_regulation],
    "ekl_particles_get_regulation": [particles_p, *_regulation_p],
    "ekl_particles_get_bound_fraction": [particles_p, double_p, c_size_t],
}

# ---- solver.h ----

ProgressCallback = CFUNCTYPE(c_int, c_double, c_void_p)


class Method(IntEnum):
    LINK_FLUX = 0
    DEBYE_HUCKEL = 1
    POISSON_BOLTZMANN = 2
    LANGEVIN = 3
    POINT_LB = 4
    GGEM = 5


class AppliedField(IntEnum):
    INSULATING = 0
    UNIFORM = 1


class Flux(IntEnum):
    SCHARFETTER_GUMMEL = 0
    CENTRAL = 1


class Precision(IntEnum):
    DOUBLE = 0
    SINGLE = 1


class InstructionSet(IntEnum):
    BASELINE = 0
    AVX2 = 1
    AVX512 = 2


class Field(IntEnum):
    VELOCITY = 0
    PRESSURE = 1
    POTENTIAL = 2
    CHARGE_DENSITY = 3
    SOLID_FRACTION = 4
    ELECTRIC_FIELD = 5
    FLUID_VOLUME = 6


class Diagnostic(IntEnum):
    DEBYE_LENGTH = 0
    BJERRUM_LENGTH = 1
    REYNOLDS_NUMBER = 2
    PECLET_NUMBER = 3
    SCHMIDT_NUMBER = 4
    MACH_NUMBER = 5
    MEMORY = 6


class Timer(IntEnum):
    FLUID = 0
    IONS = 1
    POTENTIAL = 2
    PARTICLES = 3


FUNCTIONS |= {
    "ekl_solver_create": [lattice_p, c_enum, POINTER(solver_p)],
    "ekl_solver_destroy": [solver_p],
    "ekl_solver_get_lattice": [solver_p, POINTER(lattice_p)],
    "ekl_solver_get_method": [solver_p, enum_p],
    "ekl_solver_set_electric_field": [solver_p, double_p],
    "ekl_solver_get_electric_field": [solver_p, double_p],
    "ekl_solver_set_alternating_field": [solver_p, double_p, c_double, c_double],
    "ekl_solver_get_alternating_field": [solver_p, double_p, double_p, double_p],
    "ekl_solver_set_body_force": [solver_p, double_p],
    "ekl_solver_get_body_force": [solver_p, double_p],
    "ekl_solver_set_time_step": [solver_p, c_double],
    "ekl_solver_get_time_step": [solver_p, double_p],
    "ekl_solver_set_threads": [solver_p, c_int],
    "ekl_solver_get_threads": [solver_p, int_p],
    "ekl_solver_set_instruction_set": [solver_p, c_enum],
    "ekl_solver_get_instruction_set": [solver_p, enum_p],
    "ekl_solver_set_precision": [solver_p, c_enum],
    "ekl_solver_get_precision": [solver_p, enum_p],
    "ekl_solver_set_seed": [solver_p, c_uint64],
    "ekl_solver_get_seed": [solver_p, POINTER(c_uint64)],
    "ekl_solver_set_partial_volumes": [solver_p, c_int],
    "ekl_solver_get_partial_volumes": [solver_p, int_p],
    "ekl_solver_set_flux": [solver_p, c_enum],
    "ekl_solver_get_flux": [solver_p, enum_p],
    "ekl_solver_set_transport_lag": [solver_p, c_double],
    "ekl_solver_get_transport_lag": [solver_p, double_p],
    "ekl_solver_get_transport_time": [solver_p, double_p],
    "ekl_solver_set_force_multigrid": [solver_p, c_int],
    "ekl_solver_get_force_multigrid": [solver_p, int_p],
    "ekl_solver_set_applied_field": [solver_p, c_enum],
    "ekl_solver_get_applied_field": [solver_p, enum_p],
    "ekl_solver_set_layer_lag": [solver_p, c_double],
    "ekl_solver_get_layer_lag": [solver_p, double_p],
    "ekl_solver_set_lubrication": [solver_p, c_int],
    "ekl_solver_get_lubrication": [solver_p, int_p],
    "ekl_solver_set_hamaker": [solver_p, c_double],
    "ekl_solver_get_hamaker": [solver_p, double_p],
    "ekl_solver_set_progress_callback": [solver_p, ProgressCallback, c_void_p],
    "ekl_solver_step": [solver_p, c_int64],
    "ekl_solver_run": [solver_p, c_double],
    "ekl_solver_get_time": [solver_p, double_p],
    "ekl_solver_get_step_count": [solver_p, int64_p],
    "ekl_solver_get_field": [solver_p, c_enum, double_p, c_size_t],
    "ekl_solver_set_field": [solver_p, c_enum, double_p, c_size_t],
    "ekl_solver_get_mean_fluid_velocity": [solver_p, double_p],
    "ekl_solver_get_total_momentum": [solver_p, double_p],
    "ekl_solver_get_diagnostic": [solver_p, c_enum, double_p],
    "ekl_solver_get_timing": [solver_p, c_enum, double_p],
}

# ---- steady.h ----

FUNCTIONS |= {
    "ekl_solver_run_to_steady_state": [solver_p, c_double, c_int64],
    "ekl_solver_get_convergence": [solver_p, int64_p, int64_p, double_p],
    "ekl_solver_find_mobility": [solver_p, particles_p, c_double, double_p, c_size_t],
    "ekl_solver_find_transport_matrix": [solver_p, c_int, c_double, double_p],
}

# ---- measure.h ----

_plane = [c_int, c_double]

FUNCTIONS |= {
    "ekl_solver_get_flow_rate": [solver_p, *_plane, double_p],
    "ekl_solver_get_species_flux": [solver_p, species_p, *_plane, double_p],
    "ekl_solver_get_current": [solver_p, *_plane, double_p],
    "ekl_solver_get_surface_force": [solver_p, c_int, double_p],
    "ekl_solver_get_electrode_charge": [solver_p, c_int, double_p],
}

# ---- distributed.h ----

_values = [double_p, c_size_t]

FUNCTIONS |= {
    "ekl_lattice_create_distributed": [c_int64, int_p, *FUNCTIONS["ekl_lattice_create"]],
    "ekl_solver_load_distributed": [c_int64, int_p, c_char_p, POINTER(solver_p)],
    "ekl_lattice_create_alike": [lattice_p, POINTER(lattice_p)],
    "ekl_lattice_get_rank": [lattice_p, int_p, int_p],
    "ekl_lattice_get_block": [lattice_p, int64_p, int64_p],
    "ekl_lattice_get_traffic": [lattice_p, int64_p, int64_p, int64_p],
    "ekl_lattice_agree": [lattice_p, c_enum, c_char_p],
    "ekl_particles_get_local_count": [particles_p, size_p],
    "ekl_particles_get_local_ids": [particles_p, int64_p, c_size_t],
    "ekl_particles_get_local": [particles_p, c_enum, *_values],
    "ekl_particles_create_local": FUNCTIONS["ekl_particles_create"],
    "ekl_particles_set_local": [particles_p, c_enum, *_values],
    "ekl_species_set_local_concentration": [species_p, *_values],
    "ekl_species_get_local_concentration": [species_p, *_values],
    "ekl_solver_get_local_field": [solver_p, c_enum, *_values],
    "ekl_solver_set_local_field": [solver_p, c_enum, *_values],
}

# ---- points.h ----

FUNCTIONS |= {
    "ekl_particles_create_random": [
        lattice_p,
        c_size_t,
        double_p,
        c_size_t,
        c_double,
        c_uint64,
        POINTER(particles_p),
    ],
    "ekl_solver_set_gravity": [solver_p, double_p],
    "ekl_solver_get_gravity": [solver_p, double_p],
    "ekl_solver_set_debye_length": [solver_p, c_double],
    "ekl_solver_get_debye_length": [solver_p, double_p],
    "ekl_solver_set_energy_tolerance": [solver_p, c_double],
    "ekl_solver_get_energy_tolerance": [solver_p, double_p],
    "ekl_solver_set_contact_gap": [solver_p, c_double],
    "ekl_solver_get_contact_gap": [solver_p, double_p],
    "ekl_solver_set_contact_stiffness": [solver_p, c_double],
    "ekl_solver_get_contact_stiffness": [solver_p, double_p],
    "ekl_solver_get_potential_energy": [solver_p, double_p],
    "ekl_solver_equilibrate": [solver_p, c_int64, c_int64],
    "ekl_solver_set_collision": [solver_p, c_enum],
    "ekl_solver_get_collision": [solver_p, enum_p],
    "ekl_solver_set_frozen": [solver_p, c_int],
    "ekl_solver_get_frozen": [solver_p, int_p],
    "ekl_solver_set_backflow": [solver_p, c_int],
    "ekl_solver_get_backflow": [solver_p, int_p],
}


class CollisionRule(IntEnum):
    TRT = 0
    BGK = 1


# ---- study.h ----

study_p = _opaque("ekl_study")


class StudyResult(IntEnum):
    SPEED = 0
    PERIODIC_SPEED = 1
    COMPRESSIBILITY = 2


FUNCTIONS |= {
    "ekl_study_create": [POINTER(study_p)],
    "ekl_study_destroy": [study_p],
    "ekl_study_run": [study_p, c_double, c_double, c_double, double_p, c_size_t],
    "ekl_study_set_method": [study_p, c_enum],
    "ekl_study_get_method": [study_p, enum_p],
    "ekl_study_set_size": [study_p, c_size_t, c_size_t],
    "ekl_study_get_size": [study_p, size_p, size_p],
    "ekl_study_set_solvent": [study_p, c_enum, c_double],
    "ekl_study_get_solvent": [study_p, c_enum, double_p],
    "ekl_study_set_debye_length": [study_p, c_double],
    "ekl_study_get_debye_length": [study_p, double_p],
    "ekl_study_set_hamaker": [study_p, c_double],
    "ekl_study_get_hamaker": [study_p, double_p],
    "ekl_study_set_equilibration": [study_p, c_int64, c_double],
    "ekl_study_get_equilibration": [study_p, int64_p, double_p],
    "ekl_study_set_seed": [study_p, c_uint64],
    "ekl_study_get_seed": [study_p, POINTER(c_uint64)],
    "ekl_study_set_threads": [study_p, c_int],
    "ekl_study_get_threads": [study_p, int_p],
    "ekl_study_set_progress_callback": [study_p, ProgressCallback, c_void_p],
    "ekl_study_set_warning_callback": [study_p, WarningCallback, c_void_p],
    "ekl_study_set_communicator": [study_p, c_int64],
    "ekl_study_get": [study_p, c_enum, double_p, double_p, c_size_t],
    "ekl_study_fit": [study_p, c_double, c_double, double_p, double_p, double_p],
    "ekl_study_get_bin_count": [study_p, size_p],
    "ekl_study_get_radial_distribution": [study_p, c_size_t, double_p, double_p, c_size_t],
    "ekl_study_get_ranges": [study_p, double_p, double_p],
}

# ---- ggem.h ----


class Kernel(IntEnum):
    SOFT = 0
    RPY = 1


class ImposedPart(IntEnum):
    VELOCITY = 0
    GRADIENT = 1
    WAVES = 2


class SplitParameter(IntEnum):
    ALPHA = 0
    CUTOFF = 1
    SUPPORT = 2


FUNCTIONS |= {
    "ekl_solver_set_kernel": [solver_p, c_enum],
    "ekl_solver_get_kernel": [solver_p, enum_p],
    "ekl_solver_set_tolerance": [solver_p, c_double],
    "ekl_solver_get_tolerance": [solver_p, double_p],
    "ekl_solver_set_brownian": [solver_p, c_int],
    "ekl_solver_get_brownian": [solver_p, int_p],
    "ekl_solver_set_pair_corrections": [solver_p, c_int],
    "ekl_solver_get_pair_corrections": [solver_p, int_p],
    "ekl_solver_set_imposed_flow": [solver_p, c_enum, double_p, c_size_t],
    "ekl_solver_get_imposed_flow": [solver_p, c_enum, double_p, c_size_t],
    "ekl_solver_get_settling_velocity": [solver_p, double_p, double_p],
    "ekl_solver_get_wall_iterations": [solver_p, int64_p],
    "ekl_solver_get_split": [solver_p, c_enum, double_p],
    "ekl_solver_apply_mobility": [solver_p, double_p, double_p, c_size_t],
    "ekl_solver_get_electrostatic_forces": [solver_p, double_p, c_size_t],
    "ekl_solver_get_electrostatic_energy": [solver_p, double_p],
}

# ---- springs.h ----


class SpringLaw(IntEnum):
    HARMONIC = 0
    FENE = 1
    WORM_LIKE = 2


_SPRING = [c_enum, c_double, c_double, c_double]

FUNCTIONS |= {
    "ekl_lattice_add_springs": [lattice_p, c_size_t, int64_p, *_SPRING],
    "ekl_particles_join": [particles_p, c_size_t, *_SPRING],
    "ekl_lattice_get_spring_count": [lattice_p, size_p],
    "ekl_lattice_get_spring_pairs": [lattice_p, int64_p, c_size_t],
    "ekl_lattice_get_spring_vectors": [lattice_p, double_p, c_size_t],
    "ekl_lattice_get_spring_tensions": [lattice_p, double_p, c_size_t],
}

# ---- files.h ----

series_p = _opaque("ekl_series")

FUNCTIONS |= {
    "ekl_solver_write_vtk": [solver_p, c_char_p],
    "ekl_solver_write_xyz": [solver_p, c_char_p],
    "ekl_solver_write_springs": [solver_p, c_char_p],
    "ekl_series_create": [solver_p, c_char_p, POINTER(series_p)],
    "ekl_series_destroy": [series_p],
    "ekl_series_write": [series_p, solver_p],
    "ekl_series_get_frame_count": [series_p, size_p],
    "ekl_solver_save": [solver_p, c_char_p],
    "ekl_solver_load": [c_char_p, POINTER(solver_p)],
}

# ---- theory.h ----

electrolyte_p = _opaque("ekl_electrolyte")
ONLY_COUNTER_ION = -1


class HenryForm(IntEnum):
    EXACT = 0
    OHSHIMA = 1


class ChargeModel(IntEnum):
    POISSON_BOLTZMANN = 0
    DEBYE_HUCKEL = 1
    OHSHIMA = 2


class SurfaceKind(IntEnum):
    CHARGE = 0
    ZETA = 1


_two, _three, _four = [c_double] * 2, [c_double] * 3, [c_double] * 4
_profile = [double_p, double_p, double_p, c_size_t, double_p]

FUNCTIONS |= {
    "ekl_theory_bjerrum_length": [*_two, double_p],
    "ekl_theory_huckel_mobility": [*_three, double_p],
    "ekl_theory_smoluchowski_mobility": [*_three, double_p],
    "ekl_theory_henry_function": [c_enum, c_double, double_p],
    "ekl_theory_henry_mobility": [c_enum, *_four, double_p],
    "ekl_theory_reduced_mobility": [*_four, double_p],
    "ekl_electrolyte_create": [
        *_three,
        int_p,
        double_p,
        double_p,
        c_size_t,
        POINTER(electrolyte_p),
    ],
    "ekl_electrolyte_destroy": [electrolyte_p],
    "ekl_theory_debye_length": [electrolyte_p, double_p],
    "ekl_theory_plane_charge": [electrolyte_p, c_double, double_p],
    "ekl_theory_plane_zeta": [electrolyte_p, c_double, double_p],
    "ekl_theory_sphere_charge": [electrolyte_p, c_enum, *_two, double_p],
    "ekl_theory_sphere_zeta": [electrolyte_p, c_enum, *_two, double_p],
    "ekl_theory_mobility": [electrolyte_p, *_two, double_p],
    "ekl_theory_mobility_maximum": [electrolyte_p, *_two, double_p, double_p],
    "ekl_theory_zeta_from_mobility": [electrolyte_p, *_three, double_p, c_size_t, size_p],
    "ekl_theory_cell_mobility": [electrolyte_p, c_int, *_three, double_p, double_p],
    "ekl_theory_closed_slit": [electrolyte_p, c_int, *_three, *_profile],
    "ekl_theory_open_slit": [electrolyte_p, c_enum, *_three, *_profile],
    "ekl_theory_pair_mobility": [*_three, double_p, c_size_t, double_p, double_p],
}

# ---- analysis.h ----

snapshot_p = _opaque("ekl_snapshot")
_speeds = [double_p, double_p, double_p, c_size_t]

FUNCTIONS |= {
    "ekl_snapshot_take": [lattice_p, particles_p, POINTER(snapshot_p)],
    "ekl_snapshot_create": [double_p, int_p, c_size_t, double_p, double_p, POINTER(snapshot_p)],
    "ekl_snapshot_destroy": [snapshot_p],
    "ekl_snapshot_radial_distribution": [snapshot_p, c_double, double_p, c_size_t],
    "ekl_snapshot_structure_factor": [
        snapshot_p,
        c_double,
        c_size_t,
        double_p,
        double_p,
        size_p,
        c_size_t,
    ],
    "ekl_snapshot_structure_factor_at_zero": [snapshot_p, c_double, double_p, double_p],
    "ekl_snapshot_nearest_gap": [snapshot_p, double_p, double_p],
    "ekl_snapshot_nearest_gap_histogram": [snapshot_p, double_p, double_p, c_size_t],
    "ekl_snapshot_displacement": [snapshot_p, snapshot_p, double_p, double_p],
    "ekl_analysis_mean_square_displacement": [
        c_size_t,
        c_size_t,
        double_p,
        c_int,
        size_p,
        double_p,
        c_size_t,
    ],
    "ekl_analysis_repulsion_range": [*_four, *_two, double_p],
    "ekl_analysis_zeta_from_range": [*_four, *_two, double_p],
    "ekl_analysis_relative_range": [*_three, double_p],
    "ekl_analysis_ordered_slope": [*_four, double_p],
    "ekl_analysis_excluded_slope": [c_double, double_p],
    "ekl_analysis_master_slope": [*_three, double_p],
    "ekl_analysis_master_exponent": [c_double, double_p],
    "ekl_analysis_master_speed": [*_four, double_p],
    "ekl_analysis_fit_speeds": [*_speeds, *_two, double_p, double_p, double_p],
    "ekl_analysis_chi_from_speeds": [*_speeds, double_p, double_p, double_p],
    "ekl_analysis_unbounded_speed": [*_four, double_p],
}
