// The source of bracket.step: gmsh bracket.geo -0 -o bracket.step
// A leg against the wall x = 0, and an arm with a hole. Lengths are in millimetres.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 10, 40, 6};
Box(2) = {0, 20, 0, 60, 20, 6};
Box(3) = {10, 12, 0, 8, 8, 6};
Cylinder(4) = {18, 12, 0, 0, 0, 6, 8};
Cylinder(5) = {36, 30, 0, 0, 0, 6, 4};
BooleanUnion(6) = {Volume{1}; Delete;}{Volume{2, 3}; Delete;};
BooleanDifference(7) = {Volume{6}; Delete;}{Volume{4, 5}; Delete;};
