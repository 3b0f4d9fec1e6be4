// Electrophoresis from C++: the handles free themselves, and errors become exceptions.
// A charged sphere slows down as its ion cloud forms. --quick runs only the first nanosecond.
#include <ekl/ekl.h>

#include <array>
#include <iostream>
#include <memory>
#include <stdexcept>
#include <string>

namespace {

struct Destroy {
    void operator()(ekl_lattice *lattice) const {
        ekl_lattice_destroy(lattice);
    }
    void operator()(ekl_solver *solver) const {
        ekl_solver_destroy(solver);
    }
};
using Lattice = std::unique_ptr<ekl_lattice, Destroy>;
using Solver = std::unique_ptr<ekl_solver, Destroy>;
using Vector = std::array<double, 3>;

void check(ekl_status status) {
    if (status != EKL_OK)
        throw std::runtime_error(ekl_last_error());
}

Lattice make_lattice(int cells, double spacing) {
    ekl_lattice *lattice = nullptr;
    check(ekl_lattice_create(cells, cells, cells, spacing, &lattice));
    return Lattice(lattice);
}

Solver make_solver(const Lattice &lattice, ekl_method method) {
    ekl_solver *solver = nullptr;
    check(ekl_solver_create(lattice.get(), method, &solver));
    return Solver(solver);
}

// The lattice owns species and particles, so plain pointers to them are right.
ekl_particles *add_colloid_in_salt(const Lattice &lattice) {
    const Vector centre = {{16e-9, 16e-9, 16e-9}};
    const double charge = 10 * EKL_ELEMENTARY_CHARGE;
    ekl_particles *colloid = nullptr;
    check(ekl_particles_create(lattice.get(), 1, centre.data(), 4e-9, &colloid));
    check(ekl_particles_fill(colloid, EKL_PARTICLE_CHARGE, &charge, 1));

    ekl_species *anion = nullptr;
    check(ekl_species_create(lattice.get(), "K+", +1, 2e-9, 1.0, nullptr));
    check(ekl_species_create(lattice.get(), "Cl-", -1, 2e-9, 1.0, &anion));
    check(ekl_lattice_neutralize(lattice.get(), anion));
    return colloid;
}

void simulate(int nanoseconds) {
    const Lattice lattice = make_lattice(32, 1e-9);
    const ekl_particles *colloid = add_colloid_in_salt(lattice);
    const Solver solver = make_solver(lattice, EKL_METHOD_LINK_FLUX);
    const Vector field = {{250e3, 0, 0}};
    check(ekl_solver_set_electric_field(solver.get(), field.data()));

    std::cout << "time (ns)\tmobility (m^2/(V s))\n";
    for (int time = 1; time <= nanoseconds; time++) {
        Vector sphere{}, fluid{};
        check(ekl_solver_run(solver.get(), 1e-9));
        check(ekl_particles_get(colloid, EKL_PARTICLE_VELOCITY, sphere.data(), sphere.size()));
        check(ekl_solver_get_mean_fluid_velocity(solver.get(), fluid.data()));
        std::cout << time << '\t' << (sphere[0] - fluid[0]) / field[0] << std::endl;
    }
}

} // namespace

int main(int argc, char **argv) try {
    const bool quick = argc == 2 && std::string(argv[1]) == "--quick";
    if (argc > 1 && !quick)
        throw std::invalid_argument("usage: mobility [--quick]");
    simulate(quick ? 1 : 30);
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
