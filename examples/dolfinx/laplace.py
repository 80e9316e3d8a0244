"""Solves Laplace's equation on the L-shape with linear triangles: laplace.py MESH.xdmf RESULT.xdmf

The exact solution, which is singular at the inner corner, is prescribed on the boundary. The result has the solution u, and
the true error of its gradient on each cell to compare the estimate with.
"""
import sys

import numpy as np
import ufl
from dolfinx import fem, io, mesh
from mpi4py import MPI

with io.XDMFFile(MPI.COMM_SELF, sys.argv[1], "r") as file:
    domain = file.read_mesh()
domain.topology.create_connectivity(1, 2)

# The angle is counted from the line that halves the corner, so that its jump lies outside the domain.
space = fem.FunctionSpace(domain, ("Lagrange", 1))
given = fem.Function(space)
given.interpolate(lambda p: np.hypot(p[0], p[1]) ** (2 / 3) * np.cos(2 / 3 * np.arctan2(p[0] + p[1], p[1] - p[0])))
boundary = fem.locate_dofs_topological(space, 1, mesh.exterior_facet_indices(domain.topology))

trial, test = ufl.TrialFunction(space), ufl.TestFunction(space)
u = fem.petsc.LinearProblem(
    ufl.inner(ufl.grad(trial), ufl.grad(test)) * ufl.dx, fem.Constant(domain, 0.0) * test * ufl.dx,
    [fem.dirichletbc(given, boundary)], petsc_options={"ksp_type": "preonly", "pc_type": "lu"}).solve()
u.name = "u"

x, y = ufl.SpatialCoordinate(domain)
gap = ufl.grad((x * x + y * y) ** (1 / 3) * ufl.cos(2 / 3 * ufl.atan_2(x + y, y - x)) - u)
cells = fem.FunctionSpace(domain, ("DG", 0))
error = fem.Function(cells, name="true_error")
squares = ufl.inner(gap, gap) * ufl.TestFunction(cells) * ufl.dx(degree=12)
error.x.array[:] = np.sqrt(fem.assemble_vector(fem.form(squares)).array)

with io.XDMFFile(MPI.COMM_SELF, sys.argv[2], "w") as file:
    file.write_mesh(domain)
    file.write_function(u)
    file.write_function(error)
