// The source of part.step and part.msh: gmsh -3 part.geo
// A unit block with a bore of radius 0.2. Its tetrahedra are the group "body", and all its boundary is the group "wall".
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 1, 1};
Cylinder(2) = {0.5, 0.5, 0, 0, 0, 1, 0.2};
BooleanDifference(3) = { Volume{1}; Delete; }{ Volume{2}; Delete; };
Save "part.step";
Physical Volume("body") = {3};
Physical Surface("wall") = Surface{:};
Mesh.CharacteristicLengthMin = 0.25;
Mesh.CharacteristicLengthMax = 0.25;
